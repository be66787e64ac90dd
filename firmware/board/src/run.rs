//! The main loop: hand the device its characters, poll it, sleep.

use crate::{Hardware, hardware::WATCHDOG_MICROS};
use core::mem::MaybeUninit;
use modrig_firmware::host::{Firmware, Instant};

/// The probe raises no interrupt when it sets an input, so a device with inputs is polled.
const INPUT_POLL_MICROS: u64 = 8_000;

/// Runs device `F` for ever, with its state in `home`.
pub fn run<F: Firmware>(home: &mut MaybeUninit<F>) -> ! {
    let mut board = Hardware::take(F::INPUTS);
    let device = home.write(F::boot(&mut board));
    let longest_sleep = match F::INPUTS {
        [] => u64::from(WATCHDOG_MICROS / 2),
        _ => INPUT_POLL_MICROS,
    };
    loop {
        board.watchdog.pet();
        board.serial.settle();
        board.button.forget();
        let now = board.clock.now();
        while let Some((at, character)) = board.serial.take(now) {
            device.receive(at, character);
        }
        let deadline = device.poll(now, &mut board);
        if board.restart_wanted {
            board.serial.flush();
            cortex_m::peripheral::SCB::sys_reset();
        }
        let latest = Instant(now.0 + longest_sleep);
        let Hardware { clock, serial, button, .. } = &mut board;
        clock.sleep(deadline.map_or(latest, |deadline| deadline.min(latest)), || {
            serial.needs_attention() || button.moved()
        });
    }
}
