//! The measurements that the command line asks for, ready for either form of output.

use crate::{Args, file::Recording};
use modrig_modbus::Line;
use modrig_signal::{Capture, Error, Frame, Pwm, Trace};
use std::{iter::Peekable, time::Duration};

pub struct Findings<'a> {
    pub capture: &'a Capture,
    pub origin_s: f64,
    pub line: Line,
    /// Filled only if nothing else was asked for.
    pub channels: Vec<(&'a str, Activity)>,
    pub pwm: Vec<(&'a str, Pwm)>,
    pub frames: Frames<'a>,
}

impl<'a> Findings<'a> {
    pub fn of(recording: &'a Recording, args: &'a Args) -> Result<Self, Error> {
        let (capture, line) = (&recording.capture, args.line());
        let listed =
            if args.pwm.is_empty() && args.modbus.is_empty() { capture.channels() } else { &[] };
        let frames = |trace: Trace<'a>| {
            let frames: Box<dyn Iterator<Item = _>> = Box::new(trace.frames(line)?);
            Ok(frames.peekable())
        };
        Ok(Self {
            capture,
            origin_s: recording.origin_s,
            line,
            channels: measure(capture, listed, args.invert, Activity::of)?,
            pwm: measure(capture, &args.pwm, args.invert, Trace::pwm)?,
            frames: Frames(measure(capture, &args.modbus, args.invert, frames)?),
        })
    }
}

/// Measures each named channel once, in the order given.
fn measure<'a, T>(
    capture: &'a Capture,
    names: &'a [String],
    invert: bool,
    how: impl Fn(Trace<'a>) -> Result<T, Error>,
) -> Result<Vec<(&'a str, T)>, Error> {
    let mut results = Vec::new();
    for (place, name) in names.iter().enumerate() {
        if !names[..place].contains(name) {
            let trace = capture.trace(name)?;
            results.push((name.as_str(), how(if invert { trace.inverted() } else { trace })?));
        }
    }
    Ok(results)
}

/// Enough about a channel to guess what it carries.
pub struct Activity {
    pub edges: u64,
    pub high_share: f64,
    /// Between two edges. On a serial line this is a bit.
    pub shortest_pulse: Option<Duration>,
}

impl Activity {
    fn of(trace: Trace) -> Result<Self, Error> {
        let (mut edges, mut shortest_pulse) = (0, None::<Duration>);
        let (mut high, mut total, mut previous) = (Duration::ZERO, Duration::ZERO, Duration::ZERO);
        for (index, stretch) in (0..).zip(trace.stretches()) {
            let stretch = stretch?;
            if index >= 2 {
                shortest_pulse = Some(shortest_pulse.map_or(previous, |least| least.min(previous)));
            }
            (edges, previous) = (index, stretch.end - stretch.start);
            total += previous;
            high += previous * u32::from(stretch.high);
        }
        let high_share = high.div_duration_f64(total.max(Duration::from_nanos(1)));
        Ok(Self { edges, high_share, shortest_pulse })
    }
}

type Source<'a> = Peekable<Box<dyn Iterator<Item = Result<Frame, Error>> + 'a>>;

/// The frames of several channels in order of time, decoded as they are printed.
pub struct Frames<'a>(Vec<(&'a str, Source<'a>)>);

impl<'a> Frames<'a> {
    pub fn channels(&self) -> Vec<&'a str> {
        self.0.iter().map(|(name, _)| *name).collect()
    }
}

impl<'a> Iterator for Frames<'a> {
    type Item = Result<(&'a str, Frame), Error>;

    fn next(&mut self) -> Option<Self::Item> {
        let upcoming = self.0.iter_mut().filter_map(|(name, source)| {
            let start = source.peek()?.as_ref().map_or(Duration::ZERO, |frame| frame.start);
            Some((start, *name, source))
        });
        let (_, name, source) = upcoming.min_by_key(|(start, ..)| *start)?;
        Some(source.next()?.map(|frame| (name, frame)))
    }
}
