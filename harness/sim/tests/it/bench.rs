//! The supply, the switches, flash, and several devices on one bus.

use crate::*;
use modrig_modbus::UnitId;
use modrig_rig::{Damage, Need};
use modrig_sim::{Setup, SetupError, device_names};

#[test]
fn every_device_can_be_given_an_address() {
    assert!(device_names().contains(&"ddl04r"));
    for name in device_names() {
        let setup = Setup { unit: Some(UnitId(17)), mode: Some(Mode::Rtu) };
        assert_eq!(SimRig::with_setup(name, setup).err(), None);
    }
}

#[test]
fn a_setup_that_cannot_be_is_refused() {
    let refusal = |name, setup| SimRig::with_setup(name, setup).err().unwrap();
    assert!(SimRig::new("ddl05").is_none());
    assert!(refusal("ddl05", Setup::default()).to_string().contains("ddl04r"));
    let ascii = Setup { mode: Some(Mode::Ascii), unit: None };
    assert_eq!(refusal("ddl04r", ascii), SetupError::RtuOnly("ddl04r".into()));
    let reserved = Setup { unit: Some(UnitId(248)), mode: None };
    assert!(matches!(refusal("ddl04r", reserved), SetupError::Unit { .. }));
    let beyond_its_switch = Setup { unit: Some(UnitId(100)), mode: None };
    assert!(matches!(refusal("ilr-mbus", beyond_its_switch), SetupError::Unit { .. }));
}

#[test]
fn the_rig_names_what_it_lacks() {
    let mut rig = ddl04r();
    for need in
        [Need::Power, Need::LineSettings, Need::Input("di8".into()), Need::Pin("relay10".into())]
    {
        assert_eq!(rig.lacks(&need), None);
    }
    assert_eq!(rig.lacks(&Need::Input("di9".into())).unwrap(), "input `di9`");
    for pin in ["out0", "out5", "out01", "relay11"] {
        assert!(rig.lacks(&Need::Pin(pin.into())).is_some());
        assert!(rig.start_capture(&[pin.into()]).is_err());
    }
    assert!(rig.set_input("di9", Some(1)).is_err());
    assert!(rig.finish_capture(MS).is_err());
}

#[test]
fn without_power_nothing_answers_and_only_flash_and_inputs_last() {
    let mut rig = ddl04r();
    [(14, 7), (92, 1), (10, 7)]
        .into_iter()
        .for_each(|(address, value)| write(&mut rig, address, value));
    rig.set_input("di1", Some(1)).unwrap();
    rig.set_power(false).unwrap();
    rig.reset().unwrap();
    assert_eq!(ask(&mut rig, READ_UNIT), []);
    rig.set_power(true).unwrap();
    assert_eq!((holding(&mut rig, 1, 14), holding(&mut rig, 1, 10)), (7, 1));
    assert_eq!(bytes(&ask(&mut rig, &[1, 2, 0, 0, 0, 8])), rtu(&[1, 2, 1, 2]));
    rig.set_input("di1", None).unwrap();
    assert_eq!(bytes(&ask(&mut rig, &[1, 2, 0, 0, 0, 8])), rtu(&[1, 2, 1, 0]));
}

#[test]
fn a_restart_waits_for_the_reply_and_the_button_is_seen_at_reset() {
    let mut rig = ddl04r();
    write(&mut rig, 1, 0x0104);
    write(&mut rig, 5678, 0);
    assert_eq!(ask(&mut rig, READ_UNIT), []);
    rig.set_line(line(115_200, "8N1")).unwrap();
    assert_eq!(holding(&mut rig, 1, 1), 0x0104);

    rig.set_button(true).unwrap();
    rig.reset().unwrap();
    rig.set_line(line(9600, "8N2")).unwrap();
    assert_eq!(holding(&mut rig, 1, 1), 0);
}

