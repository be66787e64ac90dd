//! The built-in suites on the simulated rig, and nothing else: what `ci/mutants` tests the firmware
//! with. A suite stops at its first miss.

use modrig_record::Outcome;
use modrig_runner::Options;
use modrig_sim::SimRig;
use modrig_spec::Overrides;

fn assert_passes(prefix: &str) {
    let names = modrig_spec::built_in_names();
    let names: Vec<_> = names.iter().filter(|name| name.starts_with(prefix)).collect();
    assert!(!names.is_empty());
    for name in names {
        let spec = modrig_spec::find(name.as_ref(), false).unwrap().remove(0);
        let plan = spec.plan(Overrides::default()).unwrap();
        let (mut rig, all) = (SimRig::new(name).unwrap(), vec![true; plan.tests.len()]);
        let suite =
            modrig_runner::run(&plan, &all, Ok(&mut rig), &Options::default(), &mut |test| {
                let held = matches!(test.outcome, Outcome::Pass | Outcome::Exempt);
                assert!(held, "{}: {:?} {:?}", test.full_name(name), test.reason, test.findings);
                assert!(!test.clause.is_empty(), "{} cites no clause", test.full_name(name));
            });
        let leftover = suite.notes.iter().find(|note| note.starts_with("not put back"));
        assert_eq!((&suite.stopped, leftover), (&None, None), "{name}");
    }
}

#[test]
fn ddl04r() {
    assert_passes("ddl04r");
}

#[test]
fn razumdom_128() {
    assert_passes("razumdom-128");
}

#[test]
fn re15() {
    assert_passes("re15");
}

#[test]
fn ecto() {
    assert_passes("ecto-");
}

#[test]
fn ilr_mbus() {
    assert_passes("ilr-mbus");
}

#[test]
fn every_reference_device_has_a_suite() {
    let (mut suites, mut devices) = (modrig_spec::built_in_names(), modrig_sim::device_names());
    suites.sort_unstable();
    devices.sort_unstable();
    assert_eq!(suites, devices);
}
