//! The dimmers as a master sees them. Expected values are worked out from the manuals.

mod ddl04r;
mod dimmer;
mod engine;
mod razumdom128;

use crate::Firmware;
use crate::testing::{Bench, MS};

const CONST: i16 = 0;
const COIL: i16 = 1;
const DI: i16 = 2;
const HR: i16 = 3;
const IR: i16 = 4;
const TIMER: i16 = 5;
const PC: i16 = 6;

/// A spare register of slot 70, for a program's input.
const KNOB: i16 = 1501;

/// A device that has just started with `program` in its slots, from slot 0 on.
fn running<F: Firmware>(program: &[&[i16]]) -> Bench<F> {
    let mut bench = Bench::<F>::new();
    // Straight into flash, so that no half of the program ever runs.
    let (words, stride) = if F::NAME == "ddl04r" { (78 * 13, 13) } else { (128 * 20, 20) };
    let mut saved = [&[1, 0, 1, 1, 1, 1, 100, 0, 0], &vec![0; words][..]].concat();
    for (slot, registers) in saved[9..].chunks_mut(stride).zip(program) {
        slot.iter_mut().zip(*registers).for_each(|(word, &value)| *word = value as u16);
    }
    let format = crate::storage::Format { name: F::NAME, version: 1 };
    crate::storage::Store::new(format).save(&mut bench.board, &saved).unwrap();
    bench.power_cycle();
    bench
}

impl<F: Firmware> Bench<F> {
    fn user(&mut self, address: u16) -> i16 {
        self.read(4, address, 1).unwrap()[0] as i16
    }

    fn coil(&mut self, coil: u16) -> bool {
        self.read(1, coil, 1).unwrap() == [1]
    }

    fn turn_knob(&mut self, value: i16) {
        self.write(KNOB as u16, value as u16).unwrap();
    }

    /// What a user register shows after each turn of the knob.
    fn responses<const N: usize>(&mut self, address: u16, turns: [i16; N]) -> [i16; N] {
        turns.map(|value| {
            self.turn_knob(value);
            self.user(address)
        })
    }

    /// Closes an input for `millis`, and waits a moment after it.
    fn press(&mut self, input: &str, millis: u64) {
        self.set_input(input, 1);
        self.wait(millis * MS);
        self.set_input(input, 0);
        self.wait(5 * MS);
    }
}
