use crate::bench::*;
use modrig_rig::{Need, Rig};
use rstest::rstest;
use std::fs;

/// A command that appends each of its arguments to the file `log`, on a line of its own.
fn log(arguments: &str) -> String {
    format!(r#"[sh, -c, 'printf "%s\n" "$@" >>log', sh, {arguments}]"#)
}

fn logged(bench: &Bench) -> Vec<String> {
    let text = fs::read_to_string(bench.path("log")).unwrap();
    fs::remove_file(bench.path("log")).unwrap();
    text.lines().map(String::from).collect()
}

#[test]
fn the_bench_starts_and_ends_at_rest() {
    let bench = Bench::new();
    let mut rig = bench.open(&format!(
        "power: {{ on: {}, off: {}, off_time: 1ms }}
button: {{ press: {}, release: {} }}
reset: {{ run: {} }}
inputs:
  a: {{ set: {set}, default: 20 }}
  b $(x); y: {{ set: {set}, restore: {} }}
  untouched: {{ set: {set}, default: 0 }}",
        log("'on'"),
        log("'off'"),
        log("press"),
        log("release"),
        log("reset"),
        log("'restore {name}'"),
        set = log("'{name}={value}'"),
    ));
    assert_eq!(logged(&bench), ["release", "on"]);
    assert_eq!(rig.lacks(&Need::Input("a".into())), None);

    rig.reset().unwrap();
    rig.set_input("a", Some(-5)).unwrap();
    rig.set_input("b $(x); y", Some(1)).unwrap();
    rig.set_button(true).unwrap();
    rig.set_power(false).unwrap();
    assert_eq!(logged(&bench), ["reset", "a=-5", "b $(x); y=1", "press", "off"]);
    drop(rig);
    assert_eq!(logged(&bench), ["a=20", "restore b $(x); y", "release", "on"]);
}

#[rstest]
#[case(r#"[sh, -c, 'printf "no\033 relay" >&2; exit 4']"#, "failed (exit status: 4): no")]
#[case("[./absent]", "cannot run")]
fn a_command_that_fails_is_a_rig_error(#[case] command: &str, #[case] cause: &str) {
    let bench = Bench::new();
    let error = bench.open(&format!("reset: {{ run: {command} }}")).reset().unwrap_err();
    assert_names(&error, cause);
    assert!(!error.cause.contains('\x1B'));
}

#[test]
fn a_command_that_hangs_is_stopped() {
    let bench = Bench::new();
    let mut rig = bench.open("command_timeout: 50ms\nreset: { run: [sleep, 600] }");
    assert_names(&rig.reset().unwrap_err(), "`sleep 600` did not finish within 50 ms");
}

#[test]
fn a_pseudo_terminal_has_no_modem_lines() {
    assert_names(&Bench::new().refusal("power: { line: dtr }"), "cannot switch DTR");
}
