//! Flash that takes its time and can be torn.
//!
//! A device finishes a whole save within one call, ahead of the rig's clock. The journal lets a
//! power cut take back the operations that had not begun and spoil the one in progress.

use crate::time::{MICROSECOND, MILLISECOND, Nanos};
use modrig_firmware::host::{FlashError, PAGE_SIZE, PAGES};
use std::ops::Range;

const ERASE_TIME: Nanos = 22 * MILLISECOND;
const PROGRAM_TIME: Nanos = 85 * MICROSECOND;

struct Operation {
    time: Range<Nanos>,
    offset: usize,
    before: Vec<u8>,
}

pub struct Memory {
    bytes: Vec<u8>,
    journal: Vec<Operation>,
}

impl Memory {
    pub fn new() -> Self {
        Self { bytes: vec![0xFF; PAGES * PAGE_SIZE], journal: Vec::new() }
    }

    pub fn read(&self, offset: usize, length: usize) -> Result<&[u8], FlashError> {
        self.bytes.get(offset..).and_then(|rest| rest.get(..length)).ok_or(FlashError)
    }

    /// Erases a page and moves `clock` on by the time that takes.
    pub fn erase(&mut self, clock: &mut Nanos, page: usize) -> Result<(), FlashError> {
        self.change(clock, ERASE_TIME, page.saturating_mul(PAGE_SIZE), &[0xFF; PAGE_SIZE])
    }

    /// Programs a double word and moves `clock` on by the time that takes.
    pub fn program(
        &mut self,
        clock: &mut Nanos,
        offset: usize,
        word: [u8; 8],
    ) -> Result<(), FlashError> {
        if !offset.is_multiple_of(8) || self.read(offset, 8)? != [0xFF; 8] {
            return Err(FlashError);
        }
        self.change(clock, PROGRAM_TIME, offset, &word)
    }

    fn change(
        &mut self,
        clock: &mut Nanos,
        takes: Nanos,
        offset: usize,
        to: &[u8],
    ) -> Result<(), FlashError> {
        let before = self.read(offset, to.len())?.to_vec();
        self.bytes[offset..][..to.len()].copy_from_slice(to);
        self.journal.push(Operation { time: *clock..*clock + takes, offset, before });
        *clock += takes;
        Ok(())
    }

    /// Declares every operation so far finished.
    pub fn commit(&mut self) {
        self.journal.clear();
    }

    /// Leaves the content as a power cut at `now` does.
    pub fn cut(&mut self, now: Nanos) {
        let unfinished =
            self.journal.drain(..).rev().take_while(|operation| operation.time.end > now);
        let mut noise = now;
        for Operation { time, offset, before } in unfinished {
            for (byte, before) in self.bytes[offset..].iter_mut().zip(before) {
                // Knuth's generator picks the bits that had already flipped.
                noise = noise.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
                let flipped = if time.start < now { (noise >> 56) as u8 } else { 0 };
                *byte = *byte & flipped | before & !flipped;
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_cut_keeps_what_was_done_tears_what_was_in_progress_and_undoes_the_rest() {
        let (mut memory, mut clock) = (Memory::new(), 0);
        (0..3).for_each(|word| memory.program(&mut clock, 8 * word, [0; 8]).unwrap());
        memory.erase(&mut clock, 0).unwrap();
        assert_eq!(clock, 3 * 85_000 + 22_000_000);

        memory.cut(100 * MICROSECOND);
        assert_eq!(memory.read(0, 8).unwrap(), [0; 8]);
        assert!(![[0; 8], [0xFF; 8]].iter().any(|whole| memory.read(8, 8).unwrap() == whole));
        assert_eq!(memory.read(16, 8).unwrap(), [0xFF; 8]);
    }

    #[test]
    fn what_the_chip_refuses_is_refused() {
        let (mut memory, mut clock) = (Memory::new(), 0);
        memory.program(&mut clock, 0, [1; 8]).unwrap();
        assert_eq!(memory.program(&mut clock, 0, [0; 8]), Err(FlashError));
        assert_eq!(memory.program(&mut clock, 12, [0; 8]), Err(FlashError));
        assert_eq!(memory.erase(&mut clock, PAGES), Err(FlashError));
    }
}
