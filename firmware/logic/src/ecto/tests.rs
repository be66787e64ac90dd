use super::*;
use crate::Firmware;
use crate::testing::{Bench, MS, SECOND, hex};

fn at_unit<F: Firmware>(unit: u8) -> Bench<F> {
    let mut bench = Bench::new();
    bench.set_input("unit", unit.into());
    bench.unit = unit;
    bench
}

#[track_caller]
fn example<F: Firmware>(bench: &mut Bench<F>, request: &str, reply: &str) {
    assert_eq!(bench.exchange_raw(&hex(request)), Some(hex(reply)));
}

fn signed<F: Firmware>(bench: &mut Bench<F>, address: u16) -> i16 {
    bench.holding(address) as i16
}

#[test]
fn the_manuals_example_frames_are_answered_as_printed() {
    let mut sensor = at_unit::<Temperature>(1);
    sensor.set_input("uid", 0xA7E1A4);
    sensor.set_input("temperature", 304);
    example(&mut sensor, "00 46 80 42", "00 46 01 82 60");
    example(&mut sensor, "01 03 0000 0004 44 09", "01 03 08 00A7E1A4 0001 2201 AD D5");
    example(&mut sensor, "01 47 05 D3 F3", "05 47 05 92 32");
    sensor.expect("00 47 07", "07 47 07");
    example(&mut sensor, "07 04 0020 0001 30 66", "07 04 02 0130 30 B4");

    let mut relays = at_unit::<Relay10>(0x18);
    example(&mut relays, "18 10 0010 0001 02 0200 02 30", "18 10 0010 0001 02 05");
    assert_eq!(relays.board.relays, 0b10);
    example(&mut relays, "18 10 0021 0001 02 80C8 67 27", "18 10 0021 0001 53 CA");
    relays.wait(99 * SECOND);
    assert_eq!(relays.board.relays, 0b10);
    relays.wait(SECOND);
    assert_eq!((relays.board.relays, relays.deadline), (0, None));
}

#[test]
fn each_device_gives_its_type_and_channels_at_the_factory_address() {
    fn identity<F: Firmware>() -> u16 {
        let mut bench = Bench::<F>::new();
        bench.unit = 0xF0;
        let header = bench.read(3, 0, 4).unwrap();
        assert!((0x80..=0xFF).contains(&header[0]) && header[2] == 0xF0);
        assert_eq!(bench.write_block(2, &[5]), Err(2));
        header[3]
    }
    assert_eq!([identity::<Temperature>(), identity::<Humidity>()], [0x2201, 0x2301]);
    assert_eq!([identity::<Contact>(), identity::<Contact10>()], [0x5001, 0x590A]);
    assert_eq!([identity::<Relay2>(), identity::<Relay10>()], [0xC002, 0xC10A]);
    assert_eq!([identity::<BoilerV1>(), identity::<OpenTherm>()], [0x1101, 0x1401]);
    assert_eq!([identity::<Ebus>(), identity::<Navien>()], [0x1501, 0x1601]);
}

#[test]
fn only_an_assignable_address_is_taken_and_it_survives_a_power_cut() {
    let mut bench = Bench::<Humidity>::new();
    bench.expect("F0 47 00", "F0 C7 03");
    bench.expect("F0 47 21", "F0 C7 03");
    bench.expect("00 47 21", "");
    bench.expect("00 46 01", "");
    bench.expect("F0 47 20", "20 47 20");
    bench.power_cycle();
    bench.expect("F0 03 0002 0001", "");
    bench.expect("00 46", "00 46 20");
}

#[test]
fn channels_1_to_8_are_the_high_byte() {
    let mut bench = at_unit::<Contact10>(1);
    bench.set_input("contact2", 1);
    bench.set_input("contact9", 1);
    assert_eq!(bench.read(4, 0x10, 1), Ok(vec![0x0201]));
    let mut bench = at_unit::<Relay2>(1);
    bench.write_block(0x10, &[0xFEFF]).unwrap();
    assert_eq!((bench.board.relays, bench.holding(0x10), bench.board.erases), (0b10, 0x0200, 0));
}

