//! Programs in a small notation of no real device, from the spec file to the words of their slots.

use crate::{Action, Overrides, Problem, find};
use rstest::rstest;
use std::collections::BTreeMap;

const SPEC: &str = r#"modrig: 1
device: { name: Engine, line: { baud: 9600, format: 8E1 }, functions: [3, 16] }
registers:
  - { name: slot, table: holding, address: 100, count: [8, 6], stride: [10, 1], derive: none }
scenarios:
  address: 100
  slots: 8
  stride: 10
  words: 6
  park: JUMP 0
  symbols:
    source: { "": 0, Co: 1, Const: 0, HR: 3 }
    operator: { "--": 9, "-": 5, "<": 1, "<<": 2, Не больше: 7 }
  forms:
    "JUMP {R1:0..7}": { R0: 10 }
    "CALC {R1.2:source} {R3:operator} {R4.5:source}": { R0: 1 }
    "LOOP {R1.2:source} TO {R1.3:source}": { R0: 5, R5: -1 }
tests:
  - name: a program
    steps:
      - scenario:
"#;

fn load(spec: &str, lines: &[&str]) -> Result<BTreeMap<u16, Vec<u16>>, Problem> {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("engine.yaml");
    let lines: Vec<_> = lines.iter().map(|line| format!("          - '{line}'\n")).collect();
    std::fs::write(&path, spec.to_owned() + &lines.concat()).unwrap();
    let mut plan = find(&path, false)?[0].plan(Overrides::default())?;
    match plan.tests.pop().unwrap().steps.remove(0).action {
        Action::Program(program) => Ok(program),
        _ => panic!("the step is not a program"),
    }
}

#[rstest]
#[case("JUMP 07", [10, 7, 0, 0, 0, 0])]
#[case("CALC HR 20 - Co 1", [1, 3, 20, 5, 1, 1])]
#[case("  calc hr20-co1 ", [1, 3, 20, 5, 1, 1])]
#[case("CALC Const 5 << 0xFFFF", [1, 0, 5, 2, 0, 0xFFFF])]
#[case("CALC -32768 < 65535", [1, 0, 0x8000, 1, 0, 0xFFFF])]
#[case("CALC 5 - -3", [1, 0, 5, 5, 0, 0xFFFD])]
#[case("CALC 5 -- 3", [1, 0, 5, 9, 0, 3])]
#[case("CALC 5 НЕ  БОЛЬШЕ $(1 + 2)", [1, 0, 5, 7, 0, 3])]
#[case("LOOP HR 1 TO HR 2", [5, 3, 1, 2, 0, 0xFFFF])]
#[case("raw 21, -1 0x10", [21, 0xFFFF, 16, 0, 0, 0])]
fn a_line_becomes_the_words_of_its_slot(#[case] line: &str, #[case] words: [u16; 6]) {
    assert_eq!(load(SPEC, &[line]).unwrap(), [(0, words.to_vec())].into());
}

#[test]
fn a_line_goes_into_the_slot_that_it_names_or_else_the_next() {
    let program = load(SPEC, &["JUMP 1", "06: JUMP 2", "JUMP 3", "2: JUMP 4"]).unwrap();
    let targets: Vec<_> = program.iter().map(|(slot, words)| (*slot, words[1])).collect();
    assert_eq!(targets, [(0, 1), (2, 4), (6, 2), (7, 3)]);
}

#[rstest]
#[case("WAIT 5", "no form in `scenarios` starts like this line")]
#[case("", "no form in `scenarios` starts like this line")]
#[case("CALC HR 1 -", "the line ends too early")]
#[case("CALC HR 1 * 2", "no sense from `* 2` on")]
#[case("CALC ДИ 1 - 2", "no sense from `ди 1 - 2` on")]
#[case("JUMP 1 2", "no sense from `2` on")]
#[case("JUMP 8", "8 is outside 0..7")]
#[case("CALC 65536 - 1", "65536 is outside -32768..65535")]
#[case("CALC 1 < -32769", "-32769 is outside -32768..65535")]
#[case("JUMP 99999999999999999999", "no sense from `9999")]
#[case("LOOP HR 1 TO Co 2", "R1 cannot be both 3 and 1")]
#[case("8: JUMP 0", "there is no slot 8: the last is 7")]
#[case("65536: JUMP 0", "there is no slot 65536")]
#[case("0: JUMP 0", "slot 0 is filled twice")]
#[case("raw 1 2 3 4 5 6 7", "only 6 registers")]
#[case("raw 1 65536", "65535")]
#[case("JUMP $nowhere", "no variable `$nowhere`")]
fn a_mistake_in_a_program_is_an_error_at_its_line(#[case] line: &str, #[case] words: &str) {
    let problem = load(SPEC, &["JUMP 1", line, "JUMP 2"]).unwrap_err();
    assert!(problem.message.contains(words), "{}", problem.message);
    assert_eq!(problem.place.unwrap().excerpt().line, SPEC.lines().count() + 2);
}

#[test]
fn the_error_shows_the_nearest_form() {
    let help = load(SPEC, &["LOOP 1 UNTIL 2"]).unwrap_err().help.unwrap();
    assert_eq!(help, "the nearest form is `LOOP {R1.2:source} TO {R1.3:source}`");
}

#[rstest]
#[case("{R3:operator}", "{R3:operater}", 16, "no symbol table `operater`")]
#[case("{R3:operator}", "{R6:operator}", 16, "6")]
#[case("{R1:0..7}", "{R1:0..7", 15, "`}` is missing")]
#[case("{R1:0..7}", "{R1:0..70000}", 15, "does not fit a register")]
#[case("park: JUMP 0", "park: raw 0", 10, "does not hold the engine")]
#[case("slots: 8", "slots: 9", 6, "must be in the register map")]
fn a_mistake_in_the_notation_is_an_error_at_its_line(
    #[case] good: &str,
    #[case] bad: &str,
    #[case] line: usize,
    #[case] words: &str,
) {
    let problem = load(&SPEC.replacen(good, bad, 1), &["JUMP 1"]).unwrap_err();
    assert!(problem.message.contains(words), "{}", problem.message);
    assert_eq!(problem.place.unwrap().excerpt().line, line);
}

#[test]
fn a_form_with_very_many_ways_to_fail_is_given_up() {
    let form = "{R1:dash}{R2:dash}{R3:dash}{R4:dash}".repeat(12);
    let dashes: Vec<_> = (0..9).map(|count| format!("'{}': 0", "-".repeat(count))).collect();
    let table = format!("    dash: {{ {} }}\n  forms:\n    '{form}': {{}}", dashes.join(", "));
    let problem = load(&SPEC.replace("  forms:", &table), &[&("-".repeat(60) + "x")]).unwrap_err();
    assert!(problem.message.contains("no sense"), "{}", problem.message);
}
