//! A recording of logic channels, kept as the moments at which a level changed.

use crate::{
    Error, Trace,
    spool::{Reader, Spool},
};
use std::{io, time::Duration};

/// The levels of all channels from one sample on.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Change {
    /// The first sample with these levels.
    pub sample: u64,
    /// Bit N is the level of channel N.
    pub levels: u64,
}

/// Builds a [`Capture`].
#[derive(Debug)]
pub struct Recorder {
    capture: Capture,
    stored: Option<Change>,
    /// Held back, because another change at the same sample replaces it.
    latest: Change,
}

impl Recorder {
    /// Starts a recording of up to 64 `channels` at `sample_rate` samples a second.
    ///
    /// # Panics
    /// If the rate is zero or there are too many channels.
    pub fn new(sample_rate: u64, channels: Vec<String>) -> Self {
        assert!(sample_rate > 0 && channels.len() <= 64, "no such capture can exist");
        let capture = Capture { sample_rate, channels, samples: 0, spool: Spool::default() };
        Self { capture, stored: None, latest: Change::default() }
    }

    /// Adds a change. The first is at sample 0, and samples never go back.
    ///
    /// The last change at a sample counts, and one that alters no level is left out.
    pub fn push(&mut self, change: Change) -> io::Result<()> {
        if change.sample < self.latest.sample {
            let cause = format!("sample {} follows sample {}", change.sample, self.latest.sample);
            return Err(io::Error::new(io::ErrorKind::InvalidInput, cause));
        }
        if change.sample > self.latest.sample {
            self.store_latest()?;
        }
        self.latest = change;
        Ok(())
    }

    /// Ends the recording after `samples` samples.
    pub fn finish(mut self, samples: u64) -> io::Result<Capture> {
        self.store_latest()?;
        self.capture.samples = samples;
        Ok(self.capture)
    }

    fn store_latest(&mut self) -> io::Result<()> {
        if self.stored.is_none_or(|stored| stored.levels != self.latest.levels) {
            let before = self.stored.replace(self.latest).unwrap_or_default();
            self.capture.spool.push(self.latest.sample - before.sample)?;
            self.capture.spool.push(self.latest.levels ^ before.levels)?;
        }
        Ok(())
    }
}

/// A finished recording. Past 256 KiB it lives in a temporary file that has no name.
#[derive(Debug)]
pub struct Capture {
    sample_rate: u64,
    channels: Vec<String>,
    samples: u64,
    spool: Spool,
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

    /// The length in time.
    pub fn duration(&self) -> Duration {
        self.time(self.samples)
    }

    /// The time between samples, rounded up to a nanosecond.
    pub fn resolution(&self) -> Duration {
        Duration::from_nanos(1_000_000_000_u64.div_ceil(self.sample_rate))
    }

    /// Every change, in order.
    pub fn changes(&self) -> impl Iterator<Item = io::Result<Change>> + '_ {
        let mut changes = self.reader();
        std::iter::from_fn(move || changes.read().transpose())
    }

    /// The channel with this name, ready to be measured.
    pub fn trace(&self, name: &str) -> Result<Trace<'_>, Error> {
        let channel = self.channels.iter().position(|channel| channel == name);
        let unknown = || Error::UnknownChannel { name: name.into(), known: self.channels.clone() };
        Ok(Trace::new(self, channel.ok_or_else(unknown)?))
    }

    pub(crate) fn reader(&self) -> Changes<'_> {
        Changes { numbers: self.spool.reader(), latest: Change::default() }
    }

    pub(crate) fn time(&self, samples: u64) -> Duration {
        let rest = u128::from(samples % self.sample_rate);
        let nanos = rest * 1_000_000_000 / u128::from(self.sample_rate);
        Duration::new(samples / self.sample_rate, nanos as u32)
    }

    /// The time of a number of samples that need not be whole; zero if it is negative.
    pub(crate) fn fractional_time(&self, samples: f64) -> Duration {
        let seconds = (samples / self.sample_rate as f64).max(0.0);
        Duration::try_from_secs_f64(seconds).unwrap_or(Duration::MAX)
    }

    pub(crate) fn sample_at(&self, time: Duration) -> u64 {
        let sample = time.as_nanos().saturating_mul(self.sample_rate.into()) / 1_000_000_000;
        sample.try_into().unwrap_or(u64::MAX)
    }
}

pub(crate) struct Changes<'a> {
    numbers: Reader<'a>,
    latest: Change,
}

impl Changes<'_> {
    #[inline]
    pub fn read(&mut self) -> io::Result<Option<Change>> {
        let (Some(wait), Some(flipped)) = (self.numbers.number()?, self.numbers.number()?) else {
            return Ok(None);
        };
        self.latest.sample += wait;
        self.latest.levels ^= flipped;
        Ok(Some(self.latest))
    }
}
