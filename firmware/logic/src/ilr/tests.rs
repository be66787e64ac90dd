use super::IlrMbus;
use crate::host::Parity;
use crate::testing::{Bench, SECOND, hex};

const FRAME: u8 = 0x51;
const VALUE: u8 = 0x54;

fn bench() -> Bench<IlrMbus> {
    Bench::new()
}

#[test]
fn the_manuals_example_frames_are_answered_as_printed() {
    let mut bench = bench();
    bench.write(0x0004, 0x3445).unwrap();
    for (request, reply) in [
        ("01 01 0540 0010 3C DE", "01 01 02 45 34 8A BB"),
        ("01 05 0502 FF00 2D 36", "01 05 0502 FF00 2D 36"),
        ("01 08 0000 A537 DA 8D", "01 08 0000 A537 DA 8D"),
        ("01 03 0000 0013 04 07", "01 83 51 80 CC"),
    ] {
        assert_eq!(bench.exchange_raw(&hex(request)), Some(hex(reply)));
    }
    bench.expect("01 06 0102 1770", "01 86 51");
    assert_eq!(bench.write_block(0, &[0; 0x13]), Err(FRAME));
}

#[test]
fn it_has_its_own_exception_codes() {
    let mut bench = bench();
    bench.expect("01 04 0000 0001", "01 84 51");
    bench.expect("01 03 0000 0000", "01 83 51");
    bench.expect("01 05 0500 1234", "01 85 54");
    bench.expect("01 08 0001 0000", "01 88 20");
    for (fault, code) in [(1, 0x55), (2, 0x56), (3, 0x59)] {
        bench.set_input("base_fault", fault);
        assert_eq!((bench.read(3, 0, 1), bench.write_coil(0x500, true)), (Err(code), Err(code)));
    }
}

#[test]
fn the_switches_set_the_line_at_power_up() {
    let mut bench = bench();
    for (switches, line) in [
        ([0, 0, 0, 0, 1, 0], (4800, Parity::None, 1)),
        ([1, 0, 0, 1, 0, 0], (9600, Parity::Odd, 1)),
        ([0, 1, 0, 1, 1, 0], (19_200, Parity::Even, 1)),
        ([1, 1, 1, 0, 0, 0], (57_600, Parity::None, 2)),
        ([0, 0, 1, 1, 1, 1], (38_400, Parity::None, 2)),
    ] {
        let before = bench.board.port;
        for (index, on) in switches.into_iter().enumerate() {
            bench.set_input(&format!("sw1_{}", index + 1), on);
        }
        assert_eq!(bench.board.port, before);
        bench.power_cycle();
        assert_eq!(bench.board.port.map(|p| (p.baud, p.parity, p.stop_bits)), Some(line));
    }
}

#[test]
fn all_four_views_show_the_same_coils() {
    for (old, v3) in [(0, 0), (1, 2), (2, 4), (3, 6), (4, 8), (7, 0x13), (8, 0x12), (9, 0xC)] {
        let mut bench = bench();
        let (old_bits, v3_bits) = (0x500 + 16 * old, 0x2B00 + 16 * v3);
        bench.write(old, 0b0001).unwrap();
        assert_eq!(bench.holding(0x600 + v3), 0b0001);
        bench.write_block(0x600 + v3, &[0b0010]).unwrap();
        bench.write_coil(old_bits + 2, true).unwrap();
        bench.write_coil(v3_bits + 3, true).unwrap();
        assert_eq!(bench.holding(old), 0b1110);
        for bits in [old_bits, v3_bits] {
            assert_eq!(bench.read(1, bits, 16).unwrap()[..5], [0, 1, 1, 1, 0]);
        }
    }
}

#[test]
fn inputs_and_reserved_bits_cannot_be_written() {
    let mut bench = bench();
    bench.set_input("i_bits", 0x801);
    bench.set_input("z_bits", 0x9);
    assert_eq!([0x5, 0x610, 0x614].map(|a| bench.holding(a)), [0x9801, 0x801, 0x9]);
    for address in
        [0x550, 0x55C, 0x560, 0x578, 0x58C, 0x5A0, 0x2B1F, 0x2BBF, 0x2C00, 0x2C40, 0x2C50]
    {
        assert_eq!(bench.write_coil(address, true), Err(FRAME), "{address:X}");
    }
    assert_eq!(bench.write_block(4, &[1, 1]), Err(FRAME));
    bench.write_block(0x600, &[0xFFFF; 2]).unwrap();
    assert_eq!([0x4, 0x601].map(|a| bench.holding(a)), [0, 0x7FFF]);
}

#[test]
fn bits_are_read_in_whole_words_of_one_kind() {
    let mut bench = bench();
    for (start, count) in [(0x501, 16), (0x500, 8), (0x590, 32), (0x2B10, 32), (0xFFF0, 16)] {
        assert_eq!(bench.read(1, start, count), Err(FRAME), "{start:X}");
    }
    assert_eq!((bench.read(1, 0x2B80, 64), bench.read(3, 0x601, 2)), (Ok(vec![0; 64]), Err(FRAME)));
}

#[test]
fn the_outputs_are_driven_only_while_it_runs() {
    let mut bench = bench();
    bench.write(0x7, 0xFF81).unwrap();
    assert_eq!((bench.board.relays, bench.write(0x100, 2)), (0x81, Err(VALUE)));
    bench.write(0x700, 0).unwrap();
    assert_eq!((bench.board.relays, bench.holding(0x100)), (0, 0));
    bench.set_input("run", 0);
    bench.set_input("run", 1);
    assert_eq!((bench.board.relays, bench.holding(0x700)), (0x81, 1));
}

