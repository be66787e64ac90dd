//! The two halves of a UART, bit by bit. The chip's USART and the master's adapter are made of them.
//!
//! Only levels pass from a [`Transmitter`] to a [`Receiver`], so two ends that disagree on speed or
//! format make of each other what real ones would.

use crate::time::{NEVER, Picos, SECOND};

/// The parity bit of a character.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Parity {
    /// No parity bit.
    None,
    /// An even number of ones.
    Even,
    /// An odd number of ones.
    Odd,
}

/// The speed and shape of a character.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Format {
    pub(crate) bit: Picos,
    pub(crate) data_bits: u32,
    pub(crate) parity: Parity,
    pub(crate) stop_bits: u32,
}

impl Format {
    /// A format with up to 9 data bits, at a `baud` rate above zero.
    pub fn new(baud: u32, data_bits: u8, parity: Parity, stop_bits: u8) -> Self {
        let (data_bits, stop_bits) = (data_bits.into(), stop_bits.into());
        Self { bit: SECOND / u64::from(baud), data_bits, parity, stop_bits }
    }

    /// The time that one character takes.
    pub fn character(self) -> Picos {
        self.bit * u64::from(1 + self.word_bits() + self.stop_bits)
    }

    fn word_bits(self) -> u32 {
        self.data_bits + u32::from(self.parity != Parity::None)
    }

    /// The data bits of `data`, with their parity bit above them.
    fn word(self, data: u32) -> u32 {
        let data = data & ((1 << self.data_bits) - 1);
        let parity = match self.parity {
            Parity::None => 0,
            Parity::Even => data.count_ones() & 1,
            Parity::Odd => !data.count_ones() & 1,
        };
        data | parity << self.data_bits
    }
}

/// Shifts one character out.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Transmitter {
    /// The bits still to end, the present one lowest.
    bits: u32,
    left: u32,
    bit: Picos,
    /// When the present bit ends.
    pub next_event: Picos,
}

impl Transmitter {
    pub const IDLE: Self = Self { bits: !0, left: 0, bit: 0, next_event: NEVER };

    pub fn sending(at: Picos, data: u32, format: Format) -> Self {
        Self {
            bits: (!0 << format.word_bits() | format.word(data)) << 1,
            left: 1 + format.word_bits() + format.stop_bits,
            bit: format.bit,
            next_event: at + format.bit,
        }
    }

    pub fn busy(&self) -> bool {
        self.left > 0
    }

    pub fn level(&self) -> bool {
        self.bits & 1 == 1
    }

    /// Moves on if a bit ends `now`.
    pub fn advance(&mut self, now: Picos) {
        if now >= self.next_event {
            *self = match self.left {
                1 => Self::IDLE,
                left => Self {
                    bits: self.bits >> 1,
                    left: left - 1,
                    next_event: self.next_event + self.bit,
                    ..*self
                },
            };
        }
    }
}

/// What a receiver made of one character.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Received {
    /// The data bits.
    pub data: u16,
    /// The data bits with the parity bit above them.
    pub(crate) word: u32,
    /// The parity bit was wrong.
    pub parity_error: bool,
    /// The first stop bit was low.
    pub framing_error: bool,
}

/// Waits for a falling edge, then samples the middle of each bit up to the first stop bit.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Receiver {
    /// Low until the line has been seen idle.
    level: bool,
    character: Option<Sampling>,
}

#[derive(Clone, Copy, Debug)]
struct Sampling {
    format: Format,
    next: Picos,
    taken: u32,
    bits: u32,
}

impl Receiver {
    /// When the character coming in will be complete.
    pub fn next_event(&self) -> Picos {
        self.character.map_or(NEVER, |c| {
            c.next + c.format.bit * u64::from(c.format.word_bits() + 1 - c.taken)
        })
    }

    /// Takes the samples that are due, of the level last given to [`Self::listen`].
    pub fn advance(&mut self, now: Picos) -> Option<Received> {
        while let Some(c) = self.character.as_mut().filter(|c| c.next <= now) {
            if c.taken == 0 && self.level {
                // Too short for a start bit.
                self.character = None;
            } else if c.taken > c.format.word_bits() {
                let word = c.bits >> 1;
                let received = Received {
                    data: (word & ((1 << c.format.data_bits) - 1)) as u16,
                    word,
                    parity_error: c.format.word(word) != word,
                    framing_error: !self.level,
                };
                self.character = None;
                return Some(received);
            } else {
                c.bits |= u32::from(self.level) << c.taken;
                c.taken += 1;
                c.next += c.format.bit;
            }
        }
        None
    }

    /// Gives the level of the line from `now` on, after [`Self::advance`] to the same moment.
    pub fn listen(&mut self, now: Picos, level: bool, format: Format) {
        if self.level && !level && self.character.is_none() {
            self.character =
                Some(Sampling { format, next: now + format.bit / 2, taken: 0, bits: 0 });
        }
        self.level = level;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn cross(data: u32, from: Format, to: Format) -> Vec<(u16, bool, bool)> {
        let (mut sender, mut receiver) = (Transmitter::sending(0, data, from), Receiver::default());
        receiver.listen(0, true, to);
        let (mut now, mut heard) = (0, Vec::new());
        while now != NEVER {
            heard.extend(receiver.advance(now).map(|c| (c.data, c.parity_error, c.framing_error)));
            sender.advance(now);
            receiver.listen(now, sender.level(), to);
            now = sender.next_event.min(receiver.next_event());
        }
        heard
    }

    fn at(baud: u32, parity: Parity) -> Format {
        Format::new(baud, 8, parity, 1)
    }

    #[test]
    fn every_byte_survives_a_speed_that_is_three_percent_off() {
        for byte in 0..=255 {
            let heard = cross(byte, at(9600, Parity::Odd), at(9888, Parity::Odd));
            assert_eq!(heard, [(byte as u16, false, false)]);
        }
    }

    #[test]
    fn the_wrong_parity_is_a_parity_error() {
        assert_eq!(
            cross(0x41, at(9600, Parity::Even), at(9600, Parity::Odd)),
            [(0x41, true, false)]
        );
    }

    #[test]
    fn an_unexpected_low_parity_bit_is_a_framing_error() {
        assert_eq!(cross(3, at(9600, Parity::Even), at(9600, Parity::None)), [(3, false, true)]);
    }

    #[test]
    fn a_zero_at_a_lower_speed_is_one_framing_error() {
        assert_eq!(cross(0, at(2400, Parity::None), at(9600, Parity::None)), [(0, false, true)]);
    }

    #[test]
    fn a_pulse_shorter_than_half_a_bit_is_no_character() {
        assert_eq!(cross(0xFF, at(115_200, Parity::None), at(9600, Parity::None)), []);
    }
}
