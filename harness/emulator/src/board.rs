//! The board as seen from the bench: a supply, a button, a line, pins to watch and a debug port.

use crate::{
    chip::{Chip, FLASH_BASE, FLASH_SIZE, ResetCause, Stop},
    cpu::{Cpu, Exit},
    time::{MILLISECOND, Picos},
    uart::{Format, Received},
    wiring::Levels,
};
use std::fmt;

/// Something that the chip survives and that its owner would want to know.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Notice {
    /// The watchdog reset the chip.
    Watchdog,
    /// The instruction at this address faulted. A panic in the reference firmware ends in one.
    HardFault(u32),
}

impl fmt::Display for Notice {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Watchdog => f.write_str("the watchdog reset the chip"),
            Self::HardFault(pc) => write!(f, "hard fault at {pc:#010x}"),
        }
    }
}

/// The board, with the master's adapter on its line. Time passes only in [`Self::run_until`].
pub struct Board {
    cpu: Cpu,
    reset_held: bool,
    notices: Vec<Notice>,
}

impl Default for Board {
    /// A powered board with erased flash.
    fn default() -> Self {
        let mut board = Self { cpu: Cpu::new(Chip::new()), reset_held: false, notices: Vec::new() };
        board.set_power(true);
        board
    }
}

impl Board {
    /// A board that starts with `contents` at `address` for each part given, or `None` if a part
    /// lies outside flash.
    pub fn programmed<'a>(parts: impl IntoIterator<Item = (u32, &'a [u8])>) -> Option<Self> {
        let mut board = Self::default();
        let flash: &mut [u8; FLASH_SIZE] = &mut board.cpu.chip_mut().flash.cells.bytes;
        for (address, contents) in parts {
            let rest = flash.get_mut(address.checked_sub(FLASH_BASE)? as usize..)?;
            rest.get_mut(..contents.len())?.copy_from_slice(contents);
        }
        board.cpu.reset(ResetCause::Power);
        Some(board)
    }

    /// The board's time.
    pub fn now(&self) -> Picos {
        self.chip().now
    }

    /// Runs the board to `until`, or to the end of the instruction that is then under way.
    pub fn run_until(&mut self, until: Picos) -> Result<(), Stop> {
        loop {
            self.cpu.chip_mut().catch_up();
            if self.now() >= self.chip().watchdog_bites_at() {
                self.notices.push(Notice::Watchdog);
                self.cpu.reset(ResetCause::Watchdog);
            }
            if self.now() >= until {
                return Ok(());
            }
            if self.stopped() {
                self.cpu.chip_mut().now = until.min(self.chip().next_event);
                continue;
            }
            match self.cpu.run(until.min(self.chip().watchdog_bites_at())) {
                Some(Exit::ResetRequested) => self.cpu.reset(ResetCause::Software),
                Some(Exit::HardFault(pc)) => self.notices.push(Notice::HardFault(pc)),
                Some(Exit::Stop(stop)) => return Err(stop),
                None => {}
            }
        }
    }

    /// Switches the supply. A cut empties RAM and tears what flash was writing.
    pub fn set_power(&mut self, on: bool) {
        if on != self.chip().powered {
            self.cpu.reset(ResetCause::Power);
            self.cpu.chip_mut().change(|chip| chip.powered = on);
        }
    }

    /// Holds or releases the button.
    pub fn set_button(&mut self, held: bool) {
        self.cpu.chip_mut().change(|chip| chip.button_held = held);
    }

    /// Sets the master's format for what it hears, and sends, from now on.
    pub fn set_format(&mut self, format: Format) {
        self.cpu.chip_mut().adapter.format = format;
    }

    /// The format that the device has set its USART to, if that is running.
    pub fn device_format(&self) -> Option<Format> {
        self.chip().usart_format()
    }

    /// Has the master send `bytes`, straight after any that it is still sending.
    pub fn send(&mut self, bytes: &[u8]) {
        self.cpu.chip_mut().change(|chip| chip.adapter.send(bytes));
    }

    /// What the master has heard since the last call.
    pub fn take_heard(&mut self) -> Vec<Received> {
        std::mem::take(&mut self.cpu.chip_mut().adapter.heard)
    }

    /// Starts or stops recording the signals. A recording opens with their present levels.
    pub fn set_recording(&mut self, on: bool) {
        self.cpu.chip_mut().change(|chip| {
            chip.levels = chip.signals();
            chip.trace = on.then(|| vec![(chip.now, chip.levels)]);
        });
    }

    /// The changes recorded since the last call, each with the levels from then on.
    pub fn take_recording(&mut self) -> Vec<(Picos, Levels)> {
        self.cpu.chip_mut().trace.as_mut().map(std::mem::take).unwrap_or_default()
    }

    /// What has gone wrong since the last call.
    pub fn take_notices(&mut self) -> Vec<Notice> {
        std::mem::take(&mut self.notices)
    }

    /// Reads a word as a debugger would; `None` is a bus error.
    pub fn peek(&mut self, address: u32) -> Option<u32> {
        self.cpu.debug_read(address & !3, 4)
    }

    /// Writes a word as a debugger would; `None` is a bus error.
    pub fn poke(&mut self, address: u32, value: u32) -> Option<()> {
        self.cpu.debug_write(address & !3, 4, value)
    }

    pub(crate) fn cpu(&mut self) -> &mut Cpu {
        &mut self.cpu
    }

    pub(crate) fn chip(&self) -> &Chip {
        self.cpu.chip()
    }

    /// Drives the reset pin.
    pub(crate) fn hold_reset(&mut self, held: bool) {
        if held || self.reset_held {
            self.cpu.reset(ResetCause::Pin);
        }
        self.reset_held = held;
    }

    fn stopped(&self) -> bool {
        self.reset_held || !self.chip().powered
    }

    /// Whether the line has been silent for well over the gap between frames, at either end's speed.
    pub(crate) fn between_frames(&self) -> bool {
        let adapter = &self.chip().adapter;
        let character =
            adapter.format.character().max(self.device_format().map_or(0, Format::character));
        adapter.silence(self.now()) >= (8 * character).max(4 * MILLISECOND)
    }

    /// Whether the core has nothing to do.
    pub(crate) fn asleep(&self) -> bool {
        self.stopped() || (self.cpu.idle() && self.chip().interrupts == 0)
    }

    /// Until when the board will need no work and give no reply, if left alone.
    pub(crate) fn dormant_until(&self) -> Picos {
        if self.asleep() { self.chip().next_wake() } else { self.now() }
    }
}
