//! The order in which a scenario program reaches the device.

use crate::support::{Folder, repository};
use modrig_record::EventKind;

const GOTO: u16 = 10;
const MATH: u16 = 1;

/// The first register of each slot that a test writes, with the slot, in the order of the writes.
fn types_written(steps: &str) -> Vec<(u16, u16)> {
    let folder = Folder::new();
    let device = repository("specs/ddl04r/scenario.yaml");
    let spec = format!(
        "modrig: 1
include: {}
device: {{ name: Engine, line: {{ baud: 9600, format: 8N2 }}, functions: [3, 4, 16] }}
tests: [{{ name: loading, steps: {steps} }}]",
        device.display()
    );
    folder.write("spec.yaml", spec);
    folder.modrig("run spec.yaml --simulate ddl04r --filter loading --json run.json").exits(0);
    let record = folder.record("run.json");
    let test = record.suites[0].tests.iter().find(|test| test.name == "loading").unwrap();
    let sent = test.events.iter().filter(|event| event.kind == EventKind::Sent);
    let writes = sent.filter(|event| event.bytes.starts_with("01 10")).filter_map(|event| {
        let bytes: Vec<_> = event.bytes.split(' ').collect();
        let word = |at: usize| u16::from_str_radix(&bytes[at..at + 2].concat(), 16).unwrap();
        let offset = word(2) - 100;
        (offset % 20 == 0).then(|| (offset / 20, word(7)))
    });
    writes.collect()
}

#[test]
fn slot_0_holds_the_engine_until_the_rest_is_written_and_again_until_it_is_put_back() {
    let writes = types_written("[scenario: [IR 0 = 1, IR 1 = 2, '5: IR 2 = 3']]");
    let loading = [(0, GOTO), (1, MATH), (5, MATH), (0, MATH)];
    let putting_back = [(0, GOTO), (1, 0), (5, 0), (0, 0)];
    assert_eq!(writes, [loading, putting_back].concat());
}

#[test]
fn every_slot_of_the_old_program_leads_to_slot_0_before_any_is_emptied_or_replaced() {
    let writes = types_written(
        "[scenario: ['1: IR 0 = 1', IR 1 = 2, CALL 1], scenario: ['2: IR 0 = 3', '4: IR 1 = 4']]",
    );
    let stopping = [(0, GOTO), (1, GOTO), (2, GOTO), (3, GOTO)];
    let loading = [(1, 0), (3, 0), (2, MATH), (4, MATH), (0, 0)];
    assert_eq!(writes[5..14], [&stopping[..], &loading].concat());
}
