//! Raw samples to changes. Nearly all samples repeat the one before, so skipping those is the job.

use crate::Change;

const WORD: usize = size_of::<u64>();
/// Bytes compared at once inside a long run: enough for the compiler to use vector instructions.
const BLOCK: usize = 16 * WORD;

/// Finds the changes in a stream of raw samples, such as sigrok's binary output.
///
/// ```
/// use modrig_signal::{EdgeFinder, Recorder};
///
/// let mut recorder = Recorder::new(1_000_000, vec!["rx".into()]);
/// let mut finder = EdgeFinder::new(1, 0b1);
/// finder.feed(&[1, 3, 0, 2, 1], |change| recorder.push(change))?;
/// assert_eq!(recorder.finish(finder.samples())?.changes().count(), 3);
/// # Ok::<(), std::io::Error>(())
/// ```
#[derive(Debug)]
pub struct EdgeFinder {
    unit_size: usize,
    mask: u64,
    /// Multiplying a sample by this repeats it through a word.
    spread: u64,
    levels: Option<u64>,
    samples: u64,
    /// The start of a sample whose other bytes are still to come.
    partial: Vec<u8>,
}

impl EdgeFinder {
    /// For little-endian samples of `unit_size` bytes. Bits outside `mask` read as zero.
    ///
    /// # Panics
    /// If `unit_size` is not from 1 to 8.
    pub fn new(unit_size: usize, mask: u64) -> Self {
        assert!((1..=WORD).contains(&unit_size), "a sample has 1 to 8 bytes");
        let bits = 8 * unit_size;
        let spread = (0..WORD / unit_size).map(|place| 1 << (place * bits)).sum();
        let mask = mask & u64::MAX >> (64 - bits);
        Self { unit_size, mask, spread, levels: None, samples: 0, partial: Vec::new() }
    }

    /// The whole samples seen so far.
    pub fn samples(&self) -> u64 {
        self.samples
    }

    /// Whether the bytes so far end in the middle of a sample.
    pub fn is_mid_sample(&self) -> bool {
        !self.partial.is_empty()
    }

    /// Takes the next bytes, cut anywhere, and calls `emit` for the very first sample and for each
    /// that differs from the one before.
    pub fn feed<E>(
        &mut self,
        mut bytes: &[u8],
        mut emit: impl FnMut(Change) -> Result<(), E>,
    ) -> Result<(), E> {
        if self.is_mid_sample() {
            let (head, rest) = bytes.split_at(bytes.len().min(self.unit_size - self.partial.len()));
            self.partial.extend(head);
            if self.partial.len() < self.unit_size {
                return Ok(());
            }
            let sample = std::mem::take(&mut self.partial);
            self.take(&sample, &mut emit)?;
            bytes = rest;
        }
        loop {
            let repeats = self.repeats(bytes);
            self.samples += repeats as u64;
            bytes = &bytes[repeats * self.unit_size..];
            if bytes.len() < self.unit_size {
                self.partial.extend(bytes);
                return Ok(());
            }
            self.take(bytes, &mut emit)?;
            bytes = &bytes[self.unit_size..];
        }
    }

    /// Takes the sample at the start of `bytes`.
    fn take<E>(
        &mut self,
        bytes: &[u8],
        emit: &mut impl FnMut(Change) -> Result<(), E>,
    ) -> Result<(), E> {
        let word = match bytes.first_chunk() {
            Some(word) => u64::from_le_bytes(*word),
            None => bytes.iter().rev().fold(0, |word, &byte| word << 8 | u64::from(byte)),
        };
        let change = Change { sample: self.samples, levels: word & self.mask };
        self.samples += 1;
        if self.levels.replace(change.levels) == Some(change.levels) {
            Ok(())
        } else {
            emit(change)
        }
    }

    /// How many samples at the start of `bytes` surely repeat the last one.
    fn repeats(&self, bytes: &[u8]) -> usize {
        let Some(levels) = self.levels.filter(|_| self.unit_size.is_power_of_two()) else {
            return 0;
        };
        let (pattern, mask) = (levels * self.spread, self.mask * self.spread);
        let difference = |word: &[u8; WORD]| (u64::from_le_bytes(*word) ^ pattern) & mask;
        let is_quiet = |block: &&[u8; BLOCK]| {
            block.as_chunks().0.iter().fold(0, |any, word| any | difference(word)) == 0
        };
        let mut same = BLOCK * bytes.as_chunks().0.iter().take_while(is_quiet).count();
        for word in bytes[same..].as_chunks().0 {
            let difference = difference(word);
            same += difference.trailing_zeros() as usize / 8;
            if difference != 0 {
                break;
            }
        }
        same >> self.unit_size.trailing_zeros()
    }
}
