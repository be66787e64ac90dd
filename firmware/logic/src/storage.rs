//! Settings in flash that are old or new after a power cut, never mixed.
//!
//! A device keeps its settings in one array of words. At boot it calls [`Store::load`] on that
//! array, and later [`Store::save`]; both work in place. A save blocks for 22 ms for each page that
//! it has to erase and 85 us for each four words that are not all zero.
//!
//! Saves go round the flash as numbered records, so the pages wear evenly, and small records share
//! an erase. The pages that hold the newest record are never erased. In layout 1 a record is:
//!
//! | Bytes | Content, little-endian |
//! |---|---|
//! | 1 | the layout, 1 |
//! | 1 | [`Format::version`] |
//! | 2 | the number of words |
//! | 4 | the record's number, which also gives its place |
//! | 8 each | four words, inverted so that zeros need no programming, padded with zero words |
//! | 8 | CRC-32 of [`Format::name`] and all the above, then four zeros; written last |

use crate::host::{Flash, FlashError, PAGE_SIZE, PAGES};
use crc::{CRC_32_ISO_HDLC, Crc, Digest};

#[cfg(test)]
mod tests;

const LAYOUT: u8 = 1;
const CELL: usize = 8;
const WORDS_IN_CELL: usize = CELL / 2;
const ERASED: Cell = [0xFF; CELL];
static CRC: Crc<u32> = Crc::<u32>::new(&CRC_32_ISO_HDLC);

/// The most words that can be stored: the flash must hold the old record and the new one.
pub const MAX_WORDS: usize = (PAGES / 2 * PAGE_SIZE - 2 * CELL) / 2;

/// A double word, the unit of programming.
type Cell = [u8; CELL];

/// What the words mean. Records of any other format, or of another length, are not loaded.
#[derive(Clone, Copy, Debug)]
pub struct Format {
    /// The device, so that a board given another image does not take over foreign settings.
    pub name: &'static str,
    /// The version of the device's arrangement of its words.
    pub version: u8,
}

/// The place of a device's settings in flash.
#[derive(Debug)]
pub struct Store {
    format: Format,
    newest: Option<u32>,
}

impl Store {
    /// A store that has yet to [`load`](Self::load), which must come before any save.
    pub const fn new(format: Format) -> Self {
        Self { format, newest: None }
    }

    /// Fills `words` from the newest whole record. Without one it zeroes them and returns false.
    #[must_use = "without a record the device has to set its defaults"]
    pub fn load(&mut self, flash: &mut impl Flash, words: &mut [u16]) -> bool {
        let mut below = u32::MAX;
        while let Some(number) = self.highest_number(flash, words.len(), below) {
            if self.read(flash, number, words) == Ok(true) {
                self.newest = Some(number);
                return true;
            }
            below = number;
        }
        self.newest = None;
        words.fill(0);
        false
    }

    /// Stores `words`, unless they are what is stored. After an error the old ones still are.
    pub fn save(&mut self, flash: &mut impl Flash, words: &[u16]) -> Result<(), FlashError> {
        if self.newest.is_some_and(|number| self.holds(flash, number, words)) {
            return Ok(());
        }
        let ring = Ring::of(words.len()).ok_or(FlashError)?;
        // One lap ends where the newest record's block would have to be erased.
        let (mut number, lap) = match self.newest {
            Some(newest) => (newest + 1, ring.block_start(newest) + ring.records()),
            None => (0, ring.records()),
        };
        while number < lap {
            let opens_block = ring.block_start(number) == number;
            if !opens_block && !is_blank(flash, ring.offset(number), ring.record_size) {
                number += 1;
            } else if self.write(flash, ring, number, words).is_ok() {
                self.newest = Some(number);
                return Ok(());
            } else {
                number = ring.block_start(number) + ring.records_in_block;
            }
        }
        Err(FlashError)
    }

    /// The highest number under `below` in any header that is in its place.
    fn highest_number(&self, flash: &mut impl Flash, length: usize, below: u32) -> Option<u32> {
        let ring = Ring::of(length)?;
        let number_at = |place| {
            let header = read_cell(flash, ring.offset(place)).ok()?;
            let number = u32::from_le_bytes(*header.last_chunk()?);
            let fits = header == self.header(number, length) && number % ring.records() == place;
            (fits && number < below).then_some(number)
        };
        (0..ring.records()).filter_map(number_at).max()
    }

