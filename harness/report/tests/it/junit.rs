use crate::records::*;
use modrig_record::{Outcome, Record, Stop};
use modrig_report::junit;
use std::{env, fs, path::Path, process::Command};

#[test]
fn every_result_has_its_element() {
    insta::assert_snapshot!(junit(&mixed()));
}

#[test]
fn the_schema_accepts_it_whatever_the_record_holds() {
    let Some(folder) = env::var_os("MODRIG_FIELD_DATA") else {
        return println!("skipped: MODRIG_FIELD_DATA does not name the folder with junit-10.xsd");
    };
    // Cargo runs tests in the crate's folder, and the variable is relative to the workspace.
    let schema = Path::new("../..").join(folder).join("junit-10.xsd");
    let file = tempfile::NamedTempFile::new().unwrap();
    let harsh = Record { strict: true, no_skip: true, ..hostile() };
    for record in [mixed(), hostile(), harsh, record_of(Vec::new()), Record::default()] {
        fs::write(&file, junit(&record)).unwrap();
        let mut xmllint = Command::new("xmllint");
        let output = xmllint.args(["--noout", "--schema"]).arg(&schema).arg(file.path()).output();
        let output = output.expect("xmllint is installed");
        assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    }
}

#[test]
fn text_that_xml_cannot_hold_is_replaced() {
    let xml = junit(&hostile());
    assert!(!xml.contains(|c: char| c.is_control() && c != '\n' || c > '\u{FFFD}'));
    assert!(!xml.contains("]]>") && !xml.contains("<script>") && xml.contains("&lt;script&gt;"));
}

#[test]
fn strict_and_no_skip_turn_warnings_and_skips_into_failures() {
    let xml = junit(&Record { strict: true, no_skip: true, ..mixed() });
    assert!(xml.contains(r#"tests="9" failures="4" errors="1" skipped="2""#), "{xml}");
}

#[test]
fn a_run_that_stops_before_any_test_is_not_green() {
    let mut record = record_of(vec![because("the run ended", test("a", Outcome::Skip))]);
    record.suites[0].stopped = Some(Stop { cause: "no such port".into(), advice: None });
    let xml = junit(&record);
    assert!(xml.contains(r#"tests="2" failures="0" errors="1""#), "{xml}");
    assert!(xml.contains(r#"<error type="stopped" message="no such port"/>"#), "{xml}");
}

#[test]
fn a_flood_is_cut_and_every_failure_still_listed() {
    let xml = junit(&flooded(400));
    assert!(xml.len() < 9 << 20 && xml.contains("The report is full"), "{} bytes", xml.len());
    assert_eq!(xml.matches("<failure ").count(), 400);
}
