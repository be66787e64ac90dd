//! One output on its way to a level, a step at a time (DDL04R manual 6.3).

use super::clock::MILLISECOND;
use crate::host::Instant;
use crate::ticker::Ticker;

#[derive(Clone, Copy)]
pub struct Ramp {
    pub output: u16,
    target: u16,
    step: Ticker,
}

impl Ramp {
    pub fn off() -> Self {
        Self { output: 0, target: 0, step: Ticker::new(Instant(0), MILLISECOND) }
    }

    /// Takes the steps that are due, and says whether there were any.
    pub fn advance(&mut self, now: Instant) -> bool {
        if self.output == self.target {
            return false;
        }
        let distance = self.output.abs_diff(self.target);
        let steps = self.step.take(now).min(distance.into()) as u16;
        self.output =
            if self.output < self.target { self.output + steps } else { self.output - steps };
        steps > 0
    }

    /// Heads for `target` from here on. A ramp in motion keeps its beat, unless it is made faster.
    pub fn aim(&mut self, now: Instant, target: u16, millis_per_step: u16) {
        let period = u32::from(millis_per_step) * MILLISECOND;
        let beat = self.deadline().map(|next| Instant(next.0.saturating_sub(period.into())));
        self.step = Ticker::new(beat.map_or(now, |beat| beat.min(now)), period);
        self.target = target;
    }

    pub fn deadline(&self) -> Option<Instant> {
        (self.output != self.target).then_some(self.step.next())
    }
}
