//! What the two scenario engines share: operands, the scan over the slots, and a few instructions.
//!
//! An instruction is a function of a [`Cpu`] and its [`Slot`]. [`Engine::run`] does one slice of
//! bounded work each millisecond: a whole pass of an ordinary program, or part of a pass that loops
//! or computes with floats. After a [`Lap`] that changed nothing it sleeps until something can.
//!
//! Our choices where the manuals leave one:
//!
//! - An operand that does not exist reads 0 and ignores writes. An unknown operation does nothing,
//!   and an unknown comparison is false.
//! - A program cannot write HR0, HR1, HR92 or HR5678, so it cannot wear out the flash or take the
//!   device off the bus. What it writes is saved hourly. A negative level is 0.
//! - An output of type 6 jumps to the slot in its number field. Reaching slot 0 ends a pass.
//! - A slot forgets its edges and times when the master writes any of its code, or a program
//!   changes its type. When the master changes a type, the program starts over with an empty stack.
//! - An input is pressed while it is not 0, and a short press acts on release. TRG counts an input
//!   at or above its threshold as pressed.
//! - `>>` keeps the sign. A shift by a negative count, or by more than 15, shifts every bit out.

pub mod common;
mod cpu;

pub use cpu::{Cpu, Operand, Slot};

use super::clock::MILLISECOND;
use super::edition::Edition;
use super::registers::Registers;
use crate::host::Instant;

/// Carries out one slot.
pub type Instruction<E> = fn(&mut Cpu<E>, &Slot);

const MAX_SLOTS: usize = 128;
/// Slots in a slice: a whole pass, yet well under the millisecond between the steps of a ramp.
const SLICE: u32 = MAX_SLOTS as u32;
/// A lap of more slots than this has probably left its start for good, and another begins.
const LONGEST_LAP: u32 = 4 * SLICE;

/// What a slot remembers from pass to pass. Each instruction gives the fields its own meaning.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub struct Memo {
    /// The condition or the input at the last pass.
    pub was: bool,
    /// Something is in progress.
    pub busy: bool,
    /// Flips with each press or hold.
    pub odd: bool,
    /// The millisecond at which something began.
    pub since: u32,
    pub values: [i16; 3],
}

impl Memo {
    /// Whether `is` has just become true.
    pub fn rises(&mut self, is: bool) -> bool {
        !core::mem::replace(&mut self.was, is) && is
    }
}

/// Return addresses. When it is full, the oldest makes room.
struct Stack {
    entries: [u8; MAX_SLOTS],
    top: usize,
    depth: usize,
}

impl Stack {
    fn push(&mut self, slot: usize, capacity: usize) {
        self.top = (self.top + 1) % MAX_SLOTS;
        self.entries[self.top] = slot as u8;
        self.depth = capacity.min(self.depth + 1);
    }

    fn pop(&mut self) -> Option<usize> {
        self.depth = self.depth.checked_sub(1)?;
        let slot = self.entries[self.top];
        self.top = (self.top + MAX_SLOTS - 1) % MAX_SLOTS;
        Some(slot.into())
    }
}

/// A run from one slot round to the same slot: a pass, or a turn of a loop that never ends.
#[derive(Default)]
struct Lap {
    start: usize,
    length: u32,
    began_in_call: bool,
    met_return: bool,
    /// The earliest time that one of its instructions is waiting for.
    alarm: Option<Instant>,
}

pub struct Engine {
    /// The next slot.
    counter: usize,
    stack: Stack,
    memos: [Memo; MAX_SLOTS],
    /// One past the last instruction; none since a type has changed.
    end: Option<usize>,
    next_slice: Instant,
    lap: Lap,
}

impl Engine {
    pub fn new() -> Self {
        Self {
            counter: 0,
            stack: Stack { entries: [0; MAX_SLOTS], top: 0, depth: 0 },
            memos: [Memo::default(); MAX_SLOTS],
            end: None,
            next_slice: Instant(0),
            lap: Lap::default(),
        }
    }

    /// The master has written a register of the instruction in `slot`.
    pub fn edited(&mut self, slot: usize, new_type: bool) {
        self.memos[slot] = Memo::default();
        if new_type {
            (self.end, self.counter, self.stack.depth) = (None, 0, 0);
        }
    }

    /// Runs a slice if one is due, and says when the next is. Without a program there is none.
    pub fn run<E: Edition>(
        &mut self,
        now: Instant,
        registers: &mut Registers<E>,
    ) -> Option<Instant> {
        let is_used = |&slot: &usize| E::instruction(registers.settings.slot(slot)[0]).is_some();
        let find_end = || (0..E::SLOTS).rfind(is_used).map_or(0, |last| last + 1);
        if *self.end.get_or_insert_with(find_end) == 0 {
            return None;
        }
        if now < self.next_slice {
            return Some(self.next_slice);
        }
        self.next_slice = now.after(MILLISECOND);
        if self.counter == 0 || self.counter == self.lap.start || self.lap.length > LONGEST_LAP {
            self.begin_lap(registers);
        }
        Cpu::new(now, registers, self).run_slice();

        if !self.has_settled(registers) {
            return Some(self.next_slice);
        }
        let tick = registers.clock.next_change();
        Some(self.lap.alarm.map_or(tick, |alarm| alarm.min(tick)).max(self.next_slice))
    }

    fn begin_lap<E: Edition>(&mut self, registers: &mut Registers<E>) {
        registers.changed = false;
        self.lap =
            Lap { start: self.counter, began_in_call: self.stack.depth > 0, ..Lap::default() };
    }

    /// Whether a lap has just ended that the next one would only repeat.
    fn has_settled<E: Edition>(&self, registers: &Registers<E>) -> bool {
        let stack_matters = self.lap.met_return && (self.lap.began_in_call || self.stack.depth > 0);
        self.counter == self.lap.start && !registers.changed && !stack_matters
    }
}
