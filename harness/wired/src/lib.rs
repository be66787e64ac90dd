//! A real bench: a port, and whichever of probe, analyzer and switches its rig file names.
//!
//! ```no_run
//! use modrig_wired::{Options, RigFile, WiredRig};
//!
//! let file = RigFile::load("bench.yaml".as_ref())?;
//! let options = Options { firmware: Some("ddl04r.elf".into()), ..Options::default() };
//! file.check(&options)?;
//! let rig = WiredRig::open(&file, options)?;
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! A [`modrig_yaml::Problem`] is the user's mistake, found before any hardware is touched. A
//! [`modrig_rig::RigError`] is the bench's fault.

mod analyzer;
mod command;
mod file;
mod lock;
mod port;
#[cfg_attr(not(feature = "probe"), path = "probe/absent.rs")]
mod probe;
mod rig;
mod switches;

pub use file::RigFile;
pub use rig::{Options, WiredRig};
