//! What the doctor makes of each flaw. Times are the simulated rig's, so the same on any machine.

use super::bench::{Bench, settings};
use modrig_modbus::{Mode, UnitId};
use modrig_rig::{Chunk, Rig};
use rstest::rstest;
use std::time::Duration;

#[rstest]
#[case(1, 0x0000, "rtu 9600 8N2 1", 2)]
#[case(7, 0x0000, "rtu 9600 8N2 7", 5)]
#[case(1, 0x0301, "rtu 19200 8E1 1", 6)]
#[case(1, 0x0104, "rtu 115200 8N2 1", 6)]
#[case(1, 0x0503, "rtu 57600 8O1 1", 7)]
#[case(201, 0x0000, "rtu 9600 8N2 201", 20)]
#[case(5, 0x0301, "rtu 19200 8E1 5", 25)]
#[case(99, 0x0301, "rtu 19200 8E1 99", 120)]
fn a_device_is_found(
    #[case] unit: u8,
    #[case] port: u16,
    #[case] at: &str,
    #[case] seconds: u64,
    #[values(false, true)] echoes: bool,
) {
    let mut bench = Bench::dimmer(unit, port);
    bench.echoes = echoes;
    let examined = bench.examine();
    assert_eq!((examined.found, examined.broken()), (Some(settings(at)), vec![]));
    assert!(examined.took.as_secs() < seconds, "{:?}", examined.took);
    assert_eq!(examined.checks.iter().any(|it| it.finding.contains("hears itself")), echoes);
}

#[test]
fn a_device_in_ascii_mode_is_found() {
    let found = Bench::new("re15", 1, Mode::Ascii).examine().found;
    assert_eq!(found, Some(settings("ascii 9600 8N2 1")));
}

#[test]
fn a_reply_that_comes_when_the_search_has_moved_on_is_followed_up() {
    let mut bench = Bench::dimmer(60, 0);
    bench.delay = Duration::from_millis(150);
    assert_eq!(bench.examine().found, Some(settings("rtu 9600 8N2 60")));
}

#[rstest]
fn the_search_for_a_device_without_power_ends(#[values(false, true)] echoes: bool) {
    let mut bench = Bench::dimmer(1, 0);
    bench.echoes = echoes;
    bench.rig.set_power(false).unwrap();
    let examined = bench.examine();
    assert_eq!(examined.found, None);
    assert!(examined.broken()[0].contains("check the power"), "{:?}", examined.checks);
    assert!(examined.took.as_secs() < 125);
}

#[test]
fn two_devices_at_one_address_are_not_taken_for_one() {
    let mut bench = Bench::dimmer(1, 0);
    bench.rig.add_device("ddl04r", UnitId(1)).unwrap();
    assert!(bench.examine().broken()[0].contains("no two devices share an address"));
}

#[test]
fn nothing_is_sent_on_a_bus_that_is_busy() {
    let mut bench = Bench::dimmer(1, 0);
    let at = |tenths: u64| bench.now() + Duration::from_millis(100 * tenths);
    bench.inbox = (1..50).map(|n| Chunk { bytes: vec![7, 3], at: at(n), damage: None }).collect();
    let examined = bench.examine();
    assert!(examined.broken()[0].contains("other master"));
    assert_eq!((examined.found, examined.checks.len()), (None, 1));
}

#[test]
fn a_bus_without_bias_must_be_declared() {
    let mut bench = Bench::dimmer(1, 0);
    bench.lacks_bias = true;
    assert!(bench.examine().broken()[0].ends_with("\nunbiased: true"));
    bench.declared_unbiased = true;
    assert_eq!(bench.examine().broken(), [""; 0]);
}

#[rstest]
#[case::right(&[("rx", "rx"), ("tx", "tx"), ("de", "de"), ("out1", "out1")], &[])]
#[case::swapped(&[("rx", "tx"), ("tx", "rx"), ("de", "de")], &["rx: D1", "tx: D0"])]
#[case::on_an_output(&[("tx", "tx"), ("de", "out1"), ("out1", "de")], &["de: D2"])]
#[case::on_a_spare(&[("rx", "out1"), ("D1", "rx")], &["rx: D1"])]
#[case::inverted(&[("rx", "!rx"), ("de", "!de")], &["\"D0\", inverted: true }", "\"D1\", inverted: true }"])]
#[case::loose(&[("rx", "rx"), ("tx", "out2")], &["`tx` pin, and the analyzer's ground"])]
fn channels_are_told_by_what_they_carry(
    #[case] leads: &[(&'static str, &'static str)],
    #[case] endings: &[&str],
) {
    let mut bench = Bench::dimmer(1, 0);
    bench.leads = leads.into();
    let broken = bench.examine().broken();
    assert_eq!(broken.len(), endings.len(), "{broken:?}");
    assert!(broken.iter().zip(endings).all(|(it, ending)| it.ends_with(ending)), "{broken:?}");
}

#[test]
fn requests_that_arrive_upside_down_point_to_the_bus_wires() {
    let mut bench = Bench::dimmer(1, 0);
    bench.rig.set_power(false).unwrap();
    bench.leads = vec![("rx", "!rx")];
    assert!(bench.examine().broken()[1].contains("upside down; swap the A and B wires"));
}
