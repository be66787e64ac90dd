//! Logic captures and what can be measured in them.

mod capture;

pub use capture::{Capture, Change, Recorder};
