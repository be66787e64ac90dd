//! The scan itself, and programs that mean harm.

use super::*;
use crate::host::{Character, Instant};
use crate::razumdom::{Ddl04r, Razumdom128};
use crate::testing::SECOND;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

const GOTO: i16 = 10;
const CALL: i16 = 11;
const RETURN: &[i16] = &[12];

/// MATH IR `address` ++.
const fn count(address: i16) -> [i16; 6] {
    [1, IR, address, 0, 0, 2]
}

fn run(program: &[&[i16]]) -> Bench<Ddl04r> {
    running(program)
}

#[test]
fn a_pass_takes_a_millisecond_and_a_jump_past_the_end_ends_it() {
    let mut bench = run(&[&count(0), &[GOTO, 78], &count(1)]);
    bench.wait(SECOND);
    let counts = bench.read(4, 0, 2).unwrap();
    assert!(matches!(counts[..], [1000..1020, 0]), "{counts:?}");
}

#[test]
fn calls_nest_and_a_return_without_one_goes_on() {
    let append = |digit| [1, IR, 0, CONST, digit, 9];
    let shift: &[i16] = &[1, IR, 0, IR, 0, 6, CONST, 10];
    let main: [&[i16]; 5] = [RETURN, &[CALL, 5], shift, &append(3), &[GOTO, 4]];
    let routines: [&[i16]; 6] = [&[CALL, 9], shift, &append(2), RETURN, &append(1), RETURN];
    assert_eq!(run(&[&main[..], &routines].concat()).user(0), 123);
}

#[test]
fn the_stack_keeps_the_newest_78_addresses() {
    let descend: &[i16] = &[5, 1, CONST, 1, 200, 3];
    let mut bench = run(&[descend, &[CALL, 0], &count(0), RETURN, &[GOTO, 4]]);
    bench.wait(SECOND);
    assert_eq!(bench.user(0), 78);
}

#[test]
fn a_new_type_from_the_master_starts_the_program_over() {
    let mut bench = run(&[&count(0), &[GOTO, 1]]);
    bench.write(122, 9).unwrap();
    assert_eq!(bench.user(0), 1);
    bench.write(200, 99).unwrap();
    assert_eq!(bench.user(0), 2);
}

#[test]
fn a_program_can_write_a_slot_into_being() {
    let mut bench = run(&[&[1, HR, 140, CONST, 1], &[], &[0, IR, 0, CONST, 7]]);
    assert_eq!(bench.user(0), 7);
}

#[test]
fn a_settled_program_sleeps_and_an_empty_one_has_no_deadline_of_its_own() {
    let mut bench = run(&[&[CALL, 2], &[GOTO, 0], &[1, IR, 0, DI, 3], RETURN]);
    assert_eq!(bench.deadline, Some(Instant(SECOND)));
    [100, 120, 140, 160].into_iter().for_each(|address| bench.write(address, 21).unwrap());
    assert_eq!(bench.deadline, Some(Instant(3600 * SECOND)));
}

#[test]
fn a_loop_that_never_reaches_slot_0_sleeps_too_and_still_sees_its_input() {
    let mut bench = run(&[&count(0), &[1, IR, 1, DI, 3], &[GOTO, 1]]);
    bench.wait(10 * MS);
    assert_eq!(bench.deadline, Some(Instant(SECOND)));
    bench.set_input("di3", 1);
    assert_eq!(bench.read(4, 0, 2).unwrap(), [1, 1]);
}

#[test]
fn a_pass_that_leaves_an_address_for_the_next_has_not_settled() {
    let mut bench = run(&[RETURN, &[CALL, 0], &[1, HR, 5, CONST, 1]]);
    bench.wait(5 * MS);
    assert_eq!(bench.board.pwm_duty[0], 1);
}

#[test]
fn a_slice_holds_one_float() {
    let add_float: [&[i16]; 2] = [&[2, IR, 1, CONST, 500, 1], &[1, HR, 5, 0, 0, 2]];
    let mut bench = run(&add_float.repeat(39));
    bench.wait(100 * MS);
    assert!((90..=100).contains(&bench.board.pwm_duty[0]));
}

#[test]
fn a_program_cannot_save_restart_or_leave_the_bus() {
    let writes = [(0, 9), (1, 1), (92, 1), (5678, 1), (14, 0), (5, -1), (6, 2000)];
    let slots = writes.map(|(address, value)| [1, HR, address, CONST, value]);
    let mut bench = run(&slots.each_ref().map(|slot| &slot[..]));
    bench.wait(SECOND);
    assert_eq!([0, 1, 92, 14, 5, 6].map(|address| bench.holding(address)), [1, 0, 0, 100, 0, 1023]);
}

