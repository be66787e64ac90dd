//! Counts the periods that have passed, so that a device can catch up instead of waking for each.

use crate::host::Instant;

/// Microseconds.
pub const SECOND: u32 = 1_000_000;

/// A steady beat.
#[derive(Clone, Copy, Debug)]
pub struct Ticker {
    next: Instant,
    period: u32,
}

impl Ticker {
    /// A beat whose first tick comes `period` microseconds after `start`.
    pub fn new(start: Instant, period: u32) -> Self {
        Self { next: start.after(period), period }
    }

    /// The time of the next tick.
    pub fn next(&self) -> Instant {
        self.next
    }

    /// The ticks up to `now` that have not been taken yet.
    pub fn take(&mut self, now: Instant) -> u32 {
        let Some(late) = now.0.checked_sub(self.next.0) else { return 0 };
        // The chip has no divider: only after more than an hour's sleep is 64-bit division needed.
        let ticks = match u32::try_from(late) {
            Ok(late) => late / self.period,
            Err(_) => u32::try_from(late / u64::from(self.period)).unwrap_or(u32::MAX),
        }
        .saturating_add(1);
        self.next.0 += u64::from(ticks) * u64::from(self.period);
        ticks
    }
}

impl Instant {
    pub(crate) fn after(self, micros: u32) -> Self {
        Self(self.0 + u64::from(micros))
    }
}

/// The earlier of two deadlines.
pub fn earliest(a: Option<Instant>, b: Option<Instant>) -> Option<Instant> {
    a.into_iter().chain(b).min()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_tick_is_lost_or_taken_twice_however_late_the_call() {
        let mut ticker = Ticker::new(Instant(0), SECOND);
        let times = [999_999, 1_000_000, 1_000_000, 3_500_000, 4_000_000, 86_400_000_000];
        assert_eq!(times.map(|now| ticker.take(Instant(now))), [0, 1, 0, 2, 1, 86_396]);
        assert_eq!(ticker.next(), Instant(86_401_000_000));
    }
}