#[test]
fn an_old_address_selects_a_block_and_a_v3_address_a_word() {
    let mut bench = bench();
    bench.set_input("counter", 0x0F_4230);
    bench.set_input("step", 10);
    assert_eq!(bench.read(3, 0x211, 2), Ok(vec![0x423A, 0x0F]));
    assert_eq!(bench.read(3, 0x902, 4), Ok(vec![0x423A, 0x0F, 0x423F, 0x0F]));
    for (start, count) in [(0x210, 1), (0x210, 4), (0x21F, 2), (0x20E, 2), (0x460, 2)] {
        assert_eq!(bench.read(3, start, count), Err(FRAME), "{start:X}");
    }
    bench.write_block(0x42E, &[0x0105, 0x1011, 0x173B]).unwrap();
    assert_eq!(bench.read(3, 0x152A, 3), Ok(vec![0x0105, 0x1011, 0x173B]));
    assert_eq!(bench.write(0x400, 1), Err(FRAME));
}

#[test]
fn a_count_is_checked_as_a_whole() {
    let mut bench = bench();
    bench.write_block(0x411, &[0x423F, 0x0F]).unwrap();
    assert_eq!(bench.write_block(0x1302, &[0x4240]), Err(VALUE));
    assert_eq!(bench.write_block(0x1300, &[5, 0, 0, 0x10]), Err(VALUE));
    assert_eq!(bench.read(3, 0x1300, 4), Ok(vec![0, 0, 0x423F, 0x0F]));
    bench.set_input("counter_mode", 8);
    assert_eq!(bench.read(3, 0x411, 2), Err(FRAME));
    bench.write_block(0x411, &[100, 1, 2, 3, 4]).unwrap();
    assert_eq!(bench.read(3, 0x411, 5), Ok(vec![100, 1, 2, 3, 4]));
    assert_eq!(bench.read(3, 0x1302, 2), Ok(vec![1, 2]));
}

#[test]
fn each_kind_of_preset_has_its_own_words_and_ends_where_the_manual_says() {
    let kinds = [
        (0x1200, 0x12F9, 0x121E),
        (0x1300, 0x14F3, 0x133D),
        (0x1500, 0x17ED, 0x155C),
        (0x1800, 0x18F9, 0x181E),
        (0x1900, 0x191F, 0x191F),
        (0x1A00, 0x1CED, 0x1A5C),
        (0x1D00, 0x1FED, 0x1D5C),
        (0x2000, 0x20B3, 0x2059),
        (0x2100, 0x24E7, 0x217B),
        (0x2500, 0x25D1, 0x2568),
        (0x2600, 0x26EF, 0x26EF),
        (0x2700, 0x2703, 0x2703),
    ];
    let mut bench = bench();
    for (first, last, _) in kinds {
        bench.write_block(first, &[2]).unwrap();
        bench.write_block(last, &[3]).unwrap();
    }
    for (first, last, last_in_ladder) in kinds {
        bench.set_input("ladder", 0);
        assert_eq!((bench.holding(first), bench.holding(last)), (2, 3));
        assert_eq!(bench.read(3, last, 2), Err(FRAME));
        bench.set_input("ladder", 1);
        assert!(bench.read(3, last_in_ladder, 1).is_ok());
        assert_eq!(bench.read(3, last_in_ladder, 2), Err(FRAME));
    }
}

#[test]
fn ranges_follow_the_blocks_mode() {
    for (input, mode, address, good, bad) in [
        ("rtc_mode", 1, 0x1500, 0x0606, 0x0607),
        ("rtc_mode", 3, 0x1501, 0x0C1F, 0x0001),
        ("rtc_mode", 4, 0x1502, 59, 0x0100),
        ("pwm1_mode", 1, 0x1901, 1, 0),
        ("pwm1_mode", 2, 0x1900, 1000, 1001),
        ("pwm1_mode", 2, 0x1903, 0, 1),
        ("pwm1_mode", 2, 0x1910, 32_767, 32_768),
        ("analog_out_mode", 0, 0x2700, 1000, 1001),
        ("analog_out_mode", 1, 0x2700, 500, 501),
        ("ladder", 0, 0x25D1, -10_000i16 as u16, -10_001i16 as u16),
    ] {
        let mut bench = bench();
        bench.set_input(input, mode);
        assert_eq!(
            [good, bad].map(|v| bench.write(address, v)),
            [Ok(()), Err(VALUE)],
            "{address:X}"
        );
        assert_eq!(bench.holding(address), good);
    }
}

#[test]
fn the_clock_is_set_in_one_piece_and_runs_into_the_next_century() {
    let mut bench = bench();
    assert_eq!(bench.write_block(0x220, &[0x630C, 0x1F06, 0x173B]), Err(FRAME));
    assert_eq!(bench.write_block(0x220, &[0x630D, 0x1F06, 0x173B, 0]), Err(VALUE));
    bench.write_block(0xB00, &[0x630C, 0x1F06, 0x173B, 0x3A00]).unwrap();
    bench.wait(3 * SECOND);
    assert_eq!(bench.read(3, 0x220, 11), Ok(vec![1, 0x0100, 0, 0x0100, 0, 1, 1, 0, 0, 0, 1]));
    assert_eq!(bench.deadline, None);
}

#[test]
fn an_older_base_unit_lacks_the_v3_addresses_and_the_sixteenth_coil() {
    let mut bench = bench();
    bench.set_input("base_version", 2);
    bench.write(0, 0xFFFF).unwrap();
    assert_eq!((bench.holding(0), bench.write_coil(0x50F, true)), (0x7FFF, Err(FRAME)));
    assert_eq!((bench.read(3, 0x600, 1), bench.read(1, 0x2B00, 16)), (Err(FRAME), Err(FRAME)));
}
