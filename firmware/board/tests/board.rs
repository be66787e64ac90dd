//! The board layer, tested on the chip. Needs no wiring: outputs are read back from their own pins.
//!
//! The flash tests erase the settings.

#![no_std]
#![no_main]

use embassy_stm32::pac::{GPIOA, GPIOB, GPIOC, gpio::Gpio};
use modrig_board::Hardware;
use modrig_firmware::host::{Input, Instant, Parity, Port};

const INPUTS: &[Input] = &[Input { name: "dial", default: 7 }, Input { name: "heat", default: -3 }];
const OUTPUTS: [(Gpio, usize); 4] = [(GPIOA, 6), (GPIOA, 7), (GPIOB, 0), (GPIOB, 1)];
const DE: (Gpio, usize) = (GPIOA, 12);

fn high((port, pin): (Gpio, usize)) -> bool {
    port.idr().read().0 >> pin & 1 == 1
}

fn pause(board: &mut Hardware, micros: u64) {
    let deadline = Instant(board.clock.now().0 + micros);
    board.clock.sleep(deadline, || false);
}

/// When `pin` is next at `level`.
fn wait_for(board: &mut Hardware, pin: (Gpio, usize), level: bool) -> u64 {
    while high(pin) != level {}
    board.clock.now().0
}

/// The period and the high time of an output, in microseconds.
fn measure(board: &mut Hardware, pin: (Gpio, usize)) -> (u64, u64) {
    wait_for(board, pin, false);
    let [rise, fall, next] = [true, false, true].map(|level| wait_for(board, pin, level));
    (next - rise, fall - rise)
}

/// Sends `length` characters, does `meanwhile`, and says for how long the driver was on.
fn time_frame(board: &mut Hardware, length: usize, meanwhile: fn(&mut Hardware)) -> u64 {
    board.serial.transmit(&[0x55; 513][..length]);
    let start = wait_for(board, DE, true);
    meanwhile(board);
    wait_for(board, DE, false) - start
}

fn port(baud: u32, data_bits: u8, parity: Parity, stop_bits: u8) -> Port {
    Port { baud, data_bits, parity, stop_bits }
}

#[embedded_test::tests(default_timeout = 60)]
mod tests {
    use super::*;
    use embassy_stm32::pac::TIM2;
    use modrig_board::inputs;
    use modrig_firmware::host::{Board, FULL_DUTY, Flash, FlashError, PAGE_SIZE, PAGES};

    #[init]
    fn init() -> Hardware {
        Hardware::take(INPUTS)
    }

    #[test]
    fn sleep_ends_at_its_deadline_even_when_the_counter_wraps(mut board: Hardware) {
        TIM2.cnt().write_value(u32::MAX - 500);
        let start = board.clock.now();
        pause(&mut board, 2000);
        assert!((2000..2030).contains(&(board.clock.now().0 - start.0)));
    }

    #[test]
    fn a_deadline_in_the_past_does_not_sleep(mut board: Hardware) {
        pause(&mut board, 100);
        let start = board.clock.now();
        board.clock.sleep(Instant(start.0 - 1), || false);
        assert!(board.clock.now().0 - start.0 < 20);
    }

    #[test]
    fn each_output_has_its_own_duty_and_keeps_it_at_a_new_frequency(mut board: Hardware) {
        let duties = [100, 300, 512, 900];
        for (output, duty) in duties.into_iter().enumerate() {
            board.set_pwm_duty(output, duty);
        }
        for hertz in [4000, 733, 100] {
            board.set_pwm_frequency(hertz);
            pause(&mut board, 2000);
            let expected = 1_000_000 / u64::from(hertz);
            for (pin, duty) in OUTPUTS.into_iter().zip(duties) {
                let (period, on) = measure(&mut board, pin);
                assert!(period.abs_diff(expected) <= 3);
                assert!(on.abs_diff(expected * u64::from(duty) / 1023) <= 3);
            }
        }
    }

    #[test]
    fn a_period_at_one_hertz_takes_a_second(mut board: Hardware) {
        board.set_pwm_duty(0, 1);
        pause(&mut board, 1000);
        board.set_pwm_frequency(1);
        pause(&mut board, 300);
        let fall = wait_for(&mut board, OUTPUTS[0], false);
        pause(&mut board, 990_000);
        wait_for(&mut board, OUTPUTS[0], true);
        assert!((wait_for(&mut board, OUTPUTS[0], false) - fall).abs_diff(1_000_000) < 50);
    }

