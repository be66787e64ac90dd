//! How long to listen on for a reply that is overdue.

use std::time::Duration;

const LEAST: Duration = Duration::from_millis(400);
/// After so many waits in vain, the device is taken to answer in time or not at all.
const TRIES: u32 = 3;

/// Listening on charges a late reply to its own request, but takes most of the time of a run on a
/// device that drops many. So it is given up until a late reply turns up after all.
#[derive(Default)]
pub struct Grace {
    waits: u32,
    /// Whether any reply has come late.
    pub was_needed: bool,
    /// Whether a wait has been left out since this was last cleared.
    pub was_withheld: bool,
}

impl Grace {
    /// The time to listen beyond `limit`. In virtual time waiting `is_free`.
    pub fn allow(&mut self, limit: Duration, is_free: bool) -> Duration {
        if is_free || self.was_needed || self.waits < TRIES {
            self.waits = self.waits.saturating_add(1);
            return limit.max(LEAST);
        }
        self.was_withheld = true;
        Duration::ZERO
    }
}
