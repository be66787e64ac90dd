//! The simulation's clock.

use std::time::Duration;

/// Nanoseconds: since the rig was opened, or between two moments.
pub type Nanos = u64;

pub const MICROSECOND: Nanos = 1_000;
pub const MILLISECOND: Nanos = 1_000_000;
pub const SECOND: Nanos = 1_000_000_000;

/// Saturates at 146 years, so that a sum of a few times cannot overflow.
pub fn nanos(duration: Duration) -> Nanos {
    duration.as_nanos().min(u128::from(Nanos::MAX / 4)) as Nanos
}
