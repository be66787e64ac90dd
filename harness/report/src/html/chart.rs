//! Inline SVG: waveforms, and the spread of response times.

use crate::show;
use askama::Template;
use modrig_record::{Plot, Suite};

// The plotting area within the picture, which is 440 by 190.
const LEFT: f64 = 46.0;
const RIGHT: f64 = 416.0;
const TOP: f64 = 12.0;
const BOTTOM: f64 = 164.0;
const BINS: usize = 37;

type Point = (f64, f64);

#[derive(Template, Default)]
#[template(path = "chart.html")]
pub(super) struct Chart {
    title: String,
    caption: String,
    /// Positions in the picture, and their labels.
    x_ticks: Vec<(f64, String)>,
    y_ticks: Vec<(f64, String)>,
    /// Lists of points in the picture.
    band: String,
    line: String,
    bars: String,
}

impl Chart {
    /// A waveform, unless it has no extent in time.
    pub fn of_plot(plot: &Plot, caption: &str) -> Option<Self> {
        let (title, points, band, levels): (_, _, &[Point], &[(f64, &str)]) = match plot {
            Plot::Pwm { pin, points } => {
                (format!("PWM on {pin}"), steps(points), &[], &[(0.0, "low"), (1.0, "high")])
            }
            Plot::Ramp { pin, points, band } => (
                format!(
                    "Duty of {pin}{}",
                    if band.is_empty() { "" } else { " and its tolerance band" }
                ),
                points.clone(),
                band,
                &[(0.0, "0%"), (0.25, "25%"), (0.5, "50%"), (0.75, "75%"), (1.0, "100%")],
            ),
        };
        let times = || points.iter().chain(band).map(|&(time, _)| time);
        let start = times().reduce(f64::min)?;
        let span = Some(times().reduce(f64::max)? - start).filter(|span| span.is_normal())?;
        let place = |&(time, value): &Point| (x((time - start) / span), y(value));
        Some(Self {
            title: show::text(&title),
            caption: show::text(caption),
            x_ticks: ticks(span).map(|time| (x(time / span), tick_label(time))).collect(),
            y_ticks: levels.iter().map(|&(value, label)| (y(value), label.into())).collect(),
            band: outline(band.iter().map(place)),
            line: outline(points.iter().map(place)),
            bars: String::new(),
        })
    }

    /// A histogram of the time that each reply took to start, if there was any.
    pub fn of_response_times(suite: &Suite) -> Option<Self> {
        let events = suite.tests.iter().flat_map(|test| &test.events);
        let times = events.filter_map(|event| event.response_time);
        let mut times: Vec<_> = times.filter(|time| (0.0..1e6).contains(time)).collect();
        times.sort_by(f64::total_cmp);
        let (&least, &most) = (times.first()?, times.last()?);
        let axis = TimeAxis::covering(least, most);
        let mut bins = [0_usize; BINS];
        for &time in &times {
            bins[((axis.share(time) * BINS as f64) as usize).min(BINS - 1)] += 1;
        }
        let tallest = *bins.iter().max()? as f64;
        let bar = |(bin, &count): (usize, &usize)| {
            // One slow reply among thousands is the one that matters, so it keeps a visible height.
            let top = y((count as f64 / tallest).max(0.02));
            format!("M{} {BOTTOM}V{top}h9V{BOTTOM}z", x(bin as f64 / BINS as f64))
        };
        let rank = |share: f64| show::time(times[(share * times.len() as f64).ceil() as usize - 1]);
        let counts = ticks(tallest).filter(|count| count.fract() == 0.0);
        Some(Self {
            title: format!(
                "Response times of {} {}",
                times.len(),
                if times.len() == 1 { "reply" } else { "replies" }
            ),
            caption: format!(
                "fastest {}, median {}, 99% within {}, slowest {}",
                show::time(least),
                rank(0.5),
                rank(0.99),
                show::time(most)
            ),
            x_ticks: axis
                .ticks()
                .into_iter()
                .map(|time| (x(axis.share(time)), tick_label(time)))
                .collect(),
            y_ticks: counts.map(|count| (y(count / tallest), count.to_string())).collect(),
            bars: bins.iter().enumerate().filter(|(_, count)| **count > 0).map(bar).collect(),
            ..Self::default()
        })
    }
}

enum TimeAxis {
    /// From zero to this time.
    Linear(f64),
    /// Between these powers of ten, for times so far apart that most would share one bar.
    Decades(i32, i32),
}

impl TimeAxis {
    fn covering(least: f64, most: f64) -> Self {
        let least = least.max(1e-5);
        if most > 30.0 * least {
            Self::Decades(least.log10().floor() as i32, most.log10().ceil() as i32)
        } else {
            Self::Linear(most.max(least) * 1.15)
        }
    }

    fn share(&self, time: f64) -> f64 {
        match *self {
            Self::Linear(end) => time / end,
            Self::Decades(from, to) => (time.log10() - f64::from(from)) / f64::from(to - from),
        }
    }

    fn ticks(&self) -> Vec<f64> {
        match *self {
            Self::Linear(end) => ticks(end).collect(),
            Self::Decades(from, to) => (from..=to).map(|power| 10_f64.powi(power)).collect(),
        }
    }
}

fn x(share: f64) -> f64 {
    tenths(LEFT + (RIGHT - LEFT) * share.clamp(0.0, 1.0))
}

fn y(share: f64) -> f64 {
    tenths(BOTTOM - (BOTTOM - TOP) * share.clamp(0.0, 1.0))
}

fn tenths(position: f64) -> f64 {
    (position * 10.0).round() / 10.0
}

/// At most six round values from zero to `end`.
fn ticks(end: f64) -> impl Iterator<Item = f64> {
    let decade = 10_f64.powf((end / 5.0).log10().floor());
    let steps = [1.0, 2.0, 5.0].map(|factor| factor * decade);
    let step = steps.into_iter().find(|step| end / step < 6.0).unwrap_or(10.0 * decade);
    (0..6).map(move |n| f64::from(n) * step).filter(move |&tick| tick <= end * 1.0001)
}

fn tick_label(seconds: f64) -> String {
    if seconds == 0.0 { "0".into() } else { show::time(seconds) }
}

/// The corners of a level that holds until the next point.
fn steps(points: &[Point]) -> Vec<Point> {
    let held = points.windows(2).flat_map(|pair| [pair[0], (pair[1].0, pair[0].1)]);
    held.chain(points.last().copied()).collect()
}

/// Points as SVG lists them. Of many that share a column of the picture, only the ends and the
/// extremes are kept, so a glitch stays visible in a trace of any length.
fn outline(points: impl Iterator<Item = Point>) -> String {
    let points: Vec<_> = points.filter(|(x, y)| x.is_finite() && y.is_finite()).collect();
    let mut kept = Vec::new();
    for column in points.chunk_by(|a, b| a.0.floor() == b.0.floor()) {
        let height = |a: &usize, b: &usize| column[*a].1.total_cmp(&column[*b].1);
        let (low, high) = ((0..column.len()).min_by(height), (0..column.len()).max_by(height));
        let mut picks: Vec<_> = [0, column.len() - 1].into_iter().chain(low).chain(high).collect();
        picks.sort_unstable();
        kept.extend(picks.into_iter().map(|pick| column[pick]));
    }
    kept.dedup();
    kept.iter().map(|(x, y)| format!("{x},{y}")).collect::<Vec<_>>().join(" ")
}
