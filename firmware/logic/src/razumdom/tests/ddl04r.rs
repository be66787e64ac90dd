//! The instructions of the DDL04R manual, chapter 7.

use super::*;
use crate::razumdom::Ddl04r;
use crate::testing::SECOND;

fn run(program: &[&[i16]]) -> Bench<Ddl04r> {
    running(program)
}

/// The result of one MATH or FLOAT on a register that holds 100.
fn compute(instruction: i16, a: i16, operation: i16, b: i16) -> i16 {
    let preset: &[i16] = &[1, IR, 0, CONST, 100];
    run(&[preset, &[instruction, IR, 0, CONST, a, operation, CONST, b], &[10, 2]]).user(0)
}

#[test]
fn math_has_24_operations() {
    let results = [
        -7, 6, 101, 99, -5, -9, -14, -3, -1, 93, 107, 0, -5, -5, -28, -2, -1, 49, 0, -7, -2, 2, 2,
        7, 100,
    ];
    for (operation, result) in (0..).zip(results) {
        assert_eq!(compute(1, -7, operation, 2), result, "operation {operation}");
    }
}

#[test]
fn math_wraps_and_survives_its_corner_cases() {
    for (a, operation, b, result) in [
        (32767, 4, 1, -32768),
        (300, 6, 300, 24464),
        (9, 7, 0, 9),
        (9, 8, 0, 0),
        (-32768, 7, -1, -32768),
        (-32768, 8, -1, 0),
        (6, 11, 3, 2),
        (6, 12, 3, 7),
        (6, 13, 3, 5),
        (1, 14, 16, 0),
        (1, 14, -1, 0),
        (-8, 15, 99, -1),
        (2, 17, 15, -32768),
        (2, 17, -1, 0),
        (-1, 17, -3, -1),
        (32767, 18, 0, 181),
        (32767, 20, 32765, 32766),
        (300, 22, 200, 200),
        (-32768, 23, 0, -32768),
    ] {
        assert_eq!(compute(1, a, operation, b), result, "{a} operation {operation} {b}");
    }
}

#[test]
fn float_works_in_thousandths() {
    let results =
        [2000, 479, 878, 546, 524, 1047, 464, 521, 1128, 462, 1649, -693, -301, 250, 707, 100];
    for (operation, result) in (0..).zip(results) {
        assert_eq!(compute(2, 500, operation, 2000), result, "operation {operation}");
    }
    assert_eq!(compute(2, 1571, 1, 0), 1000);
    assert_eq!(
        [compute(2, 9000, 10, 0), compute(2, 0, 11, 0), compute(2, -1, 14, 0)],
        [32767, -32768, 0]
    );
}

#[test]
fn the_manuals_loop_fills_an_array_that_a_pointer_reads() {
    let mut bench = run(&[
        &[],
        &[5, 35, CONST, 3, 7, 5],
        &[1, IR, 55, IR, 55, 4, CONST, 25],
        &[3, IR, IR, 35, IR, 55],
        &[10, 1],
        &[4, IR, HR, KNOB, IR, 999],
        &[10, 5],
    ]);
    assert_eq!(bench.read(4, 2, 7).unwrap(), [0, 25, 50, 75, 100, 125, 0]);
    assert_eq!(bench.responses(999, [4, 35, -1]), [50, 8, 0]);
}

#[test]
fn a_loop_can_be_empty_or_end_at_the_largest_number() {
    for (first, last, rounds) in [(2, 1, 0), (32766, 32767, 2)] {
        let mut bench =
            run(&[&[5, 1, CONST, first, last, 3], &[1, IR, 0, 0, 0, 2], &[10, 0], &[10, 3]]);
        assert_eq!(bench.user(0), rounds);
    }
}

#[test]
fn sel_picks_one_of_four() {
    let mut bench = run(&[&[6, IR, 0, HR, KNOB, CONST, 5, CONST, 6, HR, 14, IR, 9003]]);
    assert_eq!(bench.responses(0, [0, 1, 2, 3, 4, -1]), [5, 6, 100, 20, 20, 20]);
}

#[test]
fn if_acts_once_for_each_edge() {
    let mut bench = run(&[&[7, HR, KNOB, 2, CONST, 5, IR, 0, HR, KNOB]]);
    assert_eq!(bench.responses(0, [5, 6, 7, -9, 8]), [0, 6, 6, 6, 8]);
    bench.turn_knob(9);
    bench.write(112, 0).unwrap();
    assert_eq!(bench.user(0), 9, "a write to the slot clears its memory");
}

#[test]
fn ifand_needs_both_conditions_and_ifor_either() {
    let mut and = run(&[&[8, HR, KNOB, 2, 5, HR, KNOB, 3, 9, IR, 0, HR, KNOB]]);
    assert_eq!(and.responses(0, [5, 9, 6, 7, 9, 8]), [0, 0, 6, 6, 6, 8]);
    let mut or = run(&[&[9, HR, KNOB, 3, -5, HR, KNOB, 2, 5, IR, 0, HR, KNOB]]);
    assert_eq!(or.responses(0, [5, 6, -6, 0, -7]), [0, 6, 6, 6, -7]);
}

