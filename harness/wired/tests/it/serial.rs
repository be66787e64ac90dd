use crate::bench::*;
use modrig_rig::{Burst, Need, Rig};
use rstest::rstest;
use std::{fs::File, io::Write, time::Duration};

#[rstest]
fn every_byte_crosses_a_pseudo_terminal_in_any_format(#[values("8N2", "8E1", "7O1")] format: &str) {
    let mut bench = Bench::new();
    let mut rig = bench.open("");
    rig.set_line(line(57_600, format)).unwrap();
    assert_eq!(bench.baud(), 57_600);
    send(&mut rig, &every_byte()).unwrap();
    assert_eq!(bench.hear(every_byte().len()), every_byte());
    bench.device.write_all(&every_byte()).unwrap();
    assert_eq!(receive(&mut rig, every_byte().len()), every_byte());
}

#[test]
fn a_bare_pseudo_terminal_lacks_all_but_port_control() {
    let bench = Bench::new();
    let rig = bench.open("");
    assert_eq!(rig.lacks(&Need::PortControl), None);
    assert!(rig.lacks(&Need::LineSettings).unwrap().contains("pseudo-terminal"));
    let (input, pin) = (Need::Input("a".into()), Need::Pin("a".into()));
    for need in [Need::Power, Need::Reset, Need::Button, input, pin] {
        assert!(rig.lacks(&need).is_some(), "{need:?}");
    }
    let profile = rig.profile();
    assert!(!profile.allows_disruptive && !profile.unbiased && !profile.simulated);
}

#[test]
fn the_rig_file_has_the_last_word_on_the_line() {
    let bench = Bench::new();
    let rig = bench.open("carries_settings: true\nunbiased: true\nallow: disruptive\nlatency: 3ms");
    let profile = rig.profile();
    assert!(
        rig.lacks(&Need::LineSettings).is_none() && profile.unbiased && profile.allows_disruptive
    );
    assert_eq!(profile.latency, Duration::from_millis(3));
}

#[test]
fn what_has_arrived_is_returned_even_when_the_deadline_has_passed() {
    let mut bench = Bench::new();
    let mut rig = bench.open("");
    for byte in 0..=255 {
        bench.device.write_all(&[byte]).unwrap();
        assert_eq!(rig.receive(Duration::ZERO).unwrap().unwrap().bytes, [byte]);
    }
}

#[test]
fn characters_are_timed_on_arrival_and_not_when_they_are_asked_for() {
    let mut bench = Bench::new();
    let mut rig = bench.open("");
    eventually("a character is stamped before `receive` is called", || {
        bench.device.write_all(&[1]).unwrap();
        std::thread::sleep(Duration::from_millis(20));
        let asked = rig.now();
        rig.receive(asked).unwrap().unwrap().at < asked
    });
}

#[test]
fn old_characters_are_discarded_and_silence_lasts_until_the_deadline() {
    let mut bench = Bench::new();
    bench.device.write_all(b"stale\n").unwrap();
    let mut rig = bench.open("");
    let deadline = rig.now() + Duration::from_millis(30);
    assert_eq!(rig.receive(deadline), Ok(None));
    assert!(rig.now() >= deadline);
}

#[test]
fn a_pause_counts_from_the_last_stop_bit_and_a_new_line_waits_for_it() {
    let bench = Bench::new();
    let mut rig = bench.open("");
    rig.set_line(line(1000, "8N1")).unwrap();
    let (start, ms) = (rig.now(), Duration::from_millis);
    let bursts = [Burst { pause: ms(0), bytes: &[1, 2] }, Burst { pause: ms(15), bytes: &[3; 5] }];
    let end = rig.send(&bursts).unwrap();
    assert!(rig.now() >= start + ms(20 + 15) && end >= start + ms(20 + 15 + 50));
    rig.set_line(line(9600, "8N1")).unwrap();
    assert!(rig.now() >= end);
}

#[rstest]
#[case("nothing", "does not exist")]
#[case("rig.yaml", "is not a serial port")]
#[case(".", "is not a serial port")]
#[case("/dev/null", "is not a serial port")]
fn a_bad_port_is_named(#[case] port: &str, #[case] cause: &str) {
    let error = Bench::new().try_open_at(port, "").err().unwrap();
    assert_names(&error, cause);
    assert!(error.fatal && error.advice.is_some());
}

#[test]
fn a_port_that_another_program_has_locked_is_busy() {
    let bench = Bench::new();
    let flags = rustix::fs::OFlags::NOCTTY | rustix::fs::OFlags::CLOEXEC;
    let other = File::from(rustix::fs::open(bench.path("port"), flags, 0.into()).unwrap());
    other.lock_shared().unwrap();
    assert_names(&bench.refusal(""), "is busy");
}

#[test]
fn a_port_that_vanishes_is_fatal_after_its_last_characters() {
    let mut bench = Bench::new();
    let mut rig = bench.open("");
    bench.device.write_all(&[7]).unwrap();
    assert_eq!(receive(&mut rig, 1), [7]);
    drop(bench);
    for error in [rig.receive(rig.now() + LONG).unwrap_err(), send(&mut rig, &[1]).unwrap_err()] {
        assert_names(&error, "vanished");
        assert!(error.fatal && error.advice.is_some());
    }
}

#[test]
fn a_write_that_nobody_takes_times_out() {
    let bench = Bench::new();
    let mut rig = bench.open("");
    assert_names(&send(&mut rig, &vec![0; 1 << 20]).unwrap_err(), "took no output for 5 s");
}
