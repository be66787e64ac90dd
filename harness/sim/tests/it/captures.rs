//! What the analyzer shows.

use crate::*;

/// The lengths of the whole pulses and pauses on channel 0, in microseconds.
fn widths(capture: &modrig_signal::Capture) -> Vec<(bool, u64)> {
    edges(capture, 0)[1..].windows(2).map(|pair| (pair[0].1, pair[1].0 - pair[0].0)).collect()
}

#[test]
fn the_serial_pins_show_the_request_the_reply_and_the_driver() {
    let mut rig = ddl04r();
    record(&mut rig, &["rx", "tx", "de"]);
    send(&mut rig, &rtu(READ_UNIT));
    let capture = rig.finish_capture(50 * MS).unwrap();
    assert_eq!((capture.sample_rate(), capture.samples()), (1_000_000_000, 51_000_000));

    // The address 01: a start bit, a one, seven zeros and two stop bits.
    let first =
        [(0, true), (1000, false), (1104, true), (1208, false), (1937, true), (2145, false)];
    assert_eq!(edges(&capture, 0)[..6], first);
    let [(0, false), (on, true), (off, false)] = edges(&capture, 2)[..] else {
        panic!("one pulse")
    };
    assert_eq!(edges(&capture, 1)[1], (on, false));
    assert!((off - on).abs_diff(7 * 11 * 1_000_000 / 9600) <= 1);
    assert_eq!(bytes(&wait(&mut rig, Duration::ZERO)), rtu(UNIT_IS_1), "the reply has waited");
}

#[test]
fn pwm_has_the_frequency_and_duty_that_were_set() {
    let mut rig = ddl04r();
    write(&mut rig, 14, 1000);
    write(&mut rig, 5, 341);
    write(&mut rig, 6, 1023);
    wait(&mut rig, Duration::from_secs(3000));
    record(&mut rig, &["out1", "out2", "out3"]);
    let capture = rig.finish_capture(100 * MS).unwrap();
    let widths = widths(&capture);
    assert!(widths.len() >= 200);
    assert!(widths.iter().all(|width| matches!(width, (true, 333..=334) | (false, 666..=667))));
    assert_eq!((edges(&capture, 1), edges(&capture, 2)), (vec![(0, true)], vec![(0, false)]));
}

#[test]
fn a_change_applies_from_the_next_period_but_a_power_cut_at_once() {
    let mut rig = ddl04r();
    record(&mut rig, &["out1"]);
    // The 10 ms period in which the frequency is written ends at 20 ms.
    write(&mut rig, 14, 1);
    write(&mut rig, 5, 341);
    listen(&mut rig, 1100 * MS);
    write(&mut rig, 5, 1023);
    listen(&mut rig, 3500 * MS);
    rig.reset().unwrap();
    let capture = rig.finish_capture(1000 * MS).unwrap();
    let expected =
        [(0, false), (1_020_000, true), (1_353_333, false), (2_020_000, true), (3_500_000, false)];
    assert_eq!(edges(&capture, 0), expected);
}

#[test]
fn a_new_capture_drops_the_one_in_progress() {
    let mut rig = ddl04r();
    record(&mut rig, &["rx"]);
    ask(&mut rig, READ_UNIT);
    record(&mut rig, &["tx"]);
    let capture = rig.finish_capture(MS).unwrap();
    assert_eq!((capture.channels(), edges(&capture, 0)), (&["tx".to_owned()][..], vec![(0, true)]));
}
