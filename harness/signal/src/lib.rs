//! Logic captures and what can be measured in them.
//!
//! A rig fills a [`Recorder`], through an [`EdgeFinder`] if it has raw samples. The finished
//! [`Capture`] gives a [`Trace`] of each channel, and a trace is measured:
//!
//! | Question | Call |
//! |---|---|
//! | When did a plain pin change? | [`Trace::stretches`] |
//! | Frequency and duty? | [`Trace::pwm`] |
//! | How did the duty move? | [`Trace::ramp`] |
//! | What was sent, and how well? | [`Trace::characters`], [`Trace::frames`] |
//! | Turnaround and driver enable? | [`exchanges`] |
//!
//! ```
//! use modrig_signal::{Change, Recorder};
//!
//! let mut recorder = Recorder::new(1_000_000, vec!["out1".into()]);
//! for start in (0..100_000).step_by(10_000) {
//!     recorder.push(Change { sample: start, levels: 1 })?;
//!     recorder.push(Change { sample: start + 2_500, levels: 0 })?;
//! }
//! let pwm = recorder.finish(100_000)?.trace("out1")?.pwm()?;
//! assert_eq!(pwm.duty, 0.25);
//! assert_eq!(pwm.periods.unwrap().frequency_hz, 100.0);
//! # Ok::<(), modrig_signal::Error>(())
//! ```
//!
//! Times count from the start of the capture, and a duty runs from 0 to 1. Each measurement has a
//! resolution: the most by which sampling can have bent it. A value that misses its limit by less
//! than that says nothing about the device, and neither does any [`Error`].
//!
//! Everything streams, so a long capture needs no more memory than a short one.

mod capture;
mod edge_finder;
mod error;
mod exchange;
mod frame;
mod pwm;
mod ramp;
mod spool;
mod trace;
mod uart;
mod vcd;

pub use capture::{Capture, Change, Recorder};
pub use edge_finder::EdgeFinder;
pub use error::Error;
pub use exchange::{Driver, Exchange, Offset, exchanges};
pub use frame::{BaudError, Frame};
pub use pwm::{Periods, Pwm};
pub use ramp::{Direction, Ramp};
pub use trace::{Stretch, Trace};
pub use uart::Character;
