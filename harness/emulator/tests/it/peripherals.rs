//! A timer, the USART and their pins work when set up right, and only then.

use crate::support::*;
use modrig_emulator::{Board, Format, MICROSECOND, MILLISECOND, Parity};

const TIM3_CR1: u32 = 0x4000_0400;
const TIM3_EGR: u32 = 0x4000_0414;
const TIM3_CCMR1: u32 = 0x4000_0418;
const TIM3_CCER: u32 = 0x4000_0420;
const TIM3_PSC: u32 = 0x4000_0428;
const TIM3_ARR: u32 = 0x4000_042C;
const TIM3_CCR1: u32 = 0x4000_0434;
const USART_CR1: u32 = 0x4001_3800;
const USART_CR3: u32 = 0x4001_3808;
const USART_BRR: u32 = 0x4001_380C;
const USART_ISR: u32 = 0x4001_381C;
const USART_RDR: u32 = 0x4001_3824;
const USART_TDR: u32 = 0x4001_3828;

/// 1 kHz at 25% on PA6.
const PWM: [(u32, u32); 11] = [
    (RCC_IOPENR, 1),
    (RCC_APBENR1, 2),
    (GPIOA_AFRL, 1 << 24),
    (GPIOA_MODER, 2 << 12),
    (TIM3_PSC, 15),
    (TIM3_ARR, 999),
    (TIM3_CCMR1, 0x68),
    (TIM3_CCR1, 250),
    (TIM3_CCER, 1),
    (TIM3_EGR, 1),
    (TIM3_CR1, 0x81),
];

/// 10000 baud 8E1 on PA9, PA10 and PA12, with the driver on for half a bit at each end.
const SERIAL: [(u32, u32); 8] = [
    (RCC_IOPENR, 1),
    (RCC_APBENR2, 1 << 14),
    (GPIOA_AFRH, 0x1_0110),
    (GPIOA_MODER, 0x0228_0000),
    (USART_BRR, 1600),
    (USART_CR3, 1 << 14),
    (USART_CR1, 0x0108_140C),
    (USART_CR1, 0x0108_140D),
];

/// A board set up by `setup`, but with other values for some registers.
fn board(setup: &[(u32, u32)], changes: &[(u32, u32)]) -> Board {
    let mut board = Board::default();
    for &(address, value) in setup {
        board.set(&[*changes
            .iter()
            .find(|change| change.0 == address)
            .unwrap_or(&(address, value))]);
    }
    board
}

fn micros(board: &mut Board, name: &str, millis: u64) -> Vec<u64> {
    board.edges(name, millis).iter().map(|at| at / MICROSECOND).collect()
}

fn serial(changes: &[(u32, u32)]) -> Board {
    let mut board = board(&SERIAL, changes);
    board.set_format(Format::new(10_000, 8, Parity::Even, 1));
    board.wait(2 * MILLISECOND);
    board
}

/// The error and data flags, and the data, after the master has sent `bytes`.
fn receive(board: &mut Board, bytes: &[u8]) -> (u32, u32) {
    board.send(bytes);
    board.wait(10 * MILLISECOND);
    (board.get(USART_ISR) & 0x2F, board.get(USART_RDR))
}

#[test]
fn pwm_reaches_its_pin() {
    assert_eq!(micros(&mut board(&PWM, &[]), "out1", 2), [250, 1000, 1250, 2000]);
}

#[test]
fn pwm_needs_both_clocks_the_right_function_and_an_enabled_channel() {
    let mistakes = [
        (RCC_APBENR1, 0),
        (RCC_IOPENR, 0),
        (GPIOA_AFRL, 2 << 24),
        (GPIOA_MODER, 0),
        (TIM3_CCER, 0),
    ];
    for mistake in mistakes {
        assert_eq!(board(&PWM, &[mistake]).edges("out1", 2), [], "{mistake:x?}");
    }
}

#[test]
fn a_timer_reads_zero_and_stands_still_without_its_clock() {
    let mut board = board(&PWM, &[]);
    board.set(&[(RCC_APBENR1, 0)]);
    assert_eq!((board.get(TIM3_ARR), board.edges("out1", 2)), (0, vec![]));
    board.set(&[(RCC_APBENR1, 2)]);
    assert_eq!((board.get(TIM3_ARR), micros(&mut board, "out1", 1)), (999, vec![250, 1000]));
}

#[test]
fn a_preloaded_compare_value_waits_for_the_update_and_a_plain_one_does_not() {
    for (ccmr, edges) in [(0x68, [250, 1000, 1500, 2000]), (0x60, [500, 1000, 1500, 2000])] {
        let mut board = board(&PWM, &[(TIM3_CCMR1, ccmr)]);
        board.set(&[(TIM3_CCR1, 500)]);
        assert_eq!(micros(&mut board, "out1", 2), edges);
    }
}

#[test]
fn a_new_prescaler_waits_for_the_update() {
    let mut board = board(&PWM, &[]);
    board.set(&[(TIM3_PSC, 31)]);
    assert_eq!(micros(&mut board, "out1", 3), [250, 1000, 1500, 3000]);
}

#[test]
fn a_character_takes_its_time_inside_driver_enable() {
    let mut board = serial(&[]);
    board.set(&[(USART_TDR, 0xA5)]);
    assert_eq!(micros(&mut board, "de", 2), [50 + 1100 + 50]);
    let heard = board.take_heard();
    assert_eq!((heard.len(), heard[0].data, heard[0].parity_error), (1, 0xA5, false));
}

#[test]
fn nothing_reaches_the_bus_without_clock_function_or_driver_enable() {
    for mistake in [(RCC_APBENR2, 0), (GPIOA_AFRH, 0x1_0120), (GPIOA_AFRH, 0x110), (USART_CR3, 0)] {
        let mut board = serial(&[mistake]);
        board.set(&[(USART_TDR, 0)]);
        board.wait(2 * MILLISECOND);
        assert_eq!(board.take_heard(), [], "{mistake:x?}");
    }
}

#[test]
fn the_parity_bit_is_received_above_the_data() {
    assert_eq!(receive(&mut serial(&[]), &[0x01]), (0x20, 0x101));
}

#[test]
fn the_receiver_hears_nothing_through_the_wrong_function() {
    assert_eq!(receive(&mut serial(&[(GPIOA_AFRH, 0x1_0210)]), &[0x01]).0, 0);
}

#[test]
fn a_character_that_is_not_read_in_time_overruns_and_the_first_is_kept() {
    assert_eq!(receive(&mut serial(&[]), &[0x03, 0x05]), (0x28, 0x03));
}

#[test]
fn another_parity_or_speed_raises_the_error_flags() {
    for (baud, parity, flags) in [(10_000, Parity::Odd, 0x21), (5000, Parity::Even, 0x22)] {
        let mut board = serial(&[]);
        board.set_format(Format::new(baud, 8, parity, 1));
        assert_eq!(receive(&mut board, &[0]).0, flags);
    }
}

#[test]
fn the_divider_and_the_format_are_frozen_while_the_usart_is_enabled() {
    let mut board = serial(&[]);
    board.set(&[(USART_BRR, 800), (USART_CR1, 0x0D)]);
    assert_eq!(board.device_format(), Some(Format::new(10_000, 8, Parity::Even, 1)));
}
