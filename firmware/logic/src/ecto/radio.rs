//! The modelled radio sensors that the LoRa adapter can hear.

use super::protocol::LAST_ADDRESS;
use super::sensors::{CONTACT, HUMIDITY, TEMPERATURE};
use crate::host::{Board, Input};

macro_rules! radio_inputs {
    ($($number:literal)*) => {
        &[
            Input { name: "unit", default: 1 },
            Input { name: "pair", default: 0 },
            $(
                Input { name: concat!("radio", $number, "_type"), default: TEMPERATURE as i32 },
                Input { name: concat!("radio", $number, "_value"), default: 200 + $number },
                Input { name: concat!("radio", $number, "_link"), default: 1 },
            )*
        ]
    };
}

pub const INPUTS: &[Input] = radio_inputs!(
    1 2 3 4 5 6 7 8 9 10 11 12 13 14 15 16 17 18 19 20
    21 22 23 24 25 26 27 28 29 30 31 32 33 34 35 36 37 38 39 40
);
const UNIT: usize = 0;
const PAIR: usize = 1;
const SENSORS: i32 = (INPUTS.len() as i32 - 2) / 3;

/// One sensor, by its number from 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Radio(u8);

impl Radio {
    /// The sensor that an adapter is delivered with.
    pub const FIRST: Self = Self(1);

    pub fn numbered(number: i32) -> Option<Self> {
        (1..=SENSORS).contains(&number).then_some(Self(number as u8))
    }

    /// The sensor whose pairing button was pressed last.
    pub fn pressed(board: &impl Board) -> Option<Self> {
        Self::numbered(board.input(PAIR))
    }

    pub fn number(self) -> u8 {
        self.0
    }

    pub fn uid(self) -> u32 {
        0xA0_0000 + u32::from(self.0)
    }

    /// The header's TYPE.
    pub fn kind(self, board: &impl Board) -> u8 {
        match u8::try_from(board.input(3 * usize::from(self.0) - 1)) {
            Ok(kind @ (HUMIDITY | CONTACT)) => kind,
            _ => TEMPERATURE,
        }
    }

    /// What it sends; none while it is off the air.
    pub fn value(self, board: &impl Board) -> Option<i32> {
        let index = 3 * usize::from(self.0);
        (board.input(index + 1) != 0).then(|| board.input(index))
    }
}

/// The address of [`Radio::FIRST`] in a new adapter; none if the adapter comes empty.
pub fn delivered_address(board: &impl Board) -> Option<u8> {
    match u8::try_from(board.input(UNIT)) {
        Ok(0) => None,
        Ok(address @ ..=LAST_ADDRESS) => Some(address),
        _ => Some(INPUTS[UNIT].default as u8),
    }
}
