//! Devices with several line settings, and runs in the other mode.

use crate::support::{Folder, Ran, tests_with};
use modrig_record::{EventKind, Outcome, Record};
use rstest::rstest;
use std::collections::BTreeSet;

const PANEL: &str = "\
modrig: 1
device:
  name: Controller
  line: { mode: rtu, baud: 9600, format: 8N2 }
  functions: [3, 6, 16]
  unmapped: { holding: unknown }
registers:
  - { name: rate, table: holding, address: 4057, count: 15, stride: 3, range: 0..999, spot_checks: 3 }
lines:
  - line: { mode: ascii, baud: 9600, format: 8N1 }
    enter:
      - input: { mode: 1, baud: 9600 }
  - rules: exchange
    for: { speed: [4800, 9600] }
    line: { mode: ascii, baud: $speed, format: 8N1 }
    enter:
      - input: { mode: 1, baud: $speed }
";

fn run(options: &[&str]) -> Record {
    let folder = Folder::new();
    folder.write("panel.yaml", PANEL);
    let mut command = folder.command("run panel.yaml --simulate re15 --strict --json run.json");
    Ran::from(command.args(options).output().unwrap()).exits(0);
    folder.record("run.json")
}

#[rstest]
#[case("9600", true)]
#[case("4800", false)]
fn only_the_whole_set_of_line_rules_waits_for_silence(#[case] speed: &str, #[case] waits: bool) {
    let record = run(&["--filter", &format!("at ascii {speed}")]);
    let tests = tests_with(&record, Outcome::Pass);
    let mut events = tests.iter().flat_map(|test| &test.events);
    assert!(tests.iter().any(|test| test.name.starts_with("function 16 is carried out")));
    assert!(tests.iter().all(|test| test.tags.contains(&"disruptive".into())));
    assert_eq!(events.any(|event| event.meaning.starts_with("no reply")), waits);
}

#[test]
fn a_run_in_the_other_mode_starts_from_the_first_setting_in_it() {
    let record = run(&["--mode", "ascii", "--tag", "smoke"]);
    let line = record.suites[0].rig.iter().find(|fact| fact.name == "line").unwrap();
    assert_eq!(line.value, "unit 1, ascii 9600 8N1");
}

#[rstest]
#[case("rules: exchange", "rules: few", "a set of line rules")]
#[case("mode: ascii, baud: $speed, format: 8N1", "format: 7E1", "RTU needs 8 data bits")]
fn a_bad_setting_is_refused(#[case] good: &str, #[case] bad: &str, #[case] cause: &str) {
    let folder = Folder::new();
    folder.write("panel.yaml", PANEL.replace(good, bad));
    folder.modrig("check panel.yaml").exits(2).says(cause);
}

#[test]
fn spot_checks_write_only_so_many_elements() {
    let record = run(&["--filter", "modbus/registers"]);
    let events = tests_with(&record, Outcome::Pass).into_iter().flat_map(|test| &test.events);
    let writes = events.filter(|event| event.kind == EventKind::Sent && &event.bytes[3..5] != "03");
    let addresses: BTreeSet<_> = writes.map(|event| event.bytes[6..11].to_string()).collect();
    assert_eq!(Vec::from_iter(addresses), ["0F D9", "0F EE", "10 03"]);
}

#[test]
fn the_re15_passes_strictly_in_ascii() {
    let folder = Folder::new();
    folder.modrig("run re15 --mode ascii --strict --json run.json").exits(0);
    assert!(tests_with(&folder.record("run.json"), Outcome::Skip).is_empty());
}
