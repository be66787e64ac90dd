//! Chapters 1 to 6 of the DDL04R manual, and where the 128-slot edition differs.

use crate::host::{Instant, Parity, Port};
use crate::razumdom::{Ddl04r, Razumdom128};
use crate::storage::{Format, Store};
use crate::testing::{Bench, MS, SECOND};

const HOUR: u64 = 3600 * SECOND;

fn ddl04r() -> Bench<Ddl04r> {
    Bench::new()
}

#[test]
fn a_new_device_has_the_manuals_defaults_and_sleeps_for_an_hour() {
    let mut bench = ddl04r();
    assert_eq!(bench.deadline, Some(Instant(HOUR)));
    assert_eq!(bench.read(3, 0, 15).unwrap(), [1, 0, 0, 0, 0, 0, 0, 0, 0, 100, 1, 1, 1, 1, 100]);
    assert_eq!(bench.read(4, 9002, 9).unwrap(), [0, 20, 1, 1, 1, 18, 0, 0, 0]);
    assert_eq!(bench.read(4, 9011, 2).unwrap(), [0x7465, 0x7374]);
    assert_eq!(bench.board.pwm_frequency, 100);
    assert_eq!(bench.board.erases, 0);
}

#[test]
fn each_range_takes_its_ends_and_refuses_one_step_beyond() {
    let mut bench = ddl04r();
    let clock = [
        (93, 1, 31),
        (94, 1, 7),
        (95, 1, 12),
        (96, 2018, 2118),
        (97, 0, 23),
        (98, 0, 59),
        (99, 0, 59),
    ];
    let others = [
        (0, 1, 247),
        (1, 0, 4),
        (4, -127, 127),
        (9, 0, 100),
        (10, 1, 1000),
        (13, 1, 1000),
        (14, 1, 4000),
    ];
    for (address, low, high) in clock.into_iter().chain(others) {
        for (good, bad) in [(low, low - 1), (high, high + 1i16)] {
            assert_eq!(bench.write(address, good as u16), Ok(()), "HR{address}");
            assert_eq!(bench.write(address, bad as u16), Err(3), "HR{address}");
            assert_eq!(bench.holding(address), good as u16);
        }
    }
}

#[test]
fn a_block_applies_its_good_values_and_clamps_a_level() {
    let mut bench = ddl04r();
    assert_eq!(bench.write_block(7, &[1024, 5, 101, 7]), Err(3));
    assert_eq!(bench.read(3, 7, 4).unwrap(), [1023, 5, 100, 7]);
}

#[test]
fn unused_registers_read_zero_and_unused_bits_do_not_exist() {
    let mut bench = ddl04r();
    for address in [2, 40, 113, 119, 1653, 1660, 65535] {
        bench.write(address, 9).unwrap();
        assert_eq!(bench.holding(address), 0);
    }
    assert_eq!(bench.read(4, 65535, 1).unwrap(), [0]);
    assert_eq!(bench.read(1, 4, 2), Err(2));
    assert_eq!(bench.read(2, 8, 2), Err(2));
    bench.expect("01 0F 0004 0002 01 03", "01 8F 02");
    assert_eq!(bench.holding(8), 0);
}

#[test]
fn coils_switch_levels_and_inputs_follow_the_rig() {
    let mut bench = ddl04r();
    bench.expect("01 0F 0000 0005 01 13", "01 0F 0000 0005");
    bench.write(6, 1).unwrap();
    assert_eq!(bench.read(3, 5, 4).unwrap(), [1023, 1, 0, 1023]);
    assert_eq!(bench.read(1, 0, 5).unwrap(), [0, 1, 1, 0, 1]);
    bench.set_input("di8", 1);
    bench.set_button(true);
    assert_eq!(bench.read(2, 7, 2).unwrap(), [0, 1]);
    assert_eq!(bench.read(4, 9019, 1).unwrap(), [1]);
}

#[test]
fn an_output_ramps_to_its_share_of_the_master_level() {
    let mut bench = ddl04r();
    bench.write(11, 10).unwrap();
    bench.write(6, 1023).unwrap();
    bench.wait(10_225 * MS);
    assert_eq!(bench.board.pwm_duty, [0, 1022, 0, 0]);
    bench.wait(5 * MS);
    assert_eq!(bench.board.pwm_duty[1], 1023);
    bench.write(9, 50).unwrap();
    bench.wait(SECOND);
    assert_eq!(bench.board.pwm_duty[1], 923);
    bench.wait(5 * SECOND);
    assert_eq!(bench.read(4, 9022, 2).unwrap(), [0, 511]);
}

#[test]
fn a_ramp_catches_up_after_a_late_poll_and_does_not_jump_when_made_faster() {
    let mut bench = ddl04r();
    bench.write(10, 1000).unwrap();
    bench.write(5, 1023).unwrap();
    bench.now += 3500 * MS;
    bench.poll();
    assert_eq!(bench.board.pwm_duty[0], 3);
    bench.write(10, 1).unwrap();
    bench.wait(10 * MS);
    assert_eq!(bench.board.pwm_duty[0], 13);
}

