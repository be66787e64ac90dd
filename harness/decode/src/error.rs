//! Why nothing could be decoded. Text from a file is always quoted, so it cannot steer a terminal.

use std::{io, path::PathBuf};

/// The command failed. Each message is complete, and each means exit code 2.
#[derive(Debug, thiserror::Error)]
pub enum Error {
    /// The file cannot be used.
    #[error("{path:?}: {cause}")]
    File {
        /// The file.
        path: PathBuf,
        /// What is wrong with it.
        cause: FileError,
    },
    /// The capture does not allow the measurement.
    #[error(transparent)]
    Signal(#[from] modrig_signal::Error),
    /// The result could not be printed.
    #[error("cannot write the result: {0}")]
    Output(io::Error),
}

impl From<io::Error> for Error {
    fn from(error: io::Error) -> Self {
        Self::Output(error)
    }
}

/// What is wrong with a capture file.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum FileError {
    /// The system could not read it.
    #[error(transparent)]
    Io(#[from] io::Error),
    /// It is in no format that can be read.
    #[error("it is not a sigrok session (.sr), a VCD file or a Saleae digital CSV export")]
    Foreign,
    /// It is a form of a known format that cannot be read.
    #[error("{0}")]
    Unsupported(String),
    /// It breaks off, or its parts disagree.
    #[error("it is truncated or damaged: {0}")]
    Damaged(String),
    /// A line of a text format is wrong.
    #[error("line {line}: {cause}")]
    Line {
        /// Counted from 1.
        line: u64,
        /// What is wrong there.
        cause: String,
    },
    /// There is nothing in it to measure.
    #[error("it holds no logic samples")]
    Empty,
    /// It is past a limit.
    #[error("it is too large: the limit is {limit} {what}")]
    TooLarge {
        /// The most that is read.
        limit: u64,
        /// What is counted.
        what: &'static str,
    },
    /// It lacks a channel that was asked for.
    #[error("it has no channel {name:?}; its channels are {}", quoted(.known))]
    UnknownChannel {
        /// The channel asked for.
        name: String,
        /// The channels that exist.
        known: Vec<String>,
    },
    /// More channels were to be read than one capture can hold.
    #[error("at most 64 channels are read at once; choose with --pwm or --modbus from {}", quoted(.0))]
    TooManyChannels(Vec<String>),
}

fn quoted(names: &[String]) -> String {
    const MOST: usize = 100;
    let mut parts: Vec<_> = names.iter().take(MOST).map(|name| format!("{name:?}")).collect();
    if names.len() > MOST {
        parts.push(format!("and {} more", names.len() - MOST));
    }
    parts.join(", ")
}
