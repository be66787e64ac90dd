//! How the duty of an output moved from one value to another.
//!
//! The trace is read several times: for its period, for where the duty starts and ends, for the
//! steps between, and for their distance from a straight line.

mod duty;

use crate::{Error, Trace};
use duty::{Duties, Point};
use std::time::Duration;

/// The most points in [`Ramp::points`].
const PLOT_POINTS: usize = 200;

/// Where a [`Ramp`] ends, seen from its start.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Direction {
    /// At a higher duty.
    Up,
    /// At a lower duty.
    Down,
    /// At the same duty, within [`Ramp::duty_resolution`].
    Flat,
}

/// What [`Trace::ramp`] found.
#[derive(Clone, Debug, PartialEq)]
pub struct Ramp {
    /// The duty at the start of the trace.
    pub start_duty: f64,
    /// The duty at the end of the trace.
    pub end_duty: f64,
    /// The least change of duty that counts: about two samples in a period, and at least 0.0002.
    pub duty_resolution: f64,
    /// Which way it went.
    pub direction: Direction,
    /// When the ramp began: one step before the duty first changed. With no change, the start of
    /// the trace.
    pub start: Duration,
    /// How long it took, with `n` steps of `t` counted as `n * t`. Zero for a jump or no change.
    pub duration: Duration,
    /// The resolution of `duration`: about a period, and more if single steps are too small to see.
    pub duration_resolution: Duration,
    /// Whether the trace shows the duty at rest for longer than a step and a period at its end.
    /// Otherwise the ramp may have gone on, and the figures describe the part that was seen.
    pub finished: bool,
    /// The greatest distance, in duty, of any step from the straight line between the two ends.
    /// An even staircase has none.
    pub departure: f64,
    /// The resolution of `departure`.
    pub departure_resolution: f64,
    /// The greatest move, in duty, against `direction`; either way if that is flat.
    pub reversal: f64,
    /// The PWM period, unless there are too few edges to show one.
    pub period: Option<Duration>,
    /// At most 200 pairs of time and duty, for a plot.
    pub points: Vec<(Duration, f64)>,
}

impl Ramp {
    /// Whether the duty never went the wrong way by more than its resolution.
    pub fn is_monotonic(&self) -> bool {
        self.reversal <= self.duty_resolution
    }
}

impl Trace<'_> {
    /// Measures a ramp, which may start or end at a constant level.
    ///
    /// The trace should begin two periods before the ramp, and end two steps and two periods
    /// after it: only a level that outlasts a period is known to be constant.
    ///
    /// An even sweep from one constant level to the other does not show where in the period the
    /// pulse sits. It is taken to come first; if not, the duration can be two periods further out.
    pub fn ramp(self) -> Result<Ramp, Error> {
        let duties = Duties::of(self)?;
        let noise = duties.noise();
        let mut ends = None;
        let known_until = duties.for_each(|Point { duty, .. }| {
            ends.get_or_insert((duty, duty)).1 = duty;
        })?;
        let (start_duty, end_duty) = ends.ok_or(Error::Empty)?;
        let mut steps = StepFinder { noise, end_duty, level: start_duty, latest: start_duty };
        let period = duties.period.unwrap_or(1.0);
        let mut survey = Survey::new(steps, period);
        duties.for_each(|point| survey.add(point))?;

        let timing = survey.timing(duties.aligned, self, known_until);
        let rise = end_duty - start_duty;
        let (direction, reversal) = match rise {
            rise if rise > noise => (Direction::Up, survey.greatest_fall),
            rise if rise < -noise => (Direction::Down, survey.greatest_rise),
            _ => (Direction::Flat, survey.greatest_fall.max(survey.greatest_rise)),
        };

        let share = |time: f64| if timing.duration > 0.0 { time / timing.duration } else { 1.0 };
        let mut departure = 0.0_f64;
        let mut plot = Plot::new(self, &timing, period, start_duty);
        duties.for_each(|point| {
            plot.add(point);
            if steps.step(point.duty).is_some() {
                let line = start_duty + rise * share(point.at - timing.start).clamp(0.0, 1.0);
                departure = departure.max((point.duty - line).abs());
            }
        })?;

        // A step that is spread over two periods passes through a duty that is off the line.
        let part_step =
            if duties.aligned { 0.0 } else { 2.0 * rise.abs() / survey.steps.max(1) as f64 };
        let time = |samples| self.capture.fractional_time(samples);
        Ok(Ramp {
            start_duty,
            end_duty,
            duty_resolution: noise,
            direction,
            start: time(timing.start),
            duration: time(timing.duration),
            duration_resolution: time(timing.resolution),
            finished: timing.finished,
            departure,
            departure_resolution: noise
                + part_step
                + rise.abs() * share(timing.resolution).min(1.0),
            reversal,
            period: duties.period.map(time),
            points: plot.finish().map(|point| (time(point.at), point.duty)).collect(),
        })
    }
}

/// Tells steps from the noise of sampling.
#[derive(Clone, Copy, Default)]
struct StepFinder {
    noise: f64,
    end_duty: f64,
    /// The duty after the last step.
    level: f64,
    /// The duty of the last period.
    latest: f64,
}

impl StepFinder {
    /// The size of the step to `duty`, if it is one.
    fn step(&mut self, duty: f64) -> Option<f64> {
        let before = std::mem::replace(&mut self.latest, duty);
        // Long after the ramp, noise could lift a last small move over the threshold.
        let settled = [before, duty].iter().all(|one| (one - self.end_duty).abs() <= self.noise);
        let size = (duty - self.level).abs();
        (size > self.noise && !settled).then(|| {
            self.level = duty;
            size
        })
    }
}

