use crate::bench::*;
use modrig_rig::RigError;
use modrig_wired::{Options, RigFile, WiredRig};
use std::io::{self, BufRead, BufReader, Read};
use std::process::{Command, Stdio};
use std::{cell::Cell, path::Path, time::Duration};

fn open(port: &Path, options: Options) -> Result<WiredRig, RigError> {
    WiredRig::open(&RigFile::for_port(port.to_str().unwrap()).unwrap(), options)
}

#[test]
fn a_second_run_waits_for_the_first_whatever_it_calls_the_port() {
    let bench = Bench::new();
    let first = Cell::new(Some(bench.open("")));
    let other_name = bench.path("port").canonicalize().unwrap();
    let holder = format!("locked by process {}", std::process::id());
    assert_names(&open(&other_name, waiting(Duration::from_millis(60))).err().unwrap(), &holder);

    let on_wait = Box::new(move |message: &str| {
        assert!(message.contains(&holder), "{message}");
        drop(first.take());
    });
    assert!(open(&other_name, Options { on_wait, ..waiting(LONG) }).is_ok());
}

/// Runs twice: as the test, and as the process that it kills.
#[test]
fn a_killed_run_frees_the_rig_although_a_command_of_its_lives_on() {
    const RIG: &str = "MODRIG_TEST_RIG";
    if let Some(path) = std::env::var_os(RIG) {
        let _rig = WiredRig::open(&RigFile::load(path.as_ref()).unwrap(), waiting(LONG)).unwrap();
        eprintln!("open");
        io::stdin().read_to_end(&mut Vec::new()).unwrap();
        return;
    }
    let bench = Bench::new();
    let lingers = "[sh, -c, 'while [ -e rig.yaml ]; do sleep 0.1; done &']";
    let text = format!("modrig: 1\nport: port\npower: {{ on: {lingers}, off: ['true'] }}");
    std::fs::write(bench.path("rig.yaml"), text).unwrap();
    let mut run = Command::new(std::env::current_exe().unwrap())
        .args(["--nocapture", "a_killed_run_frees_the_rig"])
        .env(RIG, bench.path("rig.yaml"))
        .stdin(Stdio::piped())
        .stdout(Stdio::null())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    let mut said = BufReader::new(run.stderr.take().unwrap()).lines();
    assert!(said.any(|line| line.unwrap() == "open"));
    let error = open(&bench.path("port"), waiting(Duration::ZERO)).err().unwrap();
    assert_names(&error, &format!("process {}", run.id()));

    run.kill().unwrap();
    run.wait().unwrap();
    assert_eq!(open(&bench.path("port"), waiting(Duration::ZERO)).err(), None);
}
