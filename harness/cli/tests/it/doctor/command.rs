//! The command on pseudo-terminals.

use crate::support::Folder;
use crate::tools::{cable, start, terminate};

#[test]
fn it_prints_the_flags_that_a_run_needs() {
    let folder = Folder::new();
    let _device = folder.serve("ddl04r --unit 9", "port");
    let flags = "--mode rtu --baud 9600 --format 8N2 --unit 9";
    folder.modrig("doctor --port port").exits(0).says(flags);
    folder.modrig("doctor ddl04r --port port").exits(3).says("at unit 1, rtu").says(flags);
    folder.modrig(&format!("doctor ddl04r --port port {flags}")).exits(0).says("The rig is ready");
}

#[test]
fn one_broken_part_does_not_hide_the_others() {
    let folder = Folder::new();
    let _device = folder.serve("ddl04r", "port");
    let rig = "modrig: 1\nport: port\npower: { on: [./no-relay], off: [./no-relay] }\n\
        analyzer: { driver: demo, sample_rate: 1MHz, program: ./no-sigrok, channels: { rx: D0 } }";
    let ran = folder.write("rig.yaml", rig).modrig("doctor --rig rig.yaml").exits(3);
    ran.says("no-relay").says("no-sigrok").says("answers at unit 1").says("2 things to fix");
}

#[test]
fn a_missing_port_is_the_rig_s_fault_and_no_port_the_user_s() {
    Folder::new().modrig("doctor --port nowhere").exits(3).says("does not exist");
    Folder::new().modrig("doctor ddl04r").exits(2).says("--port");
}

#[test]
fn a_search_ends_at_its_time_limit_and_on_a_signal() {
    let folder = Folder::new();
    let _cable = cable(&folder);
    folder.modrig("doctor --port near --search-time 300ms").exits(3).says("a longer --search-time");

    let mut command = folder.command("doctor --port near --search-time 1h");
    let mut doctor = start(&folder, &mut command, "log", "searching");
    terminate(doctor.0.id());
    assert_eq!(doctor.0.wait().unwrap().code(), Some(3));
    assert!(folder.read("log").contains("interrupted"));
}
