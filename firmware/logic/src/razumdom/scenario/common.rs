//! The instructions that both manuals define alike, and the parts that others are made of.

use super::{Cpu, Operand, Slot};
use crate::razumdom::edition::Edition;

/// GOTO R1.
pub fn go_to<E: Edition>(cpu: &mut Cpu<E>, r: &Slot) {
    cpu.go_to(r[1]);
}

/// CALL R1.
pub fn call<E: Edition>(cpu: &mut Cpu<E>, r: &Slot) {
    cpu.call(r[1]);
}

/// RETURN. With an empty stack it goes on to the next slot.
pub fn return_from_call<E: Edition>(cpu: &mut Cpu<E>, _: &Slot) {
    cpu.return_from_call();
}

/// TIMER: when timer R1 is at 0, it is loaded from R2.3, and R4.5 = R6.7 or a jump to R5.
pub fn timer<E: Edition>(cpu: &mut Cpu<E>, r: &Slot) {
    if cpu.registers.timer(r[1]) == Some(0) {
        cpu.copy(Operand::Timer(r[1]), r.operand(2));
        match r.operand(4) {
            Operand::Jump(slot) => cpu.go_to(slot),
            output => cpu.copy(output, r.operand(6)),
        }
    }
}

/// The condition `R1.2 R3 R4.5`.
pub fn condition<E: Edition>(cpu: &mut Cpu<E>, r: &Slot) -> bool {
    compare(cpu.read(r.operand(1)), r[3], cpu.read(r.operand(4)))
}

pub fn compare(a: i16, function: u16, b: i16) -> bool {
    match function {
        0 => a == b,
        1 => a != b,
        2 => a > b,
        3 => a < b,
        4 => a >= b,
        5 => a <= b,
        6 => a == 0,
        7 => a != 0 && b != 0,
        8 => a != 0 || b != 0,
        _ => false,
    }
}

/// A Schmitt trigger. Gives its new state at the moment when it switches.
pub fn threshold<E: Edition>(
    cpu: &mut Cpu<E>,
    input: Operand,
    limit: Operand,
    hysteresis: i16,
) -> Option<bool> {
    let (input, limit) = (i32::from(cpu.read(input)), i32::from(cpu.read(limit)));
    let high = &mut cpu.memo().was;
    let switches = if *high { input < limit - i32::from(hysteresis) } else { input > limit };
    *high ^= switches;
    switches.then_some(*high)
}

/// A flip-flop. Gives its new state, true at first, each time that `input` reaches `limit`.
pub fn toggle<E: Edition>(cpu: &mut Cpu<E>, input: Operand, limit: i16) -> Option<bool> {
    let pressed = cpu.read(input) >= limit;
    let memo = cpu.memo();
    let switches = memo.rises(pressed);
    memo.odd ^= switches;
    switches.then_some(memo.odd)
}

/// What a button has done.
pub enum Press {
    /// Released before the hold time.
    Short,
    /// Just reached the hold time. The stopwatch now counts from that moment.
    Long,
    /// Still down after that.
    Held,
}

pub fn press<E: Edition>(cpu: &mut Cpu<E>, input: Operand, hold_millis: u32) -> Option<Press> {
    let down = cpu.read(input) != 0;
    if cpu.memo().rises(down) {
        cpu.memo().busy = true;
        cpu.start_watch();
    }
    match (down, cpu.memo().busy) {
        (false, _) => core::mem::take(&mut cpu.memo().busy).then_some(Press::Short),
        (true, false) => Some(Press::Held),
        (true, true) => cpu.watch_reached(hold_millis).then(|| {
            let memo = cpu.memo();
            (memo.busy, memo.since) = (false, memo.since.wrapping_add(hold_millis));
            Press::Long
        }),
    }
}

/// A zero divisor counts as 1.
pub fn divisor(value: i16) -> i16 {
    if value == 0 { 1 } else { value }
}

pub fn shift_left(value: i16, count: i16) -> i16 {
    value.unbounded_shl((count as u16).into())
}

pub fn shift_right(value: i16, count: i16) -> i16 {
    value.unbounded_shr((count as u16).into())
}
