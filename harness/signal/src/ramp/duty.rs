//! The duty of an output period by period, also where it is 0 or 1 and has no edges.

use crate::{Error, Trace, trace::Cycle};
use std::collections::BTreeMap;

/// Below this, a change of duty may be the jitter of the device's own clock.
const LEAST_NOISE: f64 = 0.0002;
/// Periods within this share of each other are the same period.
const SAME_PERIOD: f64 = 0.03;

/// The duty from a sample on.
#[derive(Clone, Copy, Debug)]
pub(super) struct Point {
    pub at: f64,
    pub duty: f64,
}

pub(super) struct Duties<'a> {
    /// Inverted if `flipped`, so that its rising edges are the steadier ones.
    trace: Trace<'a>,
    flipped: bool,
    /// In samples.
    pub period: Option<f64>,
    /// Whether one kind of edge marks the periods exactly. With centred pulses both kinds move, so
    /// that a step is spread over two periods.
    pub aligned: bool,
}

impl<'a> Duties<'a> {
    pub fn of(trace: Trace<'a>) -> Result<Self, Error> {
        let inverse = trace.inverted();
        let (rising, falling) = (Beat::of(trace)?, Beat::of(inverse)?);
        // A timer may put the pulse at the end of the period, and move the rising edge.
        let flipped = rising.zip(falling).is_some_and(|(up, down)| down.wander < up.wander);
        // A quick fall from constant high can have two falling edges and only one rising.
        let beat = if flipped { falling } else { rising.or(falling) };
        Ok(Self {
            trace: if flipped { inverse } else { trace },
            flipped,
            period: beat.map(|beat| beat.period),
            aligned: beat.is_none_or(|beat| beat.wander == 0.0),
        })
    }

    /// The most that two readings of one duty can differ: a sample in the high time, a sample in
    /// the period, and a little for rounding.
    pub fn noise(&self) -> f64 {
        self.period.map_or(0.0, |period| 2.1 / period).max(LEAST_NOISE)
    }

    /// Calls `visit` with each duty in order, and returns the sample up to which the last holds.
    pub fn for_each(&self, mut visit: impl FnMut(Point)) -> Result<f64, Error> {
        let mut emit =
            |at, duty: f64| visit(Point { at, duty: if self.flipped { 1.0 - duty } else { duty } });
        let Some(usual) = self.period else {
            let mut runs = self.trace.runs();
            while let Some(run) = runs.read()? {
                emit(run.start as f64, f64::from(run.high));
            }
            return Ok(self.trace.to as f64);
        };

        // Following the period keeps the drift of the device's clock out of the last duty.
        let mut period = usual;
        let mut known_until = 0.0;
        self.trace.for_each_cycle(|cycle| {
            let (start, length) = (cycle.start as f64, cycle.length() as f64);
            if holds_a_level(cycle, period) {
                split(cycle, period, &mut emit);
            } else if cycle.is_whole() {
                emit(start, cycle.duty());
                if (length - usual).abs() <= SAME_PERIOD * usual {
                    period = length;
                }
            } else {
                return;
            }
            known_until = start + length;
        })?;
        Ok(known_until)
    }
}

/// Whether a cycle is too long to be one period, so that it holds a duty of 0 or 1.
fn holds_a_level(cycle: Cycle, period: f64) -> bool {
    let length = cycle.length() as f64;
    if cycle.is_whole() {
        length > 1.5 * period && cycle.high.max(cycle.low) as f64 >= period - 1.0
    } else {
        length > (1.0 + SAME_PERIOD) * period + 2.0
    }
}

/// Splits such a cycle into the constant level and the period that leads into or out of it.
fn split(cycle: Cycle, period: f64, emit: &mut impl FnMut(f64, f64)) {
    let (start, high, low) = (cycle.start as f64, cycle.high as f64, cycle.low as f64);
    if high >= period || (cycle.first && low < period) {
        emit(start, 1.0);
        if low >= period {
            emit(start + high, 0.0);
        } else if !cycle.last {
            emit(start + high + low - period, 1.0 - low / period);
        }
    } else if cycle.first {
        emit(start + high, 0.0);
    } else {
        emit(start, high / period);
        emit(start + period, 0.0);
    }
}

/// How the rising edges of a trace keep time, in samples.
#[derive(Clone, Copy)]
struct Beat {
    period: f64,
    /// The total by which periods differ from that, beyond what sampling explains.
    wander: f64,
}

impl Beat {
    fn of(trace: Trace) -> Result<Option<Self>, Error> {
        let Some(period) = usual_period(trace)? else { return Ok(None) };
        let mut wander = 0.0;
        trace.for_each_cycle(|cycle| {
            if cycle.is_whole() && !holds_a_level(cycle, period) {
                wander += ((cycle.length() as f64 - period).abs() - 1.0).max(0.0);
            }
        })?;
        Ok(Some(Self { period, wander }))
    }
}

/// The most common time between rising edges; of equally common ones, the shortest.
fn usual_period(trace: Trace) -> Result<Option<f64>, Error> {
    // The classes are logarithmic, so there are never more than 1500.
    let mut classes = BTreeMap::<u32, (u64, u64)>::new();
    trace.for_each_cycle(|cycle| {
        if cycle.is_whole() {
            let class = (cycle.length() as f64).ln() / SAME_PERIOD;
            let (count, total) = classes.entry(class as u32).or_default();
            *count += 1;
            *total += cycle.length();
        }
    })?;
    let commonest = classes.into_values().rev().max_by_key(|&(count, _)| count);
    Ok(commonest.map(|(count, total)| total as f64 / count as f64))
}
