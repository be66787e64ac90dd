use crate::records::*;
use modrig_record::{Fact, Outcome, Record, Status, Stop, Test};
use modrig_report::merge;

fn merged(records: impl IntoIterator<Item = Record>) -> Result<Record, String> {
    let named = records.into_iter().enumerate().map(|(n, record)| (format!("{n}.json"), record));
    merge(named).map_err(|problem| problem.message)
}

fn shard(index: usize, of: usize) -> Record {
    let mut record = mixed();
    let suite = &mut record.suites[0];
    for (_, test) in suite.tests.iter_mut().enumerate().filter(|(n, _)| n % of != index) {
        let Test { group, name, clause, level, .. } = test.clone();
        *test = Test { group, name, clause, level, ..Test::default() };
    }
    suite.seconds /= of as f64;
    suite.floor_seconds = suite.floor_seconds.map(|floor| floor / of as f64);
    record
}

fn only(outcome: Outcome) -> Record {
    record_of(vec![test("a", outcome)])
}

#[test]
fn shards_in_any_order_equal_the_full_run() {
    for order in [[0, 1, 2, 3], [2, 0, 3, 1]] {
        assert_eq!(merged(order.map(|index| shard(index, 4))), Ok(mixed()));
    }
}

#[test]
fn a_missing_shard_leaves_the_report_incomplete() {
    let part = |a, b| record_of(vec![test("a", a), test("b", b), test("c", Outcome::Unselected)]);
    let all = merged([
        part(Outcome::Pass, Outcome::Unselected),
        part(Outcome::Unselected, Outcome::Pass),
    ]);
    assert_eq!(
        all.unwrap().suites[0].conformity().to_string(),
        "incomplete (1 requirement untested)"
    );
}

#[test]
fn a_pass_never_hides_a_failure() {
    assert_eq!(
        merged([only(Outcome::Fail), only(Outcome::Pass)]).unwrap_err(),
        "1.json cannot be merged with 0.json: `ddl04r/levels: a` is `pass` in it, and `fail` before"
    );
}

#[test]
fn a_result_replaces_a_skip_and_a_repeated_one_is_noted() {
    let all =
        merged([Outcome::Skip, Outcome::Fail, Outcome::Skip, Outcome::Fail].map(only)).unwrap();
    assert_eq!(all.suites[0].tests[0].outcome, Outcome::Fail);
    assert!(all.suites[0].notes[0].starts_with("1 test had the same result in two records"));
}

#[test]
fn another_spec_or_image_is_refused_and_another_port_is_listed() {
    let with = |change: fn(&mut modrig_record::Suite)| {
        let mut second = shard(1, 2);
        change(&mut second.suites[0]);
        merged([shard(0, 2), second])
    };
    assert!(with(|suite| drop(suite.tests.pop())).unwrap_err().contains("a different spec"));
    assert!(with(|suite| suite.tests[0].name.push('!')).unwrap_err().contains("a different spec"));
    let image = with(|suite| suite.rig[1].value = "sha256:77".into()).unwrap_err();
    assert!(image.ends_with("its image is `sha256:77`, not `sha256:0f3a`"), "{image}");
    let port = with(|suite| suite.rig.push(Fact { name: "port".into(), value: "COM7".into() }));
    assert_eq!(port.unwrap().suites[0].rig.len(), 3);
}

#[test]
fn other_suites_stops_and_strictness_are_all_kept() {
    let stopped = |cause: &str| {
        let mut record = only(Outcome::Unselected);
        record.suites[0].stopped = Some(Stop { cause: cause.into(), advice: None });
        record
    };
    let mut other = Record { strict: true, ..only(Outcome::Pass) };
    other.suites[0].name = "re15".into();
    let all =
        merged([only(Outcome::Pass), stopped("no port"), stopped("interrupted"), other]).unwrap();
    assert_eq!((all.suites.len(), all.strict, all.status()), (2, true, Status::RigFailed));
    assert_eq!(all.suites[0].notes, ["another part of the run stopped too: interrupted"]);
}
