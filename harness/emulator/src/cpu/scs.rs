//! The core's system control space: the NVIC, and the registers of the SCB that an image needs.

use crate::chip::{Refusal, only};
use rp2040_emu::{bus::ppb::Ppb, core::Nvic};

const ISER: u32 = 0xE000_E100;
const ICER: u32 = 0xE000_E180;
const ISPR: u32 = 0xE000_E200;
const ICPR: u32 = 0xE000_E280;
const IPR: u32 = 0xE000_E400;
const IPR_END: u32 = IPR + 32;
const CPUID: u32 = 0xE000_ED00;
const VTOR: u32 = 0xE000_ED08;
const AIRCR: u32 = 0xE000_ED0C;
const SCR: u32 = 0xE000_ED10;

const VECTKEY: u32 = 0x05FA;
const SYSRESETREQ: u32 = 1 << 2;

#[derive(Default)]
pub(super) struct Scs {
    pub nvic: Nvic,
    pub ppb: Ppb,
    pub reset_requested: bool,
}

impl Scs {
    /// The core never lets one handler preempt another, which is right only if this holds.
    pub fn has_one_priority(&self) -> bool {
        let enabled = (0..32).filter(|interrupt| self.nvic.enabled >> interrupt & 1 == 1);
        let mut priorities = enabled.map(|interrupt| self.nvic.priority[interrupt]);
        priorities.next().is_none_or(|first| priorities.all(|other| other == first))
    }

    pub fn read(&self, address: u32) -> Result<u32, Refusal> {
        Ok(match address {
            ISER | ICER => self.nvic.enabled,
            ISPR | ICPR => self.nvic.pending,
            IPR..IPR_END => {
                u32::from_le_bytes(self.nvic.priority.as_chunks().0[(address - IPR) as usize / 4])
            }
            CPUID | VTOR | AIRCR => self.ppb.read32(address),
            SCR => 0,
            _ => return Err(Refusal::Register),
        })
    }

    pub fn write(&mut self, address: u32, value: u32) -> Result<(), Refusal> {
        match address {
            ISER => self.nvic.enabled |= value,
            ICER => self.nvic.enabled &= !value,
            ISPR => self.nvic.pending |= value,
            ICPR => self.nvic.pending &= !value,
            IPR..IPR_END => {
                self.nvic.priority.as_chunks_mut().0[(address - IPR) as usize / 4] =
                    (value & 0xC0C0_C0C0).to_le_bytes();
            }
            VTOR => self.ppb.vtor = value & !0xFF,
            AIRCR => self.reset_requested |= value >> 16 == VECTKEY && value & SYSRESETREQ != 0,
            SCR => _ = only(value, 0)?,
            _ => return Err(Refusal::Register),
        }
        Ok(())
    }
}
