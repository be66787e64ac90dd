//! What a debugger reaches: halting, stepping, core registers, breakpoints and all of memory
//! (ARMv6-M Architecture Reference Manual, part C).

use super::Cpu;
use crate::chip::ResetCause;

const DWT_CTRL: u32 = 0xE000_1000;
const BP_CTRL: u32 = 0xE000_2000;
const BP_COMP: u32 = 0xE000_2008;
const BP_COMP_END: u32 = BP_COMP + 4 * BREAKPOINTS as u32;
const DFSR: u32 = 0xE000_ED30;
const DHCSR: u32 = 0xE000_EDF0;
const DCRSR: u32 = 0xE000_EDF4;
const DCRDR: u32 = 0xE000_EDF8;
const DEMCR: u32 = 0xE000_EDFC;
const BREAKPOINTS: usize = 4;

const DBGKEY: u32 = 0xA05F;
const C_DEBUGEN: u32 = 1;
const C_HALT: u32 = 1 << 1;
const C_STEP: u32 = 1 << 2;
const S_REGRDY: u32 = 1 << 16;
const VC_CORERESET: u32 = 1;
const VC_HARDERR: u32 = 1 << 10;
const REGWNR: u32 = 1 << 16;

/// Why the core halted, as flags of DFSR.
#[derive(Clone, Copy)]
enum Halt {
    Request = 1,
    Breakpoint = 2,
    VectorCatch = 8,
}

#[derive(Default)]
pub(super) struct Debug {
    pub halted: bool,
    control: u32,
    dfsr: u32,
    demcr: u32,
    dcrdr: u32,
    was_reset: bool,
    breakpoints_on: bool,
    breakpoints: [u32; BREAKPOINTS],
}

impl Debug {
    /// Halts if a debugger has enabled that, and says whether it has.
    fn halt(&mut self, why: Halt) -> bool {
        if self.control & C_DEBUGEN != 0 {
            self.halted = true;
            self.control |= C_HALT;
            self.dfsr |= why as u32;
        }
        self.halted
    }

    pub fn on_reset(&mut self, cause: ResetCause) {
        if cause == ResetCause::Power {
            *self = Self::default();
        }
        (self.halted, self.was_reset) = (false, true);
        self.control &= C_DEBUGEN;
        if self.demcr & VC_CORERESET != 0 {
            self.halt(Halt::VectorCatch);
        }
    }

    pub fn on_hard_fault(&mut self) {
        if self.demcr & VC_HARDERR != 0 {
            self.halt(Halt::VectorCatch);
        }
    }

    /// Whether each instruction needs a look.
    pub fn watchful(&self) -> bool {
        self.control & C_STEP != 0 || self.breakpoints.iter().any(|comparator| comparator & 1 == 1)
    }

    /// Whether the core halts before the instruction at `pc`.
    pub fn breaks(&mut self, pc: u32, is_bkpt: bool) -> bool {
        let half = if pc & 2 == 0 { 1 << 30 } else { 1 << 31 };
        let matches = |comp: &u32| comp & half != 0 && comp & 0x1FFF_FFFD == pc & !3 | 1;
        let hit = is_bkpt || (self.breakpoints_on && self.breakpoints.iter().any(matches));
        hit && self.halt(Halt::Breakpoint)
    }

    /// Whether the core halts after an instruction.
    pub fn after_step(&mut self) -> bool {
        self.control & C_STEP != 0 && self.halt(Halt::Request)
    }
}

impl Cpu {
    /// A read by the debugger; `None` is a bus error.
    pub fn debug_read(&mut self, address: u32, size: usize) -> Option<u32> {
        let debug = &mut self.fabric.debug;
        Some(match address {
            DHCSR => {
                let states = [debug.halted, self.core.is_halted(), self.locked_up];
                let states = (17..).zip(states).map(|(bit, on)| u32::from(on) << bit).sum::<u32>();
                let was_reset = u32::from(std::mem::take(&mut debug.was_reset)) << 25;
                debug.control | S_REGRDY | states | was_reset
            }
            DCRDR => debug.dcrdr,
            DEMCR => debug.demcr,
            DFSR => debug.dfsr,
            BP_CTRL => (BREAKPOINTS as u32) << 4 | u32::from(debug.breakpoints_on),
            BP_COMP..BP_COMP_END => debug.breakpoints[(address - BP_COMP) as usize / 4],
            // No watchpoints.
            DWT_CTRL => 0,
            _ => return self.fabric.try_load(address, size).ok(),
        })
    }

    /// A write by the debugger; `None` is a bus error.
    pub fn debug_write(&mut self, address: u32, size: usize, value: u32) -> Option<()> {
        let debug = &mut self.fabric.debug;
        match address {
            DHCSR if value >> 16 == DBGKEY => self.control(value & 15),
            DHCSR => {}
            DCRSR => self.transfer_register(value),
            DCRDR => debug.dcrdr = value,
            DEMCR => debug.demcr = value,
            DFSR => debug.dfsr &= !value,
            BP_CTRL if value & 2 != 0 => debug.breakpoints_on = value & 1 == 1,
            BP_CTRL => {}
            BP_COMP..BP_COMP_END => debug.breakpoints[(address - BP_COMP) as usize / 4] = value,
            _ => {
                self.fabric.chip.code_changed = true;
                self.fabric.try_store(address, size, value).ok()?;
                if self.fabric.scs.reset_requested {
                    self.reset(ResetCause::Software);
                }
            }
        }
        Some(())
    }

    fn control(&mut self, control: u32) {
        let debug = &mut self.fabric.debug;
        debug.control = if control & C_DEBUGEN == 0 { 0 } else { control };
        if debug.control & C_HALT == 0 {
            debug.halted = false;
        } else if !debug.halted {
            debug.halt(Halt::Request);
        }
        if debug.halted {
            self.locked_up = false;
            self.core.wake();
        }
    }

    fn transfer_register(&mut self, request: u32) {
        if !self.fabric.debug.halted {
            return;
        }
        let (registers, data) = (&mut self.core.regs, &mut self.fabric.debug.dcrdr);
        registers.sync_sp_to_banked();
        let mut special = registers.control << 24 | registers.primask;
        let register = match request & 0x1F {
            13 if registers.active_sp_is_psp() => &mut registers.psp,
            13 | 17 => &mut registers.msp,
            number @ ..16 => &mut registers.r[number as usize],
            16 => &mut registers.xpsr,
            18 => &mut registers.psp,
            20 => &mut special,
            _ => &mut 0,
        };
        if request & REGWNR == 0 {
            *data = *register;
        } else {
            *register = *data;
        }
        (registers.control, registers.primask) = (special >> 24 & 3, special & 1);
        registers.r[15] &= !1;
        registers.sync_sp_from_banked();
    }
}
