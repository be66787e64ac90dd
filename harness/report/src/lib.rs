//! Reports, each a pure function of a [`Record`](modrig_record::Record).
//!
//! A record can come from a file, and its text from a device, so nothing here trusts a length, an
//! index or a character in it.

mod diff;
mod evidence;
mod html;
mod json;
mod junit;
mod merge;
mod show;
pub mod terminal;
mod waivers;

pub use diff::Diff;
pub use html::html;
pub use json::{json, read_record};
pub use junit::junit;
pub use merge::merge;
pub use waivers::{Waivers, waivers_schema};