#[derive(Clone, Copy, Default)]
struct Step {
    at: f64,
    size: f64,
}

/// The steps and the extremes of a ramp.
#[derive(Default)]
struct Survey {
    finder: StepFinder,
    period: f64,
    least: f64,
    greatest: f64,
    greatest_rise: f64,
    greatest_fall: f64,
    steps: u64,
    /// Steps that came in the period right after another.
    followers: u64,
    /// The sum of the sizes of the steps.
    travel: f64,
    first: Step,
    last: Step,
    longest_wait: f64,
    /// Whether some step built up over several periods, out of moves too small to count.
    crept: bool,
}

/// A ramp in time, in samples.
struct Timing {
    start: f64,
    duration: f64,
    resolution: f64,
    finished: bool,
}

impl Survey {
    fn new(finder: StepFinder, period: f64) -> Self {
        Self { finder, period, least: finder.level, greatest: finder.level, ..Self::default() }
    }

    fn add(&mut self, Point { at, duty }: Point) {
        let StepFinder { level, latest, noise, .. } = self.finder;
        if let Some(size) = self.finder.step(duty) {
            let (leap, drift) = ((duty - latest).abs(), (latest - level).abs());
            self.crept |= leap <= noise || drift > 0.6 * noise;
            match self.steps {
                0 => self.first = Step { at, size },
                _ => self.longest_wait = self.longest_wait.max(at - self.last.at),
            }
            self.followers += u64::from(self.steps > 0 && at - self.last.at < 1.5 * self.period);
            self.last = Step { at, size };
            self.steps += 1;
            self.travel += size;
        }
        self.least = self.least.min(duty);
        self.greatest = self.greatest.max(duty);
        self.greatest_rise = self.greatest_rise.max(duty - self.least);
        self.greatest_fall = self.greatest_fall.max(self.greatest - duty);
    }

    fn timing(&self, aligned: bool, trace: Trace, known_until: f64) -> Timing {
        let period = self.period;
        // Slow steps that were each spread over two periods still count once.
        let spread =
            !aligned && self.longest_wait > 2.5 * period && 2 * self.followers <= self.steps;
        let steps = (self.steps - if spread { self.followers } else { 0 }) as f64;
        let slip = if aligned { period } else { 2.0 * period };
        let rest = known_until - self.last.at;
        // Moves below the noise add up to steps of at most three times the noise.
        let blurred = self.crept && self.travel <= 3.0 * self.finder.noise * steps;
        // At each end the duty may have moved unseen, for as long as it takes to cross the noise.
        let unseen_steps = 2.0 * self.finder.noise * steps / self.travel.max(self.finder.noise);
        if self.steps < 2 {
            let (from, to) = (trace.from as f64, trace.to as f64);
            return Timing {
                start: self.first.at.max(from),
                duration: 0.0,
                resolution: if blurred { to - from } else { slip + period * unseen_steps },
                finished: self.steps == 0 || rest > 1.5 * period,
            };
        }

        let interval = (self.last.at - self.first.at) / (steps - 1.0);
        // When the duty changes in every period, the ramp fills only part of the first and the
        // last, and the sizes of those two steps say how much.
        let continuous = interval < 1.1 * period;
        let (head, tail) = if continuous {
            let usual = match self.steps {
                2 => self.first.size.max(self.last.size),
                _ => (self.travel - self.first.size - self.last.size) / (steps - 2.0),
            };
            ((self.first.size / usual).min(1.0), (self.last.size / usual).min(1.0))
        } else {
            (1.0, 1.0)
        };
        let unseen = match (blurred, continuous) {
            (true, _) => 3.0 * self.longest_wait.min(2.0 * interval),
            (false, true) => interval * unseen_steps,
            (false, false) => 0.0,
        };
        Timing {
            start: self.first.at - head * interval,
            duration: (head + steps - 2.0 + tail) * interval,
            resolution: (slip + 1.0) * steps / (steps - 1.0) + unseen,
            finished: rest > self.longest_wait.min(2.0 * interval).max(unseen) + 1.5 * period,
        }
    }
}

/// The duty at both ends of the trace, and at even times through the ramp.
struct Plot {
    times: std::iter::Peekable<std::vec::IntoIter<f64>>,
    duty: f64,
    points: Vec<Point>,
}

impl Plot {
    fn new(trace: Trace, timing: &Timing, period: f64, duty: f64) -> Self {
        let (from, to) = (trace.from as f64, trace.to as f64);
        let first = (timing.start - period).max(from);
        let last = (timing.start + timing.duration + 2.0 * period).min(to);
        let inner = PLOT_POINTS - 2;
        let even = (0..inner).map(|n| first + (last - first) * n as f64 / (inner - 1) as f64);
        let mut times: Vec<_> = [from].into_iter().chain(even).chain([to]).collect();
        times.dedup();
        Self { times: times.into_iter().peekable(), duty, points: Vec::new() }
    }

    fn add(&mut self, point: Point) {
        while let Some(at) = self.times.next_if(|&at| at < point.at) {
            self.points.push(Point { at, duty: self.duty });
        }
        self.duty = point.duty;
    }

    fn finish(self) -> impl Iterator<Item = Point> {
        self.points.into_iter().chain(self.times.map(move |at| Point { at, duty: self.duty }))
    }
}
