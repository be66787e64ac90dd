//! The instructions of the 128-slot manual.

use super::*;
use crate::razumdom::Razumdom128;
use crate::testing::SECOND;

/// MOV IR 101 = the knob.
const KNOB_TO_IR: &[i16] = &[12, IR, 101, HR, KNOB];

fn run(program: &[&[i16]]) -> Bench<Razumdom128> {
    running(program)
}

/// The result of one instruction on a register that holds 100.
fn compute(instruction: i16, rest: &[i16]) -> i16 {
    let instruction = [&[instruction, IR, 100, CONST], rest].concat();
    run(&[&[12, IR, 100, CONST, 100], &instruction, &[15, 2]]).user(100)
}

#[test]
fn form_multiplies_first_and_never_divides_by_zero() {
    for (x, formula, k, n, b, result) in [
        (3000, 0, 20, 30, -200, 1800),
        (7, 0, 3, 0, 1, 22),
        (4, 1, 1000, 10, 5, 30),
        (0, 1, 1000, 10, 5, 105),
        (-3000, 2, 20, 30, -300, -2200),
        (-32768, 2, -32768, 3, -32768, -21846),
        (1, 3, 1, 1, 1, 100),
    ] {
        assert_eq!(compute(1, &[x, formula, k, n, b]), result, "formula {formula} of {x}");
    }
}

#[test]
fn math_and_bits_have_their_own_numbers() {
    let all = |instruction| {
        [0, 1, 2, 3, 4, 5, 6, 7].map(|operation| compute(instruction, &[14, operation, CONST, 3]))
    };
    assert_eq!(all(10), [17, 11, 42, 4, 2, 114, 86, 100]);
    assert_eq!(all(11), [-15, 2, 15, 13, 112, 1, 100, 100]);
}

#[test]
fn thrs_and_nthrs_drive_a_register_and_a_coil_once() {
    for (instruction, expected) in [(2, [0, 1, 1, 0, 1]), (3, [0, 0, 0, 1, 0])] {
        let mut bench = run(&[KNOB_TO_IR, &[instruction, 101, CONST, 10, 2, IR, 227, 6]]);
        assert_eq!(bench.responses(227, [10, 11, 8, 7, 11]), expected);
        let on = bench.coil(6);
        assert_eq!(on, instruction == 2);
        bench.write_coil(6, !on).unwrap();
        assert_eq!(bench.coil(6), !on);
    }
}

#[test]
fn trg_toggles_a_register_and_a_coil() {
    let mut bench = run(&[&[4, HR, KNOB, 2, IR, 100, 6]]);
    assert_eq!(bench.responses(100, [1, 2, 0, 2, 0, 3]), [0, 1, 1, 0, 0, 1]);
    assert!(bench.coil(6));
}

#[test]
fn equ_follows_its_input_but_does_not_hold_a_coil() {
    let mut bench = run(&[&[5, HR, KNOB, 1, HR, KNOB + 1, 6], &[5, HR, KNOB, 0, COIL, 7, 0]]);
    assert_eq!((bench.holding(1502), bench.coil(6), bench.coil(7)), (1, true, false));
    bench.turn_knob(2);
    assert_eq!((bench.holding(1502), bench.coil(6), bench.coil(7)), (0xFFFF, true, true));
    bench.expect("01 0F 0006 0002 01 00", "01 0F 0006 0002");
    assert_eq!((bench.coil(6), bench.coil(7)), (false, false));
    bench.write(1502, 9).unwrap();
    assert_eq!(bench.holding(1502), 0xFFFF);
}

#[test]
fn the_manuals_ifg_example_runs_for_ever_with_every_comparison() {
    let truth = [
        [0, 0, 1, 0],
        [1, 1, 0, 1],
        [0, 0, 0, 1],
        [1, 1, 0, 0],
        [0, 0, 1, 1],
        [1, 1, 1, 0],
        [0, 1, 0, 0],
        [1, 0, 1, 1],
        [1, 1, 1, 1],
        [0, 0, 0, 0],
    ];
    for (function, expected) in (0..).zip(truth) {
        let condition = [13, HR, KNOB, function, CONST, 5, 3];
        let mut bench =
            run(&[&condition, &[12, IR, 100, CONST, 0], &[15, 4], &[12, IR, 100, CONST, 1]]);
        bench.wait(SECOND);
        assert_eq!(bench.responses(100, [-6, 0, 5, 6]), expected, "function {function}");
    }
}

#[test]
fn ife_assigns_or_jumps_once_for_each_edge() {
    let mut bench = run(&[&[14, HR, KNOB, 8, CONST, 0, IR, 100, HR, KNOB]]);
    assert_eq!(bench.responses(100, [0, 3, 4, 0, 5]), [0, 3, 3, 3, 5]);
    let mut bench =
        run(&[&[14, HR, KNOB, 1, CONST, 0, PC, 2], &[15, 0], &[10, IR, 100, CONST, 1, 5]]);
    assert_eq!(bench.responses(100, [0, 3, 4, 0, 5]), [0, 1, 1, 1, 2]);
}

#[test]
fn timer_can_jump() {
    let mut bench = run(&[&[6, 0, CONST, 5, PC, 2], &[15, 0], &[10, IR, 100, CONST, 1, 5]]);
    bench.wait(2200 * MS);
    assert_eq!(bench.user(100), 5);
}

#[test]
fn the_manuals_four_buttons_switch_and_dim_their_channels() {
    let slots = [0, 1, 2, 3].map(|channel| [21, DI, channel, channel, 5, 1000]);
    let mut bench = run(&slots.each_ref().map(|slot| &slot[..]));
    for (input, millis, duties) in [
        ("di0", 200, [1023, 0, 0, 0]),
        ("di3", 3002, [1023, 0, 0, 400]),
        ("di3", 1502, [1023, 0, 0, 300]),
        ("di0", 990, [0, 0, 0, 300]),
        ("di1", 9000, [0, 1023, 0, 300]),
        ("di1", 9000, [0, 0, 0, 300]),
    ] {
        bench.press(input, millis);
        bench.wait(1100 * MS);
        assert_eq!(bench.board.pwm_duty, duties);
    }
}

#[test]
fn smooth_moves_a_level_to_its_limit_while_its_input_matches() {
    let mut bench = run(&[KNOB_TO_IR, &[29, 101, 1, 41, 0, 300, 10], &[29, 101, 2, 41, 1, 50, 20]]);
    for (input, millis, level) in
        [(1, 1005, 100), (1, 5000, 300), (2, 1005, 250), (0, 1000, 250), (2, 9000, 50)]
    {
        bench.turn_knob(input);
        bench.wait(millis * MS);
        assert_eq!(bench.board.pwm_duty[1], level);
    }
}

#[test]
fn programs_write_only_the_user_registers() {
    let slots = [99, 100, 227, 228].map(|address| [12, IR, address, CONST, 7]);
    let mut bench = run(&slots.each_ref().map(|slot| &slot[..]));
    assert_eq!([99, 100, 227, 228].map(|address| bench.user(address)), [0, 7, 7, 0]);
}