/// Mostly words that mean something, because uniform ones would all be NOPs.
fn word() -> impl Strategy<Value = i16> {
    let telling = [-32768, -1, 32767, 13, 23, 40, 44, 92, 99, 100, 120, 5678, 9010, 9020, 9022];
    prop_oneof![8 => 0..7i16, 2 => 0..30i16, 2 => prop::sample::select(telling.to_vec()), 1 => 0..2700i16, 1 => any::<i16>()]
}

fn program(slots: usize) -> impl Strategy<Value = Vec<Vec<i16>>> {
    let slot = (0..30i16, prop::array::uniform12(word()))
        .prop_map(|(kind, rest)| [&[kind], &rest[..]].concat());
    prop::collection::vec(slot, 1..=slots)
}

fn still_answers<F: Firmware>(program: &[Vec<i16>]) {
    let mut bench = running::<F>(&program.iter().map(Vec::as_slice).collect::<Vec<_>>());
    let erases = bench.board.erases;
    for input in F::INPUTS {
        bench.press(input.name, 120);
        // The bench gives up after 50 ms, and refuses a deadline that is not in the future.
        assert_eq!(bench.holding(0), 1);
    }
    bench.now += 3000 * SECOND;
    bench.poll();
    assert_eq!((bench.holding(0), bench.board.erases), (1, erases));
}

/// The first user registers and the levels after 2 s, with polls at deadlines or at every millisecond.
fn outcome<F: Firmware>(program: &[Vec<i16>], restless: bool) -> [Vec<u16>; 2] {
    let mut bench = running::<F>(&program.iter().map(Vec::as_slice).collect::<Vec<_>>());
    for millisecond in 1..2000 {
        bench.now += MS;
        let input = &mut bench.board.inputs[millisecond / 400];
        let moved = std::mem::replace(input, (millisecond % 400 < 350).into()) != *input;
        if restless || moved || bench.deadline <= Some(Instant(bench.now)) {
            bench.poll();
        }
    }
    [bench.read(4, 0, 125).unwrap(), bench.read(3, 0, 125).unwrap()]
}

fn survives<F: Firmware>(requests: &[(u8, i16, Vec<i16>)], noise: &[u8]) {
    let mut bench = Bench::<F>::new();
    for (function, address, words) in requests {
        let data: Vec<u8> = words.iter().flat_map(|word| word.to_be_bytes()).collect();
        let counts = [0, words.len() as u8, data.len() as u8];
        let rest = if *function == 16 { [&counts[..], &data].concat() } else { data[..2].into() };
        // Holding 0 and 1 would move the device, as they should.
        let start = (*address as u16).max(2).to_be_bytes();
        assert!(bench.exchange(&[&[1, *function], &start[..], &rest].concat()).is_some());
    }
    bench.send(noise.iter().map(|&byte| Character::Byte(byte)));
    bench.wait(SECOND);
    assert_eq!(bench.holding(0), 1);
}

proptest! {
    #![proptest_config(ProptestConfig {
        rng_seed: RngSeed::Fixed(4),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn no_program_crashes_or_silences_the_ddl04r(program in prop_oneof![program(6), program(78)]) {
        still_answers::<Ddl04r>(&program);
    }

    #[test]
    fn no_program_crashes_or_silences_the_128(program in prop_oneof![program(6), program(128)]) {
        still_answers::<Razumdom128>(&program);
    }

    #[test]
    fn sleeping_changes_no_result(mut program in program(12)) {
        // FLOAT spreads a pass over several slices, whose phase does depend on the polls.
        program.iter_mut().filter(|slot| slot[0] == 2).for_each(|slot| slot[0] = 1);
        prop_assert_eq!(outcome::<Ddl04r>(&program, false), outcome::<Ddl04r>(&program, true));
        prop_assert_eq!(outcome::<Razumdom128>(&program, false), outcome::<Razumdom128>(&program, true));
    }

    #[test]
    fn no_request_or_noise_crashes_or_silences_either(
        requests in prop::collection::vec((prop_oneof![1..7u8, Just(16)], word(), prop::collection::vec(word(), 1..30)), 0..20),
        noise in prop::collection::vec(any::<u8>(), 0..300),
    ) {
        survives::<Ddl04r>(&requests, &noise);
        survives::<Razumdom128>(&requests, &noise);
    }
}
