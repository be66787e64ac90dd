//! USART1 (RM0444 chapter 33): asynchronous, without FIFOs, with driver enable.

use super::{
    map::Register,
    refusal::{Refusal, only},
};
use crate::{
    time::{NEVER, Picos},
    uart::{Format, Parity, Receiver, Transmitter},
};

const UE: u32 = 1;
const RE: u32 = 1 << 2;
const TE: u32 = 1 << 3;
const PEIE: u32 = 1 << 8;
const PS: u32 = 1 << 9;
const PCE: u32 = 1 << 10;
const M0: u32 = 1 << 12;
const DE_TIMES: u32 = 0x3FF << 16;
const M1: u32 = 1 << 28;
/// The bits of CR1 that keep their value while the USART is enabled.
const CR1_FROZEN: u32 = PS | PCE | M0 | DE_TIMES | M1;
const TWO_STOP_BITS: u32 = 2 << 12;
const DEM: u32 = 1 << 14;
const DEP: u32 = 1 << 15;

// Flags of ISR. RXNE, TC and TXE have their interrupt enables at the same places in CR1.
const PE: u32 = 1;
const FE: u32 = 1 << 1;
const ORE: u32 = 1 << 3;
const RXNE: u32 = 1 << 5;
const TC: u32 = 1 << 6;
const TXE: u32 = 1 << 7;

const PRESCALERS: [u64; 12] = [1, 2, 4, 6, 8, 10, 12, 16, 32, 64, 128, 256];

/// Where the transmitter is in a frame. The times say when a phase ends.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Phase {
    Idle,
    /// The idle character that follows enabling.
    Preamble(Picos),
    Asserting(Picos),
    Shifting,
    Releasing(Picos),
}

#[derive(Debug)]
pub(crate) struct Usart {
    cr1: u32,
    cr2: u32,
    cr3: u32,
    brr: u32,
    presc: u32,
    isr: u32,
    rdr: u32,
    tdr: u32,
    phase: Phase,
    transmitter: Transmitter,
    receiver: Receiver,
    /// The period of the USART's clock, if it has one.
    pub clock: Option<Picos>,
}

impl Usart {
    pub fn new() -> Self {
        Self {
            cr1: 0,
            cr2: 0,
            cr3: 0,
            brr: 0,
            presc: 0,
            isr: TC | TXE,
            rdr: 0,
            tdr: 0,
            phase: Phase::Idle,
            transmitter: Transmitter::IDLE,
            receiver: Receiver::default(),
            clock: None,
        }
    }

    /// The format in use, if the USART is running.
    pub fn format(&self) -> Option<Format> {
        let clock = self.clock.filter(|_| self.cr1 & UE != 0)?;
        let word_bits = 8 + u32::from(self.cr1 & M0 != 0) - u32::from(self.cr1 & M1 != 0);
        let parity = match (self.cr1 & PCE, self.cr1 & PS) {
            (0, _) => Parity::None,
            (_, 0) => Parity::Even,
            _ => Parity::Odd,
        };
        Some(Format {
            bit: clock * PRESCALERS[(self.presc as usize).min(11)] * u64::from(self.brr),
            data_bits: word_bits - u32::from(parity != Parity::None),
            parity,
            stop_bits: if self.cr2 == TWO_STOP_BITS { 2 } else { 1 },
        })
    }

    fn enabled(&self, half: u32) -> bool {
        self.cr1 & (UE | half) == UE | half
    }

    pub fn next_event(&self) -> Picos {
        let sending = match self.phase {
            Phase::Preamble(end) | Phase::Asserting(end) | Phase::Releasing(end) => end,
            Phase::Idle | Phase::Shifting => self.transmitter.next_event,
        };
        if self.format().is_some() { sending.min(self.receiver.next_event()) } else { NEVER }
    }

    pub fn advance(&mut self, now: Picos) {
        let Some(format) = self.format() else { return };
        match self.receiver.advance(now) {
            Some(_) if self.isr & RXNE != 0 => self.isr |= ORE,
            Some(received) => {
                self.rdr = received.word;
                self.isr |= RXNE
                    | if received.parity_error { PE } else { 0 }
                    | if received.framing_error { FE } else { 0 };
            }
            None => {}
        }
        self.transmitter.advance(now);
        while let Some(phase) = self.next_phase(now, format) {
            self.phase = phase;
        }
    }