#[test]
fn a_timer_counts_down_without_its_state_bit_and_then_inverts_the_relay() {
    let mut bench = at_unit::<Relay2>(1);
    assert_eq!(bench.write_block(0x20, &[0x8001; 3]), Err(2));
    bench.write_block(0x20, &[0xFFFF, 4]).unwrap();
    assert_eq!((bench.board.relays, bench.read(3, 0x20, 2)), (0b01, Ok(vec![0x7FFF, 4])));
    bench.wait(1700 * MS);
    assert_eq!((bench.board.relays, bench.holding(0x21)), (0b01, 1));
    bench.wait(300 * MS);
    assert_eq!((bench.board.relays, bench.holding(0x21)), (0b11, 0));
    bench.write_block(0x20, &[0x8000]).unwrap();
    assert_eq!((bench.board.relays, bench.deadline), (0b11, None));
}

#[test]
fn boiler_values_are_unknown_until_they_have_been_read() {
    let mut bench = at_unit::<Ebus>(1);
    bench.set_input("outdoor_temperature", -10);
    bench.set_input("pressure", -9999);
    bench.wait(1900 * MS);
    assert_eq!(bench.read(3, 0x17, 4), Ok(vec![0xFF, 0x7FFF, 0x7FFF, 0xFF]));
    assert_eq!([0x10, 0x20, 0x48].map(|a| bench.holding(a)), [0x0100, 0x7F, 1]);
    bench.wait(70_000 * SECOND);
    assert_eq!(bench.read(3, 0x12, 9), Ok(vec![1, 4465, 30, 80, 35, 60, 455, 382, 0xFF]));
    assert_eq!([0x10, 0x20].map(|a| bench.holding(a)), [0x0900, 0xF6]);
    assert_eq!([0x48, 0x4A, 0x53, 0x54].map(|a| signed(&mut bench, a)), [0, -1, -1, -1]);
    assert_eq!(bench.deadline, None);
}

#[test]
fn a_silent_boiler_leaves_its_last_values_marked_as_failed() {
    let mut bench = at_unit::<OpenTherm>(1);
    bench.wait(3600 * SECOND);
    bench.set_input("boiler_link", 0);
    bench.wait(6 * SECOND);
    assert_eq!([0x10, 0x18, 0x48].map(|a| signed(&mut bench, a)), [0, 455, -2]);
}

#[test]
fn only_the_settings_that_the_manual_marks_are_saved_and_sent_again() {
    let mut bench = at_unit::<Navien>(1);
    assert_eq!(bench.write_block(0x31, &[450, 1001]), Err(3));
    assert_eq!(bench.holding(0x31), 0);
    bench.write_block(0x32, &[450, 40]).unwrap();
    bench.wait(10 * SECOND);
    assert_eq!(bench.read(3, 0x61, 3), Ok(vec![1, 0, 0]));
    bench.power_cycle();
    bench.wait(10 * SECOND);
    assert_eq!(bench.read(3, 0x32, 2), Ok(vec![450, 0]));
    assert_eq!(bench.read(3, 0x61, 3), Ok(vec![1, 0, 1]));
}

#[test]
fn a_command_is_in_progress_for_a_second_and_then_has_its_outcome() {
    for (command, input, value, outcome, error) in [
        (3, "boiler_reply", 0, 0, 0),
        (3, "boiler_reply", 1, -4, 7),
        (3, "boiler_reply", 2, -5, 7),
        (3, "boiler_link", 0, -1, 7),
        (1, "boiler_reply", 0, -2, 7),
        (2, "boiler_reply", 0, 1, 7),
    ] {
        let mut bench = at_unit::<OpenTherm>(1);
        bench.set_input("error_code", 7);
        bench.wait(10 * SECOND);
        bench.set_input(input, value);
        assert_eq!(bench.holding(0x81), 1);
        bench.write_block(0x80, &[command]).unwrap();
        assert_eq!(bench.holding(0x81), 2);
        bench.wait(11 * SECOND);
        assert_eq!([0x81, 0x1E].map(|a| signed(&mut bench, a)), [outcome, error]);
    }
}