#[test]
fn address_and_port_apply_at_the_restart_that_follows_the_reply() {
    let mut bench = ddl04r();
    bench.expect("00 06 0000 0011", "");
    assert_eq!(bench.write(1, 0x0600), Err(3));
    bench.write(1, 0x0504).unwrap();
    assert_eq!(bench.board.port.unwrap().baud, 9600);
    bench.write(5678, 0).unwrap();
    let port = Port { baud: 115_200, data_bits: 8, parity: Parity::Odd, stop_bits: 1 };
    assert_eq!(bench.board.port, Some(port));
    bench.expect("01 03 0000 0001", "");
    bench.expect("11 03 0000 0001", "11 03 02 0011");
}

#[test]
fn the_button_resets_the_settings_for_good_and_keeps_the_slots() {
    let mut bench = ddl04r();
    for (address, value) in [(14, 500), (101, 7), (1, 0x0201), (0, 9)] {
        bench.write(address, value).unwrap();
    }
    for held in [true, false] {
        bench.board.button = held;
        bench.power_cycle();
        assert_eq!([0, 1, 14, 101].map(|address| bench.holding(address)), [1, 0, 100, 7]);
    }
}

#[test]
fn settings_are_kept_by_hr92_and_levels_never_are() {
    let mut bench = ddl04r();
    for (address, value) in [(5, 9), (9, 9), (14, 9), (1652, 9), (92, 77), (10, 9)] {
        bench.write(address, value).unwrap();
    }
    bench.power_cycle();
    assert_eq!(
        [5, 9, 14, 1652, 92, 10].map(|address| bench.holding(address)),
        [0, 100, 9, 9, 1, 1]
    );
}

#[test]
fn the_hourly_save_happens_only_after_a_change() {
    let mut bench = ddl04r();
    bench.write(14, 100).unwrap();
    bench.wait(HOUR);
    bench.write(14, 200).unwrap();
    assert_eq!(bench.holding(92), 0);
    bench.wait(3 * HOUR);
    assert_eq!(bench.read(4, 9021, 1).unwrap(), [4]);
    bench.power_cycle();
    assert_eq!((bench.holding(14), bench.holding(92)), (200, 1));
}

#[test]
fn version_1_of_the_saved_words_stays_as_it_is() {
    let mut words = [0; 9 + 78 * 13];
    words[..9].copy_from_slice(&[1, 2, 10, 11, 12, 13, 14, 4, 92]);
    words[9 + 13 + 12] = 132;
    let mut bench = ddl04r();
    Store::new(Format { name: "ddl04r", version: 1 }).save(&mut bench.board, &words).unwrap();
    bench.power_cycle();
    assert_eq!(bench.board.port.unwrap().baud, 38_400);
    for address in [4, 10, 11, 12, 13, 14, 92, 132] {
        assert_eq!(bench.holding(address), address);
    }
}

#[test]
fn the_clock_is_set_by_its_last_register_and_runs_into_a_leap_day() {
    let mut bench = ddl04r();
    bench.write_block(93, &[28, 5, 2, 20, 23, 59]).unwrap();
    assert_eq!(bench.read(4, 9004, 4).unwrap(), [1, 1, 1, 18]);
    bench.write(99, 58).unwrap();
    bench.wait(2 * SECOND);
    assert_eq!(bench.read(4, 9004, 7).unwrap(), [29, 6, 2, 20, 0, 0, 0]);
}

#[test]
fn a_positive_trim_makes_the_clock_faster() {
    for (trim, time) in [(100i16, [1, 0, 36]), (-100, [0, 59, 24])] {
        let mut bench = ddl04r();
        bench.write(4, trim as u16).unwrap();
        bench.wait(HOUR);
        assert_eq!(bench.read(4, 9008, 3).unwrap(), time);
    }
}

#[test]
fn the_random_number_varies() {
    let mut bench = ddl04r();
    let drawn: std::collections::BTreeSet<_> = (0..20).map(|_| bench.read(4, 9020, 1)).collect();
    assert!(drawn.len() > 15);
}

#[test]
fn the_128_slot_edition_has_its_own_map() {
    let mut bench = Bench::<Razumdom128>::new();
    bench.write_block(40, &[0, 0, 0, 10, 50]).unwrap();
    bench.write_coil(23, true).unwrap();
    assert_eq!(bench.write_coil(24, true), Err(2));
    assert_eq!(bench.read(1, 22, 2).unwrap(), [0, 1]);
    assert_eq!(bench.board.pwm_duty, [0, 0, 0, 5]);
    bench.write_block(2658, &[1, 2, 3]).unwrap();
    assert_eq!(bench.read(3, 2658, 3).unwrap(), [1, 2, 0]);
}

#[test]
fn the_128_slot_edition_saves_a_run_of_writes_once_and_unasked() {
    let mut bench = Bench::<Razumdom128>::new();
    (1..=10).for_each(|value| bench.write(119, value).unwrap());
    bench.wait(300 * MS);
    bench.power_cycle();
    assert_eq!((bench.holding(119), bench.holding(92)), (10, 1));

    bench.write(119, 11).unwrap();
    bench.write(5678, 1).unwrap();
    assert_eq!(bench.holding(119), 11, "a restart does not lose the change");

    for value in 0..11 {
        bench.write(119, value).unwrap();
        bench.wait(200 * MS);
    }
    assert_eq!(bench.holding(92), 3, "a busy master cannot put the save off for ever");
}