#[test]
fn a_jump_by_if_returns() {
    let mut bench = run(&[
        &[7, CONST, 1, 0, CONST, 1, PC, 3],
        &[1, IR, 1, IR, 0],
        &[10, 2],
        &[1, IR, 0, CONST, 4],
        &[12],
        &[10, 5],
    ]);
    assert_eq!(bench.user(1), 4);
}

#[test]
fn thrs_switches_above_the_threshold_and_back_below_the_hysteresis() {
    let turns = [10, 11, 8, 7, 10];
    let mut plain = run(&[&[13, IR, 0, HR, KNOB, CONST, 10, 2, 0]]);
    assert_eq!(plain.responses(0, turns), [0, 1, 1, 0, 0]);
    let mut inverse = run(&[&[13, IR, 0, HR, KNOB, CONST, 10, 2, 1]]);
    assert_eq!(inverse.responses(0, turns), [0, 0, 0, 1, 1]);
}

#[test]
fn trg_toggles_on_reaching_its_threshold() {
    let mut bench = run(&[&[14, IR, 0, HR, KNOB, 2]]);
    assert_eq!(bench.responses(0, [1, 2, 3, 1, 2, 0, 9]), [0, 1, 1, 1, 0, 0, 1]);
}

#[test]
fn kdo_flips_a_coil_on_a_short_press_and_writes_on_a_long_one() {
    for (kind, result) in [(HR, 0b0110), (13, 0b1000), (23, 0b1110)] {
        let mut bench = run(&[&[15, DI, 2, 1, kind, KNOB, 0b0110, 10]]);
        bench.turn_knob(0b1100);
        bench.press("di2", 990);
        assert_eq!((bench.coil(1), bench.holding(KNOB as u16)), (true, 0b1100));
        bench.press("di2", 1010);
        assert_eq!((bench.coil(1), bench.holding(KNOB as u16)), (true, result));
    }
}

#[test]
fn kdb_flips_one_coil_or_the_other() {
    let mut bench = run(&[&[16, DI, 0, 1, 2, 5]]);
    for (millis, coils) in [(100, [1, 0]), (3000, [1, 1]), (100, [0, 1]), (600, [0, 0])] {
        bench.press("di0", millis);
        assert_eq!(bench.read(1, 1, 2).unwrap(), coils);
    }
}

#[test]
fn timer_acts_at_zero_and_reloads() {
    let mut bench = run(&[
        &[17, 15, CONST, 10, IR, 1, IR, 0],
        &[1, IR, 0, IR, 1, 4, CONST, 1],
        &[1, IR, 2, TIMER, 15],
    ]);
    bench.wait(10 * SECOND + 350 * MS);
    assert_eq!(bench.read(4, 1, 2).unwrap(), [10, 7]);
}

#[test]
fn rtc_keeps_each_schedule() {
    // From Monday 1 January, for 15 days. The mask 0b100010 is Tuesday and Saturday.
    for (period, day, hours, count) in [
        (0, 0, 2, 0),
        (1, 2, 360, 1),
        (2, 0b100010, 360, 4),
        (3, 0, 50, 2),
        (4, 0, 5, 5),
        (5, 0, 2, 120),
    ] {
        let mut bench =
            run(&[&[18, period, day, 3, 40, 50, IR, 1, IR, 0], &[1, IR, 0, IR, 1, 4, CONST, 1]]);
        bench.wait(hours * 3600 * SECOND);
        assert_eq!(bench.user(1), count, "period {period}");
    }
    let mut bench = run(&[&[18, 1, 2, 3, 40, 50, HR, 5, CONST, 1]]);
    bench.wait((((24 + 3) * 60 + 40) * 60 + 50) * SECOND);
    assert_eq!(bench.board.pwm_duty[0], 0);
    bench.wait(MS);
    assert_eq!(bench.board.pwm_duty[0], 1);
}

#[test]
fn jal_runs_one_motor_at_a_time_for_its_time() {
    let mut bench = run(&[&[19, HR, KNOB, 30, 1, 2, 20]]);
    for (input, millis, coils) in
        [(29, 0, [0, 0]), (30, 1900, [1, 0]), (31, 100, [0, 0]), (0, 500, [0, 1]), (30, 0, [1, 0])]
    {
        bench.turn_knob(input);
        bench.wait(millis * MS);
        assert_eq!(bench.read(1, 1, 2).unwrap(), coils, "input {input}");
    }
}

#[test]
fn pid_follows_its_formulas_and_switches_in_proportion() {
    let mut bench =
        run(&[&[1, IR, 5, HR, KNOB], &[20, 1, 5, CONST, 10, 2, 1, 4, 2, 11, 12, 13, 14]]);
    assert_eq!(bench.read(4, 11, 4).unwrap(), [20, 20, 20, 60]);
    bench.turn_knob(4);
    for (millis, on) in [(1180, true), (1210, false), (2010, true), (2700, true), (2730, false)] {
        bench.wait(millis * MS - bench.now);
        assert_eq!(bench.coil(1), on, "at {millis} ms");
    }
    assert_eq!([11, 12, 13, 14].map(|address| bench.user(address)), [12, 32, -8, 36]);
}
