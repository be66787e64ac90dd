//! The memory map. Accesses are aligned, and of 1, 2 or 4 bytes.

use super::{
    Chip, RAM_SIZE, flash,
    map::{self, Register, Unit},
    refusal::Refusal,
};
use crate::time::NEVER;

const RAM_BASE: u32 = 0x2000_0000;
const PERIPHERALS: std::ops::Range<u32> = 0x4000_0000..0x6000_0000;
const AHB: u32 = 0x4002_0000;
/// What the factory writes: the unique id, and the size of flash in KiB.
const ENGINEERING_BYTES: [(u32, u32); 4] = [
    (0x1FFF_7590, 0x0031_004A),
    (0x1FFF_7594, 0x4D52_5001),
    (0x1FFF_7598, 0x2037_3147),
    (0x1FFF_75E0, 128),
];

/// An access that did not succeed.
#[derive(Debug)]
pub(crate) enum Trouble {
    /// Nothing is at this address: a bus fault, as on the chip.
    Fault,
    /// The model cannot say what the chip would do. With the name of the register.
    Refused(Box<(String, Refusal)>),
}

impl Trouble {
    pub fn refused(place: impl ToString, refusal: Refusal) -> Self {
        Self::Refused(Box::new((place.to_string(), refusal)))
    }
}

/// Flash is also mapped at 0, where the core looks for its vectors.
#[inline(always)]
fn flash_offset(address: u32) -> Option<usize> {
    Some((address & !flash::BASE) as usize).filter(|&offset| offset < flash::SIZE)
}

#[inline(always)]
fn ram_offset(address: u32) -> Option<usize> {
    Some(address.wrapping_sub(RAM_BASE) as usize).filter(|&offset| offset < RAM_SIZE)
}

#[inline(always)]
fn little_endian(memory: &[u8], offset: usize, size: usize) -> u32 {
    let mut bytes = [0; 4];
    bytes[..size].copy_from_slice(&memory[offset..offset + size]);
    u32::from_le_bytes(bytes)
}

impl Chip {
    /// The halfword of code at `address` and whether it is in flash, at no cost in time.
    #[inline(always)]
    pub fn code(&self, address: u32) -> Option<(u16, bool)> {
        match flash_offset(address) {
            Some(offset) => Some((little_endian(&*self.flash.cells.bytes, offset, 2) as u16, true)),
            None => Some((little_endian(&*self.ram, ram_offset(address)?, 2) as u16, false)),
        }
    }

    #[inline(always)]
    pub fn load(&mut self, address: u32, size: usize) -> Result<u32, Trouble> {
        if let Some(offset) = ram_offset(address) {
            Ok(little_endian(&*self.ram, offset, size))
        } else if let Some(offset) = flash_offset(address) {
            self.wait_for_flash();
            self.now += self.flash.wait_states() * self.period;
            self.nmi |= self.flash.check(offset);
            Ok(little_endian(&*self.flash.cells.bytes, offset, size))
        } else {
            let word = self.load_register(address & !3)?;
            Ok(word >> (address % 4 * 8) & u32::MAX >> (32 - 8 * size))
        }
    }

    /// Stores to RAM, and says whether `address` is there.
    #[inline(always)]
    pub fn store_to_ram(&mut self, address: u32, size: usize, value: u32) -> bool {
        let Some(offset) = ram_offset(address) else { return false };
        self.ram[offset..offset + size].copy_from_slice(&value.to_le_bytes()[..size]);
        true
    }

    /// Stores to anything but RAM.
    pub fn store(&mut self, address: u32, size: usize, value: u32) -> Result<(), Trouble> {
        if let Some(offset) = flash_offset(address) {
            self.wait_for_flash();
            self.change(|chip| chip.flash.store(chip.now, offset, size, value));
            return Ok(());
        }
        let (unit, register) = locate(address & !3)?;
        // The APB bridge makes a word of a narrow write by repeating it.
        let word = match size {
            4 => Ok(value),
            2 if address < AHB => Ok(value * 0x0001_0001),
            1 if address < AHB => Ok(value * 0x0101_0101),
            _ => Err(Refusal::Feature("a write of less than a word")),
        };
        word.and_then(|word| self.change(|chip| chip.write(unit, register, word)))
            .map_err(|refusal| Trouble::refused(register, refusal))
    }

