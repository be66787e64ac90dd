//! Several devices on one simulated bus, through the runner.

use crate::device_faults::run_until;
use crate::support::{Folder, tests_with};
use modrig_modbus::UnitId;
use modrig_record::{Outcome, Record, Status};
use modrig_sim::SimRig;
use modrig_spec::Overrides;

const SPEC: &str = "\
modrig: 1
device:
  name: Three dimmers
  line: { baud: 9600, format: 8N2, unit: 1 }
  functions: [3, 6]
  response_timeout: 200ms
registers:
  - { name: level, table: holding, address: 5, range: 0..1023 }
tests:
  - name: only the addressed one answers and obeys
    steps:
      - { write: { level: 70 }, unit: 7 }
      - { read: { level: 70 }, unit: 7 }
      - { read: { level: 0 }, unit: 9 }
      - { read: { level: 0 } }
      - { read: level, unit: 8, expect: silence }
  - name: a broadcast reaches all
    steps:
      - { write: { level: 300 }, unit: 0 }
      - for: { to: [1, 7, 9] }
        steps: [{ read: { level: 300 }, unit: $to }]
";

fn run_with_neighbours(units: &[u8]) -> Record {
    let folder = Folder::new();
    let spec = modrig_spec::find(&folder.write("bus.yaml", SPEC).path("bus.yaml"), false).unwrap();
    let mut rig = SimRig::new("ddl04r").unwrap();
    units.iter().for_each(|&unit| rig.add_device("ddl04r", UnitId(unit)).unwrap());
    run_until(
        &spec[0].plan(Overrides::default()).unwrap(),
        &mut rig,
        |test| !test.derived,
        |_| false,
    )
}

#[test]
fn each_device_answers_for_itself_and_all_obey_a_broadcast() {
    let record = run_with_neighbours(&[7, 9]);
    assert_eq!((record.status(), tests_with(&record, Outcome::Pass).len()), (Status::Passed, 2));
}

#[test]
fn two_devices_at_one_address_are_the_rig_s_fault() {
    let record = run_with_neighbours(&[7, 7, 9]);
    assert_eq!(record.status(), Status::RigFailed);
    let errors = tests_with(&record, Outcome::Error);
    assert_eq!(errors.len(), 2);
    assert!(errors[0].reason.as_ref().unwrap().contains("two stations drove the bus at once"));
}
