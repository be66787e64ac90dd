//! One output on its way to a level, a step at a time (DDL04R manual 6.3).

use super::clock::{MILLISECOND, Ticker};
use crate::host::Instant;

#[derive(Clone, Copy)]
pub struct Ramp {
    pub output: u16,
    target: u16,
    /// Microseconds for a step.
    period: u32,
    step: Ticker,
}

impl Ramp {
    pub const OFF: Self =
        Self { output: 0, target: 0, period: MILLISECOND, step: Ticker { next: Instant(0) } };

    /// Takes the steps that are due, and says whether there were any.
    pub fn advance(&mut self, now: Instant) -> bool {
        if self.output == self.target {
            return false;
        }
        let distance = self.output.abs_diff(self.target);
        let steps = self.step.ticks(now, self.period).min(distance.into()) as u16;
        self.output =
            if self.output < self.target { self.output + steps } else { self.output - steps };
        steps > 0
    }

    /// Heads for `target` from here on. A ramp in motion keeps its beat, unless it is made faster.
    pub fn aim(&mut self, now: Instant, target: u16, millis_per_step: u16) {
        self.period = u32::from(millis_per_step) * MILLISECOND;
        let fresh = Ticker::start(now, self.period);
        if self.output == self.target || fresh.next < self.step.next {
            self.step = fresh;
        }
        self.target = target;
    }

    pub fn deadline(&self) -> Option<Instant> {
        (self.output != self.target).then_some(self.step.next)
    }
}
