//! A recording of logic channels, kept as the moments at which a level changed.

use std::io;

/// The levels of all channels from one sample on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Change {
    /// The first sample with these levels.
    pub sample: u64,
    /// Bit N is the level of channel N.
    pub levels: u64,
}

/// Builds a [`Capture`].
#[derive(Debug)]
pub struct Recorder(Capture);

impl Recorder {
    /// Starts a recording of `channels` at `sample_rate` samples a second.
    pub fn new(sample_rate: u64, channels: Vec<String>) -> Self {
        Self(Capture { sample_rate, channels, samples: 0, changes: Vec::new() })
    }

    /// Adds a change. The first is at sample 0, and samples never go back.
    pub fn push(&mut self, change: Change) -> io::Result<()> {
        self.0.changes.push(change);
        Ok(())
    }

    /// Ends the recording after `samples` samples.
    pub fn finish(mut self, samples: u64) -> io::Result<Capture> {
        self.0.samples = samples;
        Ok(self.0)
    }
}

/// A finished recording.
#[derive(Debug)]
pub struct Capture {
    sample_rate: u64,
    channels: Vec<String>,
    samples: u64,
    changes: Vec<Change>,
}

impl Capture {
    /// Samples a second.
    pub fn sample_rate(&self) -> u64 {
        self.sample_rate
    }

    /// Channel names, in bit order.
    pub fn channels(&self) -> &[String] {
        &self.channels
    }

    /// The length in samples.
    pub fn samples(&self) -> u64 {
        self.samples
    }

    /// Every change, in order.
    pub fn changes(&self) -> impl Iterator<Item = io::Result<Change>> + '_ {
        self.changes.iter().copied().map(Ok)
    }
}
