//! The base unit's clock: four packed words, then a word for each field (manual 3.6.3).

use crate::calendar::DateTime;
use crate::host::Instant;
use crate::modbus::{Exception, Words, accept_if};
use crate::ticker::{SECOND, Ticker};

const CENTURY: u16 = 2000;
const PACKED_WORDS: u16 = 4;

/// The lowest and highest year, month, day, weekday, hour, minute and second, and the spare byte.
const RANGES: [(u8, u8); 8] =
    [(0, 99), (1, 12), (1, 31), (0, 6), (0, 23), (0, 59), (0, 59), (0, 0)];

pub struct Clock {
    time: DateTime,
    seconds: Ticker,
}

impl Clock {
    pub fn new() -> Self {
        Self::showing([0, 1, 1, 6, 0, 0, 0, 0], Instant(0))
    }

    fn showing(
        [year, month, day, weekday, hour, minute, second, _]: [u8; 8],
        now: Instant,
    ) -> Self {
        let (year, weekday) = (CENTURY + u16::from(year), weekday + 1);
        let time = DateTime { year, month, day, weekday, hour, minute, second };
        Self { time, seconds: Ticker::new(now, SECOND) }
    }

    pub fn advance(&mut self, now: Instant) {
        match self.seconds.take(now) {
            0 => {}
            seconds => self.time.advance(seconds),
        }
    }

    pub fn word(&self, index: u16) -> u16 {
        let DateTime { year, month, day, weekday, hour, minute, second } = self.time;
        let fields = [(year % 100) as u8, month, day, weekday - 1, hour, minute, second, 0];
        match index.checked_sub(PACKED_WORDS) {
            None => u16::from_be_bytes(fields.as_chunks().0[usize::from(index)]),
            Some(field) => fields[usize::from(field)].into(),
        }
    }

    /// Takes the four packed words, which must come together.
    pub fn set(&mut self, words: Words<'_>, now: Instant) -> Result<(), Exception> {
        if words.span.count != PACKED_WORDS {
            return Err(Exception::Structure);
        }
        let mut fields = [0; 8];
        for (pair, (_, value)) in fields.as_chunks_mut().0.iter_mut().zip(words.iter()) {
            *pair = value.to_be_bytes();
        }
        accept_if(
            fields.iter().zip(RANGES).all(|(field, (low, high))| (low..=high).contains(field)),
        )?;
        *self = Self::showing(fields, now);
        Ok(())
    }
}
