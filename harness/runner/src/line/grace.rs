//! How long to listen on for a reply that is overdue.

use std::time::Duration;

const LEAST: Duration = Duration::from_millis(400);
/// After so many waits in vain, the device is taken to answer in time or not at all.
const TRIES: u32 = 3;

/// Listening on tells a late reply from none, but takes most of the time of a run on a device that
/// drops many. So it is given up until a late reply turns up after all. Either is a miss.
#[derive(Default)]
pub struct Grace {
    waits_in_vain: u32,
}

impl Grace {
    /// The time to listen beyond `limit`. In virtual time waiting `is_free`.
    pub fn allow(&mut self, limit: Duration, is_free: bool) -> Duration {
        self.waits_in_vain = self.waits_in_vain.saturating_add(1);
        if is_free || self.waits_in_vain <= TRIES { limit.max(LEAST) } else { Duration::ZERO }
    }

    /// A reply has come late.
    pub fn renew(&mut self) {
        self.waits_in_vain = 0;
    }
}
