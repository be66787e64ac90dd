//! Reads a capture file of any known format. The content decides which, not the name.

mod lines;
mod saleae;
mod sigrok;
mod vcd;

use crate::FileError;
use lines::Lines;
use modrig_signal::{Capture, Change, Recorder};
use std::{
    collections::HashMap,
    fs::File,
    io::{BufRead, BufReader},
    path::Path,
    time::Duration,
};

/// The most bytes of a file, and of the samples packed in it.
const MOST_BYTES: u64 = 8 << 30;
/// The most changes of the chosen channels. This bounds the temporary file.
const MOST_CHANGES: u64 = 100_000_000;
/// Lines of titles and notes that may come before the header of a text format.
const MOST_TITLE_LINES: usize = 50;

/// What to take from a file.
pub struct Request {
    /// None means all.
    pub channels: Vec<String>,
    /// How long the last levels hold in a text file that stops at an edge. Such a file does not
    /// say when the recording ended, and its last character would be lost without its stop bit.
    pub run_out: Duration,
}

pub struct Recording {
    pub capture: Capture,
    /// The file's own time for the start of the capture.
    pub origin_s: f64,
}

pub fn read(path: &Path, request: &Request) -> Result<Recording, FileError> {
    let file = File::open(path)?;
    if file.metadata()?.len() > MOST_BYTES {
        return Err(FileError::TooLarge { limit: MOST_BYTES, what: "bytes" });
    }
    let mut file = BufReader::new(file);
    match file.fill_buf()? {
        [] => return Err(FileError::Empty),
        [b'P', b'K', 3 | 5, ..] => return sigrok::read(file, request),
        _ => {}
    }

    let mut lines = Lines::new(file)?;
    for _ in 0..MOST_TITLE_LINES {
        match lines.advance() {
            Ok(true) if vcd::starts_at(lines.text()) => return vcd::read(lines, request),
            Ok(true) if saleae::starts_at(lines.text()) => return saleae::read(lines, request),
            Ok(true) => {}
            Ok(false) | Err(FileError::TooLarge { .. }) => break,
            Err(error) => return Err(error),
        }
    }
    Err(FileError::Foreign)
}

/// Gathers the changes of the chosen channels.
struct Builder {
    /// For each bit of the capture, the channel's place in the file.
    chosen: Vec<usize>,
    recorder: Recorder,
    sample_rate: u64,
    run_out: Duration,
    last_change: Option<Change>,
    changes: u64,
}

impl Builder {
    fn new(sample_rate: u64, names: Vec<String>, request: &Request) -> Result<Self, FileError> {
        if names.is_empty() {
            return Err(FileError::Empty);
        }
        let known = distinct(names);
        if let Some(name) = request.channels.iter().find(|name| !known.contains(name)) {
            return Err(FileError::UnknownChannel { name: name.clone(), known });
        }
        let wanted = |name| request.channels.is_empty() || request.channels.contains(name);
        let chosen: Vec<_> = (0..known.len()).filter(|&place| wanted(&known[place])).collect();
        if chosen.len() > 64 {
            return Err(FileError::TooManyChannels(known));
        }
        let names = chosen.iter().map(|&place| known[place].clone()).collect();
        let recorder = Recorder::new(sample_rate, names);
        let run_out = request.run_out;
        Ok(Self { chosen, recorder, sample_rate, run_out, last_change: None, changes: 0 })
    }

    fn push(&mut self, change: Change) -> Result<(), FileError> {
        if self.last_change.is_some_and(|last| last.levels == change.levels) {
            return Ok(());
        }
        self.changes += 1;
        if self.changes > MOST_CHANGES {
            return Err(FileError::TooLarge { limit: MOST_CHANGES, what: "changes of level" });
        }
        self.last_change = Some(change);
        Ok(self.recorder.push(change)?)
    }

    /// Ends at `samples`, or after the run-out if the last change is only then.
    fn finish(self, mut samples: u64, origin_s: f64) -> Result<Recording, FileError> {
        if self.last_change.ok_or(FileError::Empty)?.sample == samples {
            let run_out = self.run_out.as_secs_f64() * self.sample_rate as f64;
            samples = samples.saturating_add(run_out as u64 + 1);
        }
        Ok(Recording { capture: self.recorder.finish(samples)?, origin_s })
    }
}

/// Numbers repeated names, as in `RX`, `RX#2`, so that each channel can be asked for.
fn distinct(names: Vec<String>) -> Vec<String> {
    let mut seen = HashMap::new();
    let number = |name: String| match seen.entry(name.clone()).and_modify(|n| *n += 1).or_insert(1)
    {
        1 => name,
        count => format!("{name}#{count}"),
    };
    names.into_iter().map(number).collect()
}
