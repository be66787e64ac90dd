//! Tests for the tests: devices that misbehave, and a bench that is merely imperfect.
//!
//! An [`Injection`] stands between a simulated device and its bus, and makes it show one fault from
//! the table in [`faults`]. The firmware is not changed and has no switch for it. [`Plain`] is a
//! victim with every function and no quirks. [`Jitter`] gives a simulated rig the delays of a
//! real one, which must change no verdict.

mod fault;
mod injector;
mod jitter;
mod plain;
mod table;
mod turn;

pub use fault::{Fault, Injection, InjectionError, Sight};
pub use injector::Triggers;
pub use jitter::Jitter;
pub use plain::Plain;
pub use table::faults;