    fn next_phase(&mut self, now: Picos, format: Format) -> Option<Phase> {
        let waiting = self.isr & TXE == 0 && self.enabled(TE);
        let sixteenths = |shift: u32| match self.cr3 & DEM {
            0 => now,
            _ => now + format.bit * u64::from(self.cr1 >> shift & 31) / 16,
        };
        match self.phase {
            Phase::Idle => waiting.then(|| Phase::Asserting(sixteenths(21))),
            Phase::Preamble(end) | Phase::Releasing(end) => (now >= end).then_some(Phase::Idle),
            Phase::Asserting(end) => (now >= end).then_some(Phase::Shifting),
            Phase::Shifting if self.transmitter.busy() => None,
            Phase::Shifting if waiting => {
                self.transmitter = Transmitter::sending(now, self.tdr, format);
                self.isr |= TXE;
                None
            }
            Phase::Shifting => {
                let end = sixteenths(16);
                self.isr |= TC;
                Some(Phase::Releasing(end))
            }
        }
    }

    /// Gives the level at the receiver's input.
    pub fn listen(&mut self, now: Picos, level: bool) {
        match self.format().filter(|_| self.enabled(RE)) {
            Some(format) => self.receiver.listen(now, level, format),
            None => self.receiver = Receiver::default(),
        }
    }

    pub fn tx(&self) -> Option<bool> {
        self.enabled(TE).then(|| self.transmitter.level())
    }

    pub fn de(&self) -> Option<bool> {
        let driving = !matches!(self.phase, Phase::Idle | Phase::Preamble(_));
        (self.cr3 & DEM != 0).then_some(driving != (self.cr3 & DEP != 0))
    }

    pub fn interrupt(&self) -> bool {
        self.isr & self.cr1 & (RXNE | TC | TXE) != 0
            || (self.isr & ORE != 0 && self.cr1 & RXNE != 0)
            || (self.isr & PE != 0 && self.cr1 & PEIE != 0)
    }

    pub fn read(&mut self, register: Register) -> Result<u32, Refusal> {
        Ok(match register.name {
            "isr" => {
                self.isr | u32::from(self.enabled(TE)) << 21 | u32::from(self.enabled(RE)) << 22
            }
            "cr1" => self.cr1,
            "rdr" => {
                self.isr &= !RXNE;
                self.rdr
            }
            "cr2" => self.cr2,
            "cr3" => self.cr3,
            "brr" => self.brr,
            "presc" => self.presc,
            _ => return Err(Refusal::Register),
        })
    }

    pub fn write(&mut self, now: Picos, register: Register, value: u32) -> Result<(), Refusal> {
        match register.name {
            "tdr" => {
                self.tdr = value & 0x1FF;
                self.isr &= !(TXE | TC);
            }
            "icr" => self.isr &= !(value & (PE | FE | ORE | TC)),
            "cr1" => return self.write_cr1(now, value),
            "cr2" | "cr3" | "brr" | "presc" if self.cr1 & UE != 0 => {}
            "cr2" => self.cr2 = only(value, TWO_STOP_BITS)?,
            "cr3" => self.cr3 = only(value, DEM | DEP)?,
            "brr" => self.brr = value & 0xFFFF,
            "presc" => self.presc = value & 15,
            _ => return Err(Refusal::Register),
        }
        Ok(())
    }

    fn write_cr1(&mut self, now: Picos, value: u32) -> Result<(), Refusal> {
        let value = only(value, UE | RE | TE | RXNE | TC | TXE | PEIE | CR1_FROZEN)?;
        if value & UE != 0 && self.brr < 16 {
            return Err(Refusal::Misuse("the USART is enabled with a divider below 16"));
        }
        let frozen = if self.cr1 & UE != 0 { CR1_FROZEN } else { 0 };
        let could_send = self.enabled(TE);
        self.cr1 = value & !frozen | self.cr1 & frozen;
        match self.format() {
            None => {
                // Disabling cuts off whatever is under way.
                (self.isr, self.phase, self.transmitter) =
                    (TC | TXE, Phase::Idle, Transmitter::IDLE);
            }
            Some(format) if self.enabled(TE) && !could_send && self.phase == Phase::Idle => {
                self.phase = Phase::Preamble(now + format.character());
            }
            Some(_) => {}
        }
        Ok(())
    }
}