    /// The bus stalls until an erase or a write has ended.
    #[inline(always)]
    fn wait_for_flash(&mut self) {
        if self.flash.done_at() != NEVER {
            self.now = self.now.max(self.flash.done_at());
            self.catch_up();
        }
    }

    fn load_register(&mut self, address: u32) -> Result<u32, Trouble> {
        if let Some(&(_, word)) = ENGINEERING_BYTES.iter().find(|&&(place, _)| place == address) {
            return Ok(word);
        }
        let (unit, register) = locate(address)?;
        self.catch_up();
        self.read(unit, register).map_err(|refusal| Trouble::refused(register, refusal))
    }

    fn read(&mut self, unit: Unit, register: Register) -> Result<u32, Refusal> {
        match unit {
            _ if !self.rcc.runs(unit) => Ok(0),
            Unit::Exti => self.exti.read(register),
            Unit::Flash => self.flash.read(register),
            Unit::Gpio(port) if register.name == "idr" => {
                self.timers.iter_mut().for_each(|timer| timer.advance(self.now));
                Ok(self.input_register(port))
            }
            Unit::Gpio(port) => self.gpio[port].read(register),
            Unit::Iwdg => self.iwdg.read(register),
            Unit::Rcc => self.rcc.read(register),
            Unit::Timer(index) => {
                self.timers[index].advance(self.now);
                self.timers[index].read(register)
            }
            // Reading the data takes back the interrupt.
            Unit::Usart if register.name == "rdr" => self.change(|chip| chip.usart.read(register)),
            Unit::Usart => self.usart.read(register),
            Unit::Dbgmcu | Unit::Pwr | Unit::Syscfg => self.system.read(unit, register),
        }
    }

    fn write(&mut self, unit: Unit, register: Register, value: u32) -> Result<(), Refusal> {
        match unit {
            _ if !self.rcc.runs(unit) => Ok(()),
            Unit::Exti => {
                self.exti.write(register, value)?;
                self.exti.rebase(self.exti_levels());
                Ok(())
            }
            Unit::Flash => {
                self.flash.write(self.now, register, value)?;
                self.check_speed()
            }
            Unit::Gpio(port) => self.gpio[port].write(register, value),
            Unit::Iwdg => self.iwdg.write(self.now, register, value),
            Unit::Rcc => {
                self.rcc.write(register, value)?;
                self.rcc.held_in_reset().into_iter().for_each(|unit| self.reset_unit(unit));
                self.distribute_clock();
                self.check_speed()
            }
            Unit::Timer(index) => self.timers[index].write(self.now, register, value),
            Unit::Usart => self.usart.write(self.now, register, value),
            Unit::Dbgmcu | Unit::Pwr | Unit::Syscfg => self.system.write(unit, register, value),
        }
    }

    fn check_speed(&self) -> Result<(), Refusal> {
        if self.rcc.hertz() > 64_000_000 {
            Err(Refusal::Misuse("the core runs above 64 MHz"))
        } else if self.rcc.hertz() > 24_000_000 * (self.flash.wait_states() + 1) {
            Err(Refusal::Misuse("flash has too few wait states for the core's clock"))
        } else {
            Ok(())
        }
    }
}

fn locate(address: u32) -> Result<(Unit, Register), Trouble> {
    match map::register(address) {
        Some(register @ Register { unit: Some(unit), .. }) => Ok((unit, register)),
        Some(register) => Err(Trouble::refused(register, Refusal::Register)),
        None if PERIPHERALS.contains(&address) || address >> 16 == 0x1FFF => {
            Err(Trouble::refused(format_args!("{address:#010x}"), Refusal::Register))
        }
        None => Err(Trouble::Fault),
    }
}
