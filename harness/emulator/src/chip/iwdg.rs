//! The independent watchdog (RM0444 chapter 28), on a low-speed clock of exactly 32 kHz.

use super::{map::Register, refusal::Refusal};
use crate::time::{NEVER, Picos, SECOND};

const LSI_PERIOD: Picos = SECOND / 32_000;

const KEY_RELOAD: u32 = 0xAAAA;
const KEY_START: u32 = 0xCCCC;
const KEY_UNLOCK: u32 = 0x5555;

#[derive(Debug)]
pub(crate) struct Iwdg {
    unlocked: bool,
    pr: u32,
    rlr: u32,
    /// When it resets the chip.
    pub bites_at: Picos,
}

impl Iwdg {
    pub fn new() -> Self {
        Self { unlocked: false, pr: 0, rlr: 0xFFF, bites_at: NEVER }
    }

    pub fn read(&self, register: Register) -> Result<u32, Refusal> {
        match register.name {
            "pr" => Ok(self.pr),
            "rlr" => Ok(self.rlr),
            "kr" | "sr" => Ok(0),
            _ => Err(Refusal::Register),
        }
    }

    pub fn write(&mut self, now: Picos, register: Register, value: u32) -> Result<(), Refusal> {
        match register.name {
            "kr" => {
                let (key, running) = (value & 0xFFFF, self.bites_at != NEVER);
                self.unlocked = key == KEY_UNLOCK;
                let count = match key {
                    KEY_START if !running => 0xFFF,
                    KEY_RELOAD if running => self.rlr,
                    _ => return Ok(()),
                };
                self.bites_at = now + LSI_PERIOD * (4 << self.pr.min(6)) * u64::from(count + 1);
            }
            "pr" | "rlr" if !self.unlocked => {}
            "pr" => self.pr = value & 7,
            "rlr" => self.rlr = value & 0xFFF,
            _ => return Err(Refusal::Register),
        }
        Ok(())
    }
}