#[test]
fn a_power_cut_ends_a_reply_where_it_is() {
    let mut rig = ddl04r();
    send(&mut rig, &rtu(READ_UNIT));
    let first = rig.receive(100 * MS).unwrap().unwrap();
    rig.set_power(false).unwrap();
    assert_eq!((first.bytes, wait(&mut rig, 100 * MS)), (vec![1], vec![]));
}

#[test]
fn a_power_cut_during_a_save_leaves_the_old_settings_until_the_save_is_whole() {
    let outcomes = (0..1000).map(|step| {
        let mut rig = ddl04r();
        for (address, value) in [(14, 7), (1652, 7), (92, 1), (14, 8), (1652, 8)] {
            write(&mut rig, address, value);
        }
        let end = send(&mut rig, &rtu(&write_request(92, 1)));
        listen(&mut rig, end + step * Duration::from_micros(50));
        rig.reset().unwrap();
        wait(&mut rig, 10 * MS);
        [14, 1652, 92].map(|address| holding(&mut rig, 1, address))
    });
    let outcomes: Vec<_> = outcomes.collect();
    let old = outcomes.iter().take_while(|&&outcome| outcome == [7, 7, 1]).count();
    assert!((960..980).contains(&old), "4 ms of silence, two erases and five words: {old}");
    assert!(outcomes[old..].iter().all(|&outcome| outcome == [8, 8, 2]));
}

#[test]
fn a_request_during_the_longest_save_is_answered_within_150_ms() {
    let mut rig = SimRig::new("razumdom-128").unwrap();
    for start in (100u16..2660).step_by(80) {
        let block = [&[1, 16][..], &start.to_be_bytes(), &[0, 80, 160], &[0x55; 160]].concat();
        assert_eq!(ask(&mut rig, &block).len(), 8);
    }
    wait(&mut rig, 1000 * MS);
    let mut broadcast = write_request(92, 1);
    broadcast[0] = 0;
    send(&mut rig, &rtu(&broadcast));
    let end = rig.send(&[Burst { pause: 5 * MS, bytes: &rtu(READ_UNIT) }]).unwrap();
    let reply = listen(&mut rig, end + 300 * MS);
    assert_eq!(bytes(&reply), rtu(UNIT_IS_1));
    assert!((100 * MS..150 * MS).contains(&(reply[0].at - end)), "{:?}", reply[0].at - end);
}

#[test]
fn a_broadcast_reaches_all_and_only_the_addressed_device_answers() {
    let mut rig = ddl04r();
    rig.add_device("ddl04r", UnitId(2)).unwrap();
    rig.add_device("razumdom-128", UnitId(3)).unwrap();
    assert_eq!(ask(&mut rig, &[0, 6, 0, 14, 0, 50]), []);
    assert_eq!([1, 2, 3].map(|unit| holding(&mut rig, unit, 14)), [50; 3]);
    write(&mut rig, 14, 60);
    assert_eq!([1, 2, 3].map(|unit| holding(&mut rig, unit, 14)), [60, 50, 50]);
    let mut serial = |unit| bytes(&ask(&mut rig, &[unit, 4, 0x23, 0x33, 0, 6]))[3..15].to_vec();
    assert_ne!(serial(1), serial(2));
}

#[test]
fn two_devices_at_one_address_collide() {
    let mut rig = ddl04r();
    rig.add_device("ddl04r", UnitId(1)).unwrap();
    let reply = ask(&mut rig, READ_UNIT);
    assert!(!reply.is_empty() && reply.iter().all(|chunk| chunk.damage == Some(Damage::Collision)));
}

#[test]
fn a_day_passes_and_two_runs_agree_to_the_nanosecond() {
    let run = || {
        let mut rig = ddl04r();
        wait(&mut rig, Duration::from_secs(24 * 3600));
        ask(&mut rig, &[1, 4, 0x23, 0x3C, 0, 2])
    };
    assert_eq!(bytes(&run())[5..7], [0, 24]);
    assert_eq!(run(), run());
}
