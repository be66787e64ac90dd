use crate::records::*;
use modrig_record::{EventKind, Outcome, Policy, Test};
use modrig_report::terminal;

fn shown(test: &Test) -> String {
    without_colour(&terminal::test("ddl04r", test, Policy::default()))
}

#[test]
fn a_failure_shows_its_line_of_yaml_and_its_frames() {
    let expected = "\
FAIL ddl04r/levels: a level above 1023 is refused and the output goes to full  (manual 4)
  --> specs/ddl04r/levels.yaml:41:19
41 |         expect: { exception: 3 }
   |                   ^^^^^^^^^^^^ the device accepted the write
   sent      01 06 00 05 04 00 9B 0B   write holding 5 (level1) = 1024
   received  01 06 00 05 04 00 9B 0B   after 5.1 ms

";
    assert_eq!(shown(&failure()), expected);
}

#[test]
fn a_run_shows_what_did_not_pass_and_then_its_summary() {
    insta::assert_snapshot!(without_colour(&terminal::report(&mixed())));
}

#[test]
fn a_failure_by_option_names_the_option() {
    let tests = mixed().suites.remove(0).tests;
    let policy = Policy { strict: true, no_skip: true };
    let text = [2, 5].map(|index| terminal::test("ddl04r", &tests[index], policy)).concat();
    insta::assert_snapshot!(without_colour(&text));
}

#[test]
fn long_frames_are_wrapped_and_long_lists_lose_their_middle() {
    let mut test = failure();
    test.events = (0..40).map(|n| event(EventKind::Note, "", &format!("step {n}"))).collect();
    test.events.push(event(EventKind::Received, &"A5 ".repeat(37), "16 registers"));
    test.findings[0].events = (0, 41);
    insta::assert_snapshot!(shown(&test));
}

#[test]
fn repeats_of_one_failure_get_a_line_each_and_are_counted_by_clause() {
    let mut record = mixed();
    record.suites.truncate(1);
    record.suites[0].tests = vec![failure(); 11];
    record.suites[0].tests[10].findings[0].clause = "AP 7".into();
    let text = without_colour(&terminal::report(&record));
    assert_eq!(text.matches("FAIL ddl04r").count(), 11);
    assert_eq!(text.matches("   sent ").count(), 4);
    assert_eq!(text.matches("(manual 4): the device accepted the write\n").count(), 7);
    assert!(text.contains("failed    10 tests: manual 4\n   failed    1 test: AP 7\n"), "{text}");
}

#[test]
fn a_rare_fault_is_not_rounded_to_never() {
    assert!(shown(&Test { runs: 5000, misses: 1, ..failure() }).contains("1 of 5000 runs (0.02%)"));
    assert!(shown(&Test { runs: 101, misses: 100, ..failure() }).contains("(99.0%)"));
    assert!(shown(&Test { runs: 9, misses: 9, ..failure() }).contains("missed in all 9 runs"));
}

#[test]
fn passes_and_skips_print_nothing_of_their_own() {
    for outcome in [Outcome::Pass, Outcome::Skip, Outcome::Exempt, Outcome::Unselected] {
        assert_eq!(shown(&test("quiet", outcome)), "");
    }
}

#[test]
fn text_from_a_record_cannot_steer_the_terminal() {
    let text = terminal::report(&hostile());
    assert!(!text.contains("\x1b[31m\r") && text.contains("\u{FFFD}[31m"));
    assert!(!without_colour(&text).contains(|c: char| c.is_control() && c != '\n'));
}