#[test]
fn the_first_adapter_packs_the_boilers_values_into_bytes() {
    let mut bench = at_unit::<BoilerV1>(1);
    bench.set_input("error_flags", 2);
    bench.set_input("error_code", 0x133);
    bench.wait(10 * SECOND);
    assert_eq!(bench.read(3, 0x20, 7), Ok(vec![9, 0x3328, 455, 382, 0x180F, 0x0233, 0]));
    bench.write_block(0x10, &[0x1064]).unwrap();
    bench.wait(7 * SECOND);
    assert_eq!([0x10, 0x21, 0x25].map(|a| bench.holding(a)), [0x0064, 0x2328, 0]);
}

#[test]
fn the_first_adapter_works_out_the_heating_setpoint() {
    let mut bench = at_unit::<BoilerV1>(1);
    bench.write_block(0x10, &[0x0164, 45, 0x0505, 20, 70, 30, 60, 35, 55]).unwrap();
    bench.power_cycle();
    assert_eq!([0x13, 0x27].map(|a| bench.holding(a)), [550, 55 * 256]);
    for (room, setpoint) in [(195, 700), (204, 700), (205, 300), (196, 300)] {
        bench.write_block(0x19, &[room]).unwrap();
        assert_eq!(bench.holding(0x13), setpoint);
    }
    bench.write_block(0x1A, &[-100i16 as u16]).unwrap();
    for (control, setpoint) in [(0x0964, 500), (0x4964, 508), (0x2164, 700), (0x2064, 0)] {
        bench.write_block(0x10, &[control]).unwrap();
        assert_eq!(bench.holding(0x13), setpoint);
    }
}

/// Searches for radio sensor `number`; true if it was found and given `address`.
fn pair(bench: &mut Bench<Lora>, number: i32, address: u8) -> bool {
    bench.expect("00 46", "");
    bench.set_input("pair", number);
    bench.set_input("pair", 0);
    let found = bench.exchange(&[0, 0x46]).inspect(|reply| assert_eq!(reply, &[0, 0x46, 0x7F]));
    found.is_some() && bench.exchange(&[0x7F, 0x47, address]) == Some(vec![address, 0x47, address])
}

#[test]
fn a_radio_sensor_pairs_only_within_60_s_of_the_search() {
    let mut bench = Bench::<Lora>::new();
    bench.set_input("radio2_type", 0x23);
    bench.expect("00 46", "");
    bench.wait(60 * SECOND);
    bench.set_input("pair", 2);
    bench.expect("00 46", "");
    bench.wait(59 * SECOND);
    bench.set_input("pair", 0);
    bench.set_input("pair", 2);
    bench.expect("7F 03 0000 0004", "7F 03 08 00A00002 007F 2301");
    bench.expect("7F 47 09", "09 47 09");
    bench.power_cycle();
    bench.expect("7F 03 0000 0004", "");
    bench.expect("09 04 0020 0001", "09 04 02 00CA");
    bench.expect("01 04 0020 0001", "01 04 02 00C9");
}

#[test]
fn a_silent_radio_sensor_is_answered_for_during_150_s() {
    let mut bench = Bench::<Lora>::new();
    bench.set_input("radio1_value", 0x7E7E);
    bench.wait(1000 * SECOND);
    bench.set_input("radio1_link", 0);
    bench.set_input("radio1_value", -55);
    bench.wait(149 * SECOND);
    bench.expect("01 04 0020 0001", "01 04 02 7E7E");
    bench.wait(SECOND);
    bench.expect("01 04 0020 0001", "");
    bench.set_input("radio1_link", 1);
    bench.expect("01 04 0020 0001", "01 04 02 FFC9");
}

#[test]
fn a_full_adapter_gives_up_only_a_sensor_that_was_not_asked_for_in_150_s() {
    let mut bench = Bench::<Lora>::new();
    assert!((2..=32).all(|number| pair(&mut bench, number, number as u8)));
    bench.set_input("radio1_link", 0);
    for (wait, skipped, has_room) in [(200, 0, false), (140, 5, false), (20, 5, true)] {
        bench.wait(wait * SECOND);
        for unit in (1..=32).filter(|&unit| unit != skipped) {
            assert_eq!(bench.exchange(&[unit, 4, 0, 0x20, 0, 1]).is_some(), unit != 1);
        }
        assert_eq!(pair(&mut bench, 33, 5), has_room);
    }
    bench.expect("05 03 0001 0001", "05 03 02 0021");
    bench.set_input("radio1_link", 1);
    bench.expect("01 03 0001 0001", "01 03 02 0001");
}
