use crate::records::*;
use modrig_record::{EventKind, Outcome, Plot, Record, Test};
use modrig_report::html;

#[test]
fn the_page_holds_the_verdict_the_rig_and_the_evidence() {
    let page = html(&mixed());
    for part in [
        "not in conformity",
        "2026-03-01 12:00:00 UTC",
        "<dt>image</dt><dd>sha256:0f3a</dd>",
        "1.15 times the floor",
        "The run stopped early: the port vanished",
        "broadcast-silence",
        "<code>01 06 00 05 04 00 9B 0B</code> <span>write holding 5 (level1) = 1024</span>",
        "missed in 3 of 20 runs",
        "no longer needed for ddl04r/levels: a mended fault",
        "out1 frequency: 1000.2 Hz (980 Hz to 1020 Hz allowed)",
        "PWM on out1",
        r#"<polygon class="band""#,
        "Response times of 3 replies",
    ] {
        assert!(page.contains(part), "{part}");
    }
    assert!(mixed().suites[0].tests.iter().all(|test| page.contains(&test.name)));
}

#[test]
fn the_page_needs_nothing_else_and_its_links_lead_somewhere() {
    let mut record = mixed();
    record.suites.extend(mixed().suites);
    let page = html(&record);
    assert!(["<script", "src=", "url(", "://"].iter().all(|outside| !page.contains(outside)));
    let links: Vec<_> =
        page.split("href=\"").skip(1).map(|s| s.split('"').next().unwrap()).collect();
    assert!(links.len() > 8);
    for link in links {
        assert_eq!(page.matches(&format!("id=\"{}\"", &link[1..])).count(), 1, "{link}");
    }
}

#[test]
fn text_from_specs_and_devices_stays_text() {
    let mut record = hostile();
    record.suites.extend(hostile().suites);
    for page in [html(&hostile()), html(&record)] {
        assert!(page.contains("&#60;script&#62;") && !page.contains("<script"));
        assert!(!page.contains(|c: char| c.is_control() && c != '\n' || c == '\u{202E}'));
    }
}

#[test]
fn clauses_are_in_numeric_order_and_include_those_that_only_a_finding_cites() {
    let citing = |clause: &str| Test { clause: clause.into(), ..test(clause, Outcome::Pass) };
    let mut malformed = failure();
    malformed.findings[0].clause = "SL 2.5".into();
    let page = html(&record_of(vec![citing("AP 6.11"), citing("AP 7, AP 6.2"), malformed]));
    let clauses = page.split("<details><summary><b>").skip(1).map(|s| s.split('<').next().unwrap());
    assert_eq!(Vec::from_iter(clauses), ["AP 6.2", "AP 6.11", "AP 7", "SL 2.5", "manual 4"]);
}

#[test]
fn the_spread_of_response_times_is_given_by_rank() {
    let reply = |ms: u32| modrig_record::Event {
        response_time: Some(f64::from(ms) / 1e3),
        ..event(EventKind::Received, "01", "")
    };
    let test = Test { events: (1..=200).rev().map(reply).collect(), ..test("a", Outcome::Pass) };
    let page = html(&record_of(vec![test]));
    assert!(page.contains("fastest 1 ms, median 100 ms, 99% within 198 ms, slowest 200 ms"));
}

#[test]
fn a_long_trace_is_thinned_and_keeps_its_glitch() {
    let points = (0..100_000).map(|n| (f64::from(n), if n == 54_321 { 1.0 } else { 0.0 }));
    let plot = Plot::Ramp { pin: "out1".into(), points: points.collect(), band: Vec::new() };
    let page = html(&record_of(vec![Test { plots: vec![plot], ..failure() }]));
    assert!(page.contains(" 247,12 ") && page.len() < 30_000, "{} bytes", page.len());
}

#[test]
fn a_flood_is_cut_and_every_failure_still_listed() {
    let page = html(&flooded(300));
    assert!(page.len() < 5 << 20 && page.contains("more are listed"), "{} bytes", page.len());
    assert_eq!(page.matches(r#"<li><span class="badge fail">"#).count(), 300);
}

#[test]
fn an_empty_run_claims_nothing() {
    assert!(html(&record_of(Vec::new())).contains(r#"<p class="grade">incomplete</p>"#));
    assert!(html(&Record::default()).contains("0 devices"));
}
