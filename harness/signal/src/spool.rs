//! Storage for a sequence of numbers: in memory while it is short, then in a file with no name.
//!
//! Numbers take seven bits to a byte, low bits first, so that a typical change needs three bytes.

use std::{
    fs::File,
    io::{self, Read, Seek, SeekFrom, Write},
    sync::{Mutex, PoisonError},
};

/// Bytes gathered before they go to the file. A block holds whole numbers only.
const BLOCK: usize = 256 * 1024;
/// The bytes that the largest number takes.
const LONGEST: usize = 10;
/// Set in every byte of a number but its last.
const MORE: u8 = 0x80;

#[derive(Debug, Default)]
pub(crate) struct Spool {
    /// The lock keeps a seek and its read together when several readers share the file.
    file: Option<Mutex<File>>,
    blocks: u64,
    tail: Vec<u8>,
}

impl Spool {
    pub fn push(&mut self, mut number: u64) -> io::Result<()> {
        if is_full(self.tail.len()) {
            self.write_block()?;
        }
        while number >= u64::from(MORE) {
            self.tail.push(number as u8 | MORE);
            number >>= 7;
        }
        self.tail.push(number as u8);
        Ok(())
    }

    fn write_block(&mut self) -> io::Result<()> {
        let file = match &mut self.file {
            Some(file) => file,
            none => none.insert(Mutex::new(tempfile::tempfile()?)),
        };
        self.tail.resize(BLOCK, 0);
        file.get_mut().unwrap_or_else(PoisonError::into_inner).write_all(&self.tail)?;
        self.tail.clear();
        self.blocks += 1;
        Ok(())
    }

    pub fn reader(&self) -> Reader<'_> {
        Reader { spool: self, next_block: 0, block: Vec::new(), at: 0 }
    }
}

/// Whether the rest of a block is padding.
fn is_full(used: usize) -> bool {
    used + LONGEST > BLOCK
}

pub(crate) struct Reader<'a> {
    spool: &'a Spool,
    next_block: u64,
    block: Vec<u8>,
    at: usize,
}

impl Reader<'_> {
    #[inline]
    pub fn number(&mut self) -> io::Result<Option<u64>> {
        if (self.at == self.block.len() || is_full(self.at)) && !self.read_block()? {
            return Ok(None);
        }
        let (mut number, mut shift) = (0, 0);
        loop {
            let byte = self.block[self.at];
            self.at += 1;
            number |= u64::from(byte & !MORE) << shift;
            if byte & MORE == 0 {
                return Ok(Some(number));
            }
            shift += 7;
        }
    }

    #[cold]
    fn read_block(&mut self) -> io::Result<bool> {
        match &self.spool.file {
            Some(file) if self.next_block < self.spool.blocks => {
                let mut file = file.lock().unwrap_or_else(PoisonError::into_inner);
                self.block.resize(BLOCK, 0);
                file.seek(SeekFrom::Start(self.next_block * BLOCK as u64))?;
                file.read_exact(&mut self.block)?;
            }
            _ if self.next_block == self.spool.blocks => self.block.clone_from(&self.spool.tail),
            _ => self.block.clear(),
        }
        self.next_block += 1;
        self.at = 0;
        Ok(!self.block.is_empty())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_long_sequence_leaves_memory_and_comes_back_to_two_readers_at_once() {
        let numbers = || (0..200_000).map(|index| u64::MAX >> (index % 64));
        let mut spool = Spool::default();
        numbers().for_each(|number| spool.push(number).unwrap());
        assert!(spool.blocks > 2 && spool.tail.len() <= BLOCK);

        let (mut one, mut other) = (spool.reader(), spool.reader());
        for number in numbers().map(Some).chain([None, None]) {
            assert_eq!((one.number().unwrap(), other.number().unwrap()), (number, number));
        }
    }
}
