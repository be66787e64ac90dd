use super::Re15;
use crate::host::{Parity, Port};
use crate::modbus::Mode;
use crate::testing::{Bench, SECOND};

const MINUTE: u64 = 60 * SECOND;
const STATUS: u16 = 4774;
const RUNNING: u16 = 1 << 11;

/// Program 2 at 20.0: up to 30.0 in two minutes with output 1, then three minutes with output 4.
fn started(runs: u16, blocking: u16, continues: u16) -> Bench<Re15> {
    let mut bench = Bench::new();
    bench.write_block(4102, &[runs, blocking, continues, 50, 300, 0x11, 0, 3, 0x08]).unwrap();
    bench.write_block(4021, &[1, 0, 0, 2, 2]).unwrap();
    bench
}

#[test]
fn the_manuals_example_frames_are_understood() {
    let mut bench = Bench::<Re15>::new();
    bench.set_input("mode", 1);
    for (unit, request, reply) in [
        (0x11, ":1103006B00037E\r\n", ":1183026A\r\n"),
        (0x11, ":11060087039EC1\r\n", ":11860267\r\n"),
        (0x11, ":11100087000204000A010245\r\n", ":1190025D\r\n"),
        (0x11, ":1111DE\r\n", ":1111046801000071\r\n"),
        (0x0A, ":0A0312B0000130\r\n", ":0A830271\r\n"),
        (0x0A, ":0A0312B0000139\r\n", ""),
    ] {
        bench.set_input("unit", unit);
        assert_eq!(bench.exchange_raw(request.as_bytes()).unwrap_or_default(), reply.as_bytes());
    }
}

#[test]
fn the_panel_sets_the_line_at_once() {
    let mut bench = Bench::<Re15>::new();
    let port =
        |baud, data_bits, parity, stop_bits| Some(Port { baud, data_bits, parity, stop_bits });
    bench.set_input("format", 5);
    assert_eq!(bench.board.port, port(9600, 8, Parity::None, 2));
    bench.set_input("mode", 1);
    bench.set_input("baud", 2400);
    assert_eq!(bench.board.port, port(2400, 7, Parity::Odd, 1));
    bench.expect("01 11", "");
    bench.mode = Mode::Ascii;
    assert_eq!(bench.read(3, 4659, 125).map(|words| words.len()), Ok(125));
}

#[test]
fn every_default_is_in_range_and_rewriting_it_spares_the_flash() {
    let mut bench = Bench::<Re15>::new();
    for address in 4000..=4783 {
        let value = bench.holding(address);
        let expected = if address == 4051 || address > 4773 { Err(2) } else { Ok(()) };
        assert_eq!(bench.write(address, value), expected, "{address}");
    }
    assert_eq!((bench.read(3, 3999, 2), bench.read(3, 4783, 2)), (Err(2), Err(2)));
    assert_eq!(bench.board.erases, 0);
    bench.wait(3 * SECOND);
    assert_eq!(bench.deadline, None);
}

#[test]
fn a_stream_of_writes_is_saved_once_a_second() {
    let mut bench = Bench::<Re15>::new();
    for value in 1..=100 {
        bench.write(4026, value).unwrap();
        bench.wait(SECOND / 20);
    }
    assert!((4..=7).contains(&bench.board.erases), "{}", bench.board.erases);
    bench.wait(SECOND);
    bench.power_cycle();
    assert_eq!(bench.holding(4026), 100);
}

#[test]
fn a_range_may_depend_on_another_register_even_in_the_same_block() {
    let mut bench = Bench::<Re15>::new();
    assert_eq!(bench.write_block(4006, &[500, 100]), Err(3));
    bench.write_block(4006, &[100, 2000]).unwrap();
    assert_eq!(
        [99, 100, 2000, 2001].map(|v| bench.write(4022, v)),
        [Err(3), Ok(()), Ok(()), Err(3)]
    );
    assert_eq!(bench.write(4772, 1000), Err(3));
    assert_eq!(bench.write_block(4771, &[1, 1000, 32]), Err(3));
    assert_eq!(bench.holding(4771), 0);
    bench.write_block(4771, &[1, 1000, 31]).unwrap();
    bench.wait(SECOND);
    bench.power_cycle();
    assert_eq!(bench.read(3, 4771, 3), Ok(vec![1, 1000, 31]));
}

#[test]
fn measurements_follow_the_decimal_point_the_offset_and_the_additional_input() {
    let mut bench = Bench::<Re15>::new();
    bench.set_input("main_input", 2345);
    bench.set_input("extra_input", -500);
    bench.write(4005, 2).unwrap();
    bench.write(4011, 3).unwrap();
    for (decimals, main, extra) in [(0, 25, -5i16), (1, 236, -50), (2, 2347, -500)] {
        bench.write(4004, decimals).unwrap();
        let expected = [decimals << 14, main, extra as u16, main + extra.unsigned_abs()];
        assert_eq!(bench.read(3, STATUS, 4).unwrap(), expected);
    }
    bench.write_block(4006, &[0, 2346, 0]).unwrap();
    assert_eq!(bench.holding(STATUS) & 0xF, 0b0110);
    bench.set_input("main_fault", 1);
    assert_eq!(bench.holding(STATUS) & 0xF, 0b0101);
}

