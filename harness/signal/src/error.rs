//! Why a measurement could not be made.

use modrig_modbus::Baud;
use std::io;

/// A measurement could not be made. This is never the device's fault.
#[derive(Debug, thiserror::Error)]
pub enum Error {
    /// The capture has no such channel.
    #[error("the capture has no channel {name:?}; it has {known:?}")]
    UnknownChannel {
        /// The channel asked for.
        name: String,
        /// The channels that exist.
        known: Vec<String>,
    },
    /// The bits of a character cannot be told apart.
    #[error("{sample_rate} samples a second are too few for {baud} baud, which needs {needed}")]
    TooSlow {
        /// The rate of the capture.
        sample_rate: u64,
        /// The speed of the line.
        baud: Baud,
        /// The least rate that would do.
        needed: u64,
    },
    /// The part of the capture to measure holds no samples.
    #[error("the capture holds no samples in the time to be measured")]
    Empty,
    /// The temporary file behind a long capture failed.
    #[error("the capture's temporary file failed: {0}")]
    Io(#[from] io::Error),
}
