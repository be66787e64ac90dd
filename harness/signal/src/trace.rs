//! One channel of a capture, as the alternating stretches that every measurement reads.

use crate::{Capture, Error, capture::Changes};
use std::time::Duration;

/// One channel of a capture, from [`Capture::trace`].
#[derive(Clone, Copy, Debug)]
pub struct Trace<'a> {
    pub(crate) capture: &'a Capture,
    channel: usize,
    inverted: bool,
    pub(crate) from: u64,
    pub(crate) to: u64,
}

/// A time for which a pin kept its level.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Stretch {
    /// The level.
    pub high: bool,
    /// The edge that began it, or the start of the trace.
    pub start: Duration,
    /// The edge that ended it, or the end of the trace.
    pub end: Duration,
}

impl<'a> Trace<'a> {
    pub(crate) fn new(capture: &'a Capture, channel: usize) -> Self {
        Self { capture, channel, inverted: false, from: 0, to: capture.samples() }
    }

    /// The same channel with low and high swapped.
    pub fn inverted(self) -> Self {
        Self { inverted: !self.inverted, ..self }
    }

    /// The part between two times. Results still count time from the start of the capture.
    pub fn between(self, from: Duration, to: Duration) -> Self {
        let from = self.capture.sample_at(from).clamp(self.from, self.to);
        Self { from, to: self.capture.sample_at(to).clamp(from, self.to), ..self }
    }

    /// The levels in order: the first is the initial level, and each later one starts at an edge.
    /// Times are good to [`Capture::resolution`].
    pub fn stretches(self) -> impl Iterator<Item = Result<Stretch, Error>> + 'a {
        let mut runs = self.runs();
        std::iter::from_fn(move || runs.read().transpose()).map(move |run| {
            let Run { high, start, end } = run?;
            Ok(Stretch { high, start: self.capture.time(start), end: self.capture.time(end) })
        })
    }

    pub(crate) fn runs(self) -> Runs<'a> {
        Runs { trace: self, changes: self.capture.reader(), high: self.inverted, start: self.from }
    }

    /// Calls `visit` with each part of the trace between rising edges, and the parts at its ends.
    pub(crate) fn for_each_cycle(self, mut visit: impl FnMut(Cycle)) -> Result<(), Error> {
        if self.from == self.to {
            return Err(Error::Empty);
        }
        let mut cycle = Cycle { start: self.from, high: 0, low: 0, first: true, last: false };
        let mut runs = self.runs();
        while let Some(run) = runs.read()? {
            if run.high && run.start > self.from {
                visit(cycle);
                cycle = Cycle { start: run.start, high: 0, low: 0, first: false, last: false };
            }
            *(if run.high { &mut cycle.high } else { &mut cycle.low }) = run.end - run.start;
        }
        visit(Cycle { last: true, ..cycle });
        Ok(())
    }
}

/// A high stretch and the low one after it, in samples.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Cycle {
    pub start: u64,
    pub high: u64,
    pub low: u64,
    /// It begins with the trace, not with a rising edge.
    pub first: bool,
    /// It ends with the trace, not with a rising edge.
    pub last: bool,
}

impl Cycle {
    pub fn length(self) -> u64 {
        self.high + self.low
    }

    pub fn is_whole(self) -> bool {
        !self.first && !self.last
    }

    pub fn duty(self) -> f64 {
        self.high as f64 / self.length() as f64
    }
}

/// A [`Stretch`] in samples.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Run {
    pub high: bool,
    pub start: u64,
    pub end: u64,
}

pub(crate) struct Runs<'a> {
    trace: Trace<'a>,
    changes: Changes<'a>,
    high: bool,
    start: u64,
}

impl Runs<'_> {
    #[inline]
    pub fn read(&mut self) -> Result<Option<Run>, Error> {
        let Trace { channel, inverted, to, .. } = self.trace;
        while self.start < to {
            let end = match self.changes.read()? {
                Some(change) if change.sample < to => {
                    if (change.levels >> channel & 1 == 1) == (self.high != inverted) {
                        continue;
                    }
                    change.sample
                }
                _ => to,
            };
            let run = Run { high: self.high, start: self.start, end };
            self.high = !self.high;
            if end > self.start {
                self.start = end;
                return Ok(Some(run));
            }
        }
        Ok(None)
    }
}