#[test]
fn a_program_ramps_holds_repeats_and_ends() {
    let mut bench = started(2, 0, 0);
    for (minutes, setpoint, relays, progress) in [
        (1, 250, 0b0001, [0, 2, 1]),
        (1, 300, 0b1000, [1, 3, 1]),
        (3, 300, 0b1000, [0, 3, 0]),
        (3, 300, 0b0000, [2, 0, 0]),
    ] {
        assert_eq!(bench.holding(STATUS) & RUNNING, RUNNING);
        bench.wait(minutes * MINUTE);
        assert_eq!((bench.holding(4778), bench.board.relays), (setpoint, relays));
        assert_eq!(bench.holding(STATUS) >> 4 & 0xF, relays);
        assert_eq!(bench.read(3, 4781, 3).unwrap(), progress);
    }
    bench.wait(3 * SECOND);
    assert_eq!((bench.holding(4025), bench.deadline), (0, None));
}

#[test]
fn stop_keeps_the_place_and_start_goes_back() {
    let mut bench = started(1, 0, 0);
    for (command, setpoint) in [(1, 225), (0, 225), (1, 250), (2, 225)] {
        bench.write(4025, command).unwrap();
        bench.wait(30 * SECOND);
        assert_eq!((bench.holding(4025), bench.holding(4778)), (command.min(1), setpoint));
    }
}

#[test]
fn a_program_waits_while_the_deviation_is_too_large() {
    let mut bench = started(1, 20, 0);
    bench.wait(60 * MINUTE);
    assert_eq!((bench.holding(4778), bench.holding(STATUS) >> 11 & 3), (221, 3));
    bench.set_input("main_input", 2400);
    bench.wait(12 * SECOND);
    assert_eq!((bench.holding(4778), bench.holding(STATUS) >> 11 & 3), (231, 1));
}

#[test]
fn the_binary_input_holds_or_ends_a_program() {
    for (function, running) in [(4, 1), (3, 0)] {
        let mut bench = started(1, 0, 0);
        bench.write(4012, function).unwrap();
        bench.set_input("contact", 1);
        bench.wait(MINUTE);
        bench.set_input("contact", 0);
        assert_eq!((bench.holding(4778), bench.holding(4025)), (200, running));
    }
}

#[test]
fn after_a_power_cut_a_program_goes_on_only_if_it_is_set_to() {
    for (continues, setpoint) in [(0, 250), (1, 275)] {
        let mut bench = started(1, 0, continues);
        bench.wait(70 * SECOND);
        bench.power_cycle();
        bench.wait(30 * SECOND);
        assert_eq!((bench.holding(4025), bench.holding(4778)), (continues, setpoint));
    }
}

#[test]
fn the_longest_hold_ends_on_time_and_costs_few_erases() {
    let mut bench = started(1, 0, 1);
    bench.write_block(4105, &[0, 999, 1, 0, 0]).unwrap();
    bench.write(4025, 2).unwrap();
    bench.wait(999 * MINUTE - SECOND);
    assert_eq!(bench.board.relays, 1);
    bench.wait(SECOND);
    assert_eq!(bench.board.relays, 0);
    assert!(bench.board.erases < 70, "{}", bench.board.erases);
}

#[test]
fn soft_start_moves_the_constant_setpoint_at_its_rate() {
    let mut bench = Bench::<Re15>::new();
    bench.write_block(4022, &[150, 100]).unwrap();
    for (setpoint, moving) in [(100, 1), (150, 0)] {
        bench.wait(MINUTE);
        assert_eq!((bench.holding(4778), bench.holding(STATUS) >> 9 & 1), (setpoint, moving));
    }
}

#[test]
fn the_control_signal_obeys_the_tuning_the_panel_and_the_binary_input() {
    let mut bench = Bench::<Re15>::new();
    bench.write(4022, 230).unwrap();
    assert_eq!(bench.read(3, 4779, 2), Ok(vec![100, 0]));
    bench.wait(300 * SECOND);
    assert_eq!(bench.holding(4779), 200);
    bench.write(4026, 0).unwrap();
    assert_eq!(bench.holding(4779), 1000);
    bench.write(4037, 1).unwrap();
    assert_eq!(bench.read(3, 4779, 2), Ok(vec![0, 100]));
    bench.set_input("manual_output", 333);
    bench.set_input("contact", 1);
    for (function, signal, status) in [(2, 333, 0x6100), (1, 0, 0x6000)] {
        bench.write(4012, function).unwrap();
        assert_eq!((bench.holding(4779), bench.holding(STATUS)), (signal, status));
    }
}

#[test]
fn constant_control_stays_off_after_a_power_cut_if_it_is_set_to() {
    let mut bench = Bench::<Re15>::new();
    bench.write(4022, 900).unwrap();
    bench.write(4052, 0).unwrap();
    bench.wait(SECOND);
    bench.power_cycle();
    assert_eq!(bench.holding(4779), 0);
    bench.write(4025, 1).unwrap();
    assert_eq!(bench.holding(4779), 1000);
}
