//! Reports, each a pure function of a [`Record`](modrig_record::Record).
//!
//! A record can come from a file, and its text from a device, so nothing here trusts a length, an
//! index or a character in it.

mod evidence;
mod json;
mod junit;
mod show;
pub mod terminal;

pub use json::{json, read_record};
pub use junit::junit;
