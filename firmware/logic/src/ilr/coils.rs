//! The base unit's coils, kept once and seen as old or V3 words and bits (manual 3.6.1, 3.6.5).

use super::setup::Setup;
use crate::modbus::{Exception, Words};

/// Positions among the V3 words.
const I: usize = 16;
const X: usize = 17;
const Q: usize = 19;
const Z: usize = 20;

/// The bits of each V3 word that can be written.
#[rustfmt::skip]
const WRITABLE: [u16; 21] = [
    0xFFFF, 0x7FFF,                 // R01 to R1F
    0xFFFF, 0x7FFF,                 // G
    0xFFFF, 0x7FFF,                 // T
    0xFFFF, 0x7FFF,                 // C
    0xFFFF, 0xFFFF, 0xFFFF, 0x7FFF, // M01 to M3F
    0xFFFF, 0xFFFF, 0xFFFF, 0x7FFF, // N
    0, 0,                           // I, X
    0x0FFF, 0x00FF,                 // Y, Q
    0,                              // Z
];

/// The V3 word behind each old one: R, G, T, C, M, I with Z, X, Q, Y, N.
const OLD_ORDER: [usize; 10] = [0, 2, 4, 6, 8, I, X, Q, 18, 12];

/// An arrangement of the words.
#[derive(Clone, Copy)]
pub enum View {
    Old,
    /// One kind, which begins at word `first`.
    V3 {
        first: u16,
    },
}

impl View {
    fn position(self, index: u16) -> usize {
        match self {
            Self::Old => OLD_ORDER[usize::from(index)],
            Self::V3 { first } => usize::from(first + index),
        }
    }
}

/// An older unit has fifteen of a kind, not sixteen.
fn writable(position: usize, setup: &Setup) -> u16 {
    WRITABLE[position] & if setup.is_v3 { 0xFFFF } else { 0x7FFF }
}

#[derive(Default)]
pub struct Coils([u16; WRITABLE.len()]);

impl Coils {
    /// Q01 to Q08.
    pub fn outputs(&self) -> u16 {
        self.0[Q]
    }

    pub fn word(&self, view: View, index: u16, setup: &Setup) -> u16 {
        match (view.position(index), view) {
            (I, View::Old) => setup.z_bits << 12 | setup.i_bits,
            (I, _) => setup.i_bits,
            (X, _) => setup.x_bits,
            (Z, _) => setup.z_bits,
            (position, _) => self.0[position] & writable(position, setup),
        }
    }

    pub fn write_words(
        &mut self,
        view: View,
        offset: u16,
        words: Words<'_>,
        setup: &Setup,
    ) -> Result<(), Exception> {
        let position = |address: u16| view.position(offset + (address - words.span.start));
        if words.span.addresses().any(|address| WRITABLE[position(address)] == 0) {
            return Err(Exception::Address);
        }
        for (address, value) in words.iter() {
            self.0[position(address)] = value & writable(position(address), setup);
        }
        Ok(())
    }

    pub fn write_bit(
        &mut self,
        view: View,
        index: u16,
        bit: u16,
        on: bool,
        setup: &Setup,
    ) -> Result<(), Exception> {
        let position = view.position(index);
        if writable(position, setup) >> bit & 1 == 0 {
            return Err(Exception::Address);
        }
        self.0[position] = self.0[position] & !(1 << bit) | u16::from(on) << bit;
        Ok(())
    }
}
