//! Board time.

/// A moment since the board was made, or a span, in picoseconds. That keeps a clock period exact
/// to 32 parts in a million, and lasts 213 days.
pub type Picos = u64;

/// One microsecond.
pub const MICROSECOND: Picos = 1_000_000;
/// One millisecond.
pub const MILLISECOND: Picos = 1_000 * MICROSECOND;
/// One second.
pub const SECOND: Picos = 1_000 * MILLISECOND;
/// The time of an event that is not coming.
pub(crate) const NEVER: Picos = Picos::MAX;
