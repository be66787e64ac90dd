use crate::{decode, file, fixture};

#[test]
fn channels_are_listed_when_nothing_is_asked_for() {
    let right = "\
20.000ms at 1 MHz

channel      edges    high  shortest pulse
rx              34   83.3%  52µs
tx              32   86.5%  52µs
out             40   25.0%  250µs

Measure a channel with --pwm CH, or decode it with --modbus CH.
";
    assert_eq!(decode(fixture("rtu.sr"), "").unwrap(), right);
}

#[test]
fn measurements_and_frames_read_as_a_table() {
    let right = "\
20.000ms at 1 MHz

PWM on out: 1 kHz, duty 25.00%
  periods     19
  period      1ms to 1ms
  duty        25.00% to 25.00%
  glitches    0
  resolution  1µs

Modbus rtu 19200 8E1
    0.002000 s  rx  ok   01 03 00 05 00 01 94 0B
    0.010000 s  tx  ok   01 03 02 01 00 B9 D4
Frames on rx: 1 good, 0 bad
Frames on tx: 1 good, 0 bad
";
    assert_eq!(decode(fixture("rtu.sr"), "--pwm out --modbus rx --modbus tx").unwrap(), right);
}

#[test]
fn wrong_settings_give_bad_frames_and_advice() {
    let text = decode(fixture("rtu.sr"), "--modbus rx --format 8O1").unwrap();
    assert!(text.contains("BAD  01 03 00 05 00 01 94 0B  (parity errors: 8)"), "{text}");
    assert!(text.contains("check --baud, --format, --mode and --invert"), "{text}");
}

#[test]
fn a_sender_off_its_baud_rate_is_pointed_out() {
    let text = decode(fixture("rtu.sr"), "--modbus rx --baud 18800").unwrap();
    assert!(text.contains("(baud rate off by +2.1%)"), "{text}");
}

#[test]
fn a_name_cannot_steer_the_terminal() {
    let hostile = file("Time [s],a\x1b[2J\n0,1\n1,1\n");
    for text in [decode(&hostile, "").unwrap(), decode(&hostile, "--pwm b").unwrap_err()] {
        assert!(text.contains(r"a\u{1b}[2J") && !text.contains('\x1b'), "{text:?}");
    }
}