    #[test]
    fn no_duty_and_full_duty_have_no_pulses(mut board: Hardware) {
        board.set_pwm_frequency(733);
        board.set_pwm_duty(1, FULL_DUTY);
        pause(&mut board, 2000);
        assert!((0..50_000).all(|_| !high(OUTPUTS[0]) && high(OUTPUTS[1])));
    }

    #[test]
    fn each_relay_has_its_own_pin(mut board: Hardware) {
        for closed in (0..10).map(|relay| 1 << relay).chain([0x3FF, 0]) {
            board.set_relays(closed);
            pause(&mut board, 5);
            assert_eq!(GPIOC.idr().read().0 & 0x3FF, u32::from(closed));
        }
    }

    #[test]
    fn the_driver_is_on_for_the_whole_frame_in_every_format(mut board: Hardware) {
        for (port, bits) in [
            (port(600, 8, Parity::None, 1), 10),
            (port(9600, 8, Parity::None, 2), 11),
            (port(19200, 8, Parity::Even, 1), 11),
            (port(38400, 7, Parity::Odd, 1), 10),
            (port(57600, 7, Parity::None, 1), 9),
            (port(115_200, 8, Parity::Odd, 2), 12),
        ] {
            board.set_port(port);
            let bit = 1_000_000 / u64::from(port.baud);
            pause(&mut board, 13 * bit);
            let frame = 4 * bits * 1_000_000 / u64::from(port.baud);
            assert!((frame..frame + bit / 4 + 12).contains(&time_frame(&mut board, 4, |_| {})));
        }
    }

    #[test]
    fn new_settings_wait_for_the_frame_in_transmission(mut board: Hardware) {
        board.set_port(port(100_000, 8, Parity::None, 1));
        let slow_down = |board: &mut Hardware| board.set_port(port(50_000, 8, Parity::None, 1));
        assert!(time_frame(&mut board, 20, slow_down).abs_diff(2000) < 150);
        assert!(time_frame(&mut board, 20, |_| {}).abs_diff(4000) < 250);
    }

    #[test]
    fn an_erase_leaves_no_gap_in_a_frame(mut board: Hardware) {
        board.set_port(port(100_000, 8, Parity::None, 1));
        let took = time_frame(&mut board, 513, |board| board.erase(0).unwrap());
        assert!(took.abs_diff(51_300) < 150);
    }

    #[test]
    fn the_clock_runs_through_an_erase(mut board: Hardware) {
        let start = board.clock.now();
        board.erase(0).unwrap();
        assert!((15_000..41_000).contains(&(board.clock.now().0 - start.0)));
    }

    #[test]
    fn a_word_is_programmed_once_between_erases(mut board: Hardware) {
        let (last, mut word) = (PAGES * PAGE_SIZE - 8, [0; 8]);
        board.erase(PAGES - 1).unwrap();
        board.program(last, *b"settings").unwrap();
        assert_eq!(board.program(last, *b"replaced"), Err(FlashError));
        board.read(last, &mut word).unwrap();
        assert_eq!(&word, b"settings");
        board.erase(PAGES - 1).unwrap();
        board.read(last, &mut word).unwrap();
        assert_eq!(word, [0xFF; 8]);
    }

    #[test]
    fn flash_outside_the_settings_is_refused(mut board: Hardware) {
        assert_eq!(board.erase(PAGES), Err(FlashError));
        assert_eq!(board.program(PAGES * PAGE_SIZE, [0; 8]), Err(FlashError));
        assert_eq!(board.program(4, [0; 8]), Err(FlashError));
        assert_eq!(board.read(PAGES * PAGE_SIZE - 1, &mut [0; 2]), Err(FlashError));
    }

    #[test]
    fn an_input_has_its_default_without_both_magic_and_flag(board: Hardware) {
        for (magic, flag, expected) in [(0x4D52_4931, 1, -40), (0x4D52_4931, 2, -3), (0, 1, -3)] {
            let block = [magic, 0, 0, 99, flag, (-40_i32).cast_unsigned()];
            // SAFETY: the documented block, which holds only atomics.
            unsafe { (0x2000_0000 as *mut [u32; 6]).write_volatile(block) };
            assert_eq!([board.input(0), board.input(1)], [7, expected]);
        }
    }

    #[test]
    fn input_names_are_one_terminated_string() {
        assert_eq!(&inputs::names::<{ inputs::names_size(INPUTS) }>(INPUTS), b"dial heat\0");
        assert_eq!(&inputs::names::<{ inputs::names_size(&[]) }>(&[]), b"\0");
    }

    #[test]
    fn the_button_is_up_and_the_unique_id_is_not_blank(board: Hardware) {
        assert!(!board.button());
        assert!(![[0; 12], [0xFF; 12]].contains(&board.unique_id()));
    }
}
