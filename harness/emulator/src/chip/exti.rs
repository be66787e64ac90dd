//! Interrupts from the edges of pins (RM0444 chapter 13).

use super::{
    map::Register,
    refusal::{Refusal, only},
};
use crate::wiring::Pin;

/// The lines that come from pins. The others come from peripherals that have no model.
const PINS: u32 = 0xFFFF;

#[derive(Debug)]
pub(crate) struct Exti {
    rtsr: u32,
    ftsr: u32,
    rpr: u32,
    fpr: u32,
    imr: u32,
    exticr: [u32; 4],
    /// The levels last seen on the lines.
    levels: u32,
}

impl Exti {
    pub fn new() -> Self {
        Self { rtsr: 0, ftsr: 0, rpr: 0, fpr: 0, imr: 0xFFF8_0000, exticr: [0; 4], levels: 0 }
    }

    /// The pins whose edges are wanted.
    pub fn watched(&self) -> impl Iterator<Item = Pin> + use<> {
        let (wanted, exticr) = (self.rtsr | self.ftsr, self.exticr);
        let lines = (0..16).filter(move |line| wanted >> line & 1 == 1);
        lines.map(move |number| Pin {
            port: (exticr[number / 4] >> (number % 4 * 8) & 0xFF) as usize,
            number,
        })
    }

    /// Gives the levels of the watched pins, by line.
    pub fn sense(&mut self, levels: u32) {
        self.rpr |= levels & !self.levels & self.rtsr;
        self.fpr |= !levels & self.levels & self.ftsr;
        self.rebase(levels);
    }

    /// Like [`Self::sense`], when it is the choice of pins that has changed and no level.
    pub fn rebase(&mut self, levels: u32) {
        self.levels = levels;
    }

    /// The lines that ask for an interrupt.
    pub fn requests(&self) -> u32 {
        (self.rpr | self.fpr) & self.imr
    }

    pub fn read(&self, register: Register) -> Result<u32, Refusal> {
        Ok(match (register.name, register.index) {
            ("rtsr", 0) => self.rtsr,
            ("ftsr", 0) => self.ftsr,
            ("rpr", 0) => self.rpr,
            ("fpr", 0) => self.fpr,
            ("imr", 0) => self.imr,
            ("exticr", index) => self.exticr[index],
            _ => return Err(Refusal::Register),
        })
    }

    pub fn write(&mut self, register: Register, value: u32) -> Result<(), Refusal> {
        match (register.name, register.index) {
            ("rtsr", 0) => self.rtsr = only(value, PINS)?,
            ("ftsr", 0) => self.ftsr = only(value, PINS)?,
            ("rpr", 0) => self.rpr &= !value,
            ("fpr", 0) => self.fpr &= !value,
            ("imr", 0) => self.imr = value,
            ("exticr", _) if value.to_le_bytes().iter().any(|&port| port > 2) => {
                return Err(Refusal::Feature("a port other than A, B and C"));
            }
            ("exticr", index) => self.exticr[index] = value,
            _ => return Err(Refusal::Register),
        }
        Ok(())
    }
}