    /// Reads a record into `words` and says whether it is whole. One pass does both, because a
    /// half-programmed cell need not read the same twice.
    fn read(
        &self,
        flash: &mut impl Flash,
        number: u32,
        words: &mut [u16],
    ) -> Result<bool, FlashError> {
        let mut offset = Ring::of(words.len()).ok_or(FlashError)?.offset(number) + CELL;
        let mut digest = self.digest(number, words.len());
        for group in words.chunks_mut(WORDS_IN_CELL) {
            let cell = read_cell(flash, offset)?;
            digest.update(&cell);
            for (word, &pair) in group.iter_mut().zip(cell.as_chunks().0) {
                *word = !u16::from_le_bytes(pair);
            }
            offset += CELL;
        }
        Ok(read_cell(flash, offset)? == trailer(digest))
    }

    fn write(
        &self,
        flash: &mut impl Flash,
        ring: Ring,
        number: u32,
        words: &[u16],
    ) -> Result<(), FlashError> {
        let start = ring.offset(number);
        if ring.block_start(number) == number {
            // Also pages that read as blank: an interrupted erase can leave them so, but weak.
            (0..ring.pages_in_block).try_for_each(|page| flash.erase(start / PAGE_SIZE + page))?;
        }
        for (index, cell) in self.cells(number, words).enumerate() {
            let offset = start + index * CELL;
            if cell != ERASED {
                flash.program(offset, cell)?;
            }
            if read_cell(flash, offset)? != cell {
                return Err(FlashError);
            }
        }
        Ok(())
    }

    fn holds(&self, flash: &mut impl Flash, number: u32, words: &[u16]) -> bool {
        Ring::of(words.len()).is_some_and(|ring| {
            let offsets = (ring.offset(number)..).step_by(CELL);
            self.cells(number, words)
                .zip(offsets)
                .all(|(cell, at)| read_cell(flash, at) == Ok(cell))
        })
    }

    /// A record, cell by cell.
    fn cells(&self, number: u32, words: &[u16]) -> impl Iterator<Item = Cell> {
        let body = words.chunks(WORDS_IN_CELL).map(|group| {
            let mut cell = ERASED;
            for (pair, word) in cell.as_chunks_mut().0.iter_mut().zip(group) {
                *pair = (!word).to_le_bytes();
            }
            cell
        });
        let mut digest = self.digest(number, words.len());
        body.clone().for_each(|cell| digest.update(&cell));
        [self.header(number, words.len())].into_iter().chain(body).chain([trailer(digest)])
    }

    fn header(&self, number: u32, length: usize) -> Cell {
        let [l0, l1] = (length as u16).to_le_bytes();
        let [n0, n1, n2, n3] = number.to_le_bytes();
        [LAYOUT, self.format.version, l0, l1, n0, n1, n2, n3]
    }

    /// The checksum up to the end of the header.
    fn digest(&self, number: u32, length: usize) -> Digest<'static, u32> {
        let mut digest = CRC.digest();
        digest.update(self.format.name.as_bytes());
        digest.update(&self.header(number, length));
        digest
    }
}

fn trailer(digest: Digest<u32>) -> Cell {
    u64::from(digest.finalize()).to_le_bytes()
}

fn read_cell(flash: &mut impl Flash, offset: usize) -> Result<Cell, FlashError> {
    let mut cell = ERASED;
    flash.read(offset, &mut cell).map(|()| cell)
}

fn is_blank(flash: &mut impl Flash, offset: usize, size: usize) -> bool {
    (offset..offset + size).step_by(CELL).all(|offset| read_cell(flash, offset) == Ok(ERASED))
}

/// Where records of one length go. A block is the fewest whole pages that hold a record.
#[derive(Clone, Copy)]
struct Ring {
    record_size: usize,
    pages_in_block: usize,
    records_in_block: u32,
    blocks: u32,
}

impl Ring {
    fn of(words: usize) -> Option<Self> {
        (words <= MAX_WORDS).then(|| {
            let record_size = (words.div_ceil(WORDS_IN_CELL) + 2) * CELL;
            let pages_in_block = record_size.div_ceil(PAGE_SIZE);
            Self {
                record_size,
                pages_in_block,
                records_in_block: (pages_in_block * PAGE_SIZE / record_size) as u32,
                blocks: (PAGES / pages_in_block) as u32,
            }
        })
    }

    fn records(self) -> u32 {
        self.records_in_block * self.blocks
    }

    /// The number of the first record in the same block.
    fn block_start(self, number: u32) -> u32 {
        number - number % self.records_in_block
    }

    fn offset(self, number: u32) -> usize {
        let block = (number / self.records_in_block % self.blocks) as usize;
        let place = (number % self.records_in_block) as usize;
        block * self.pages_in_block * PAGE_SIZE + place * self.record_size
    }
}
