//! Records to report on.

use modrig_record::*;

/// Everything that could break out of XML, HTML or a terminal line.
pub const HOSTILE: &str = "<script>&\"' ]]> \0\x07\x1b[31m\r\n\u{85}\u{FFFE}\u{FFFF}\u{202E}{{x}}";

pub fn without_colour(text: &str) -> String {
    let mut parts = text.split("\x1b[");
    let first = parts.next().unwrap_or_default().to_owned();
    parts.fold(first, |all, part| all + part.split_once('m').unwrap().1)
}

pub fn event(kind: EventKind, bytes: &str, meaning: &str) -> Event {
    let response_time = (kind == EventKind::Received).then_some(0.0051);
    Event { at: 1.5, kind, bytes: bytes.into(), meaning: meaning.into(), response_time }
}

pub fn test(name: &str, outcome: Outcome) -> Test {
    let ran = matches!(outcome, Outcome::Pass | Outcome::Fail | Outcome::Warning);
    Test {
        group: "levels".into(),
        name: name.into(),
        clause: "manual 4".into(),
        outcome,
        runs: ran.into(),
        misses: (ran && outcome != Outcome::Pass).into(),
        seconds: if ran { 0.03125 } else { 0.0 },
        ..Test::default()
    }
}

pub fn because(reason: &str, test: Test) -> Test {
    Test { reason: Some(reason.into()), ..test }
}

pub fn failure() -> Test {
    let frame = "01 06 00 05 04 00 9B 0B";
    Test {
        findings: vec![Finding {
            message: "the device accepted the write".into(),
            clause: "manual 4".into(),
            source: Some(Excerpt {
                file: "specs/ddl04r/levels.yaml".into(),
                line: 41,
                column: 19,
                text: "        expect: { exception: 3 }".into(),
                indent: 18,
                width: 12,
            }),
            events: (1, 3),
            ..Finding::default()
        }],
        events: vec![
            event(EventKind::Note, "", "power on"),
            event(EventKind::Sent, frame, "write holding 5 (level1) = 1024"),
            event(EventKind::Received, frame, ""),
        ],
        ..test("a level above 1023 is refused and the output goes to full", Outcome::Fail)
    }
}

fn warning() -> Test {
    Test {
        group: "modbus/timing".into(),
        clause: "SL 2.4.1".into(),
        level: Level::Should,
        runs: 20,
        misses: 3,
        findings: vec![Finding {
            message: "the reply was late".into(),
            level: Level::Should,
            expected: Some("at most 5 ms".into()),
            actual: Some("5.1 ms".into()),
            events: (0, 2),
            capture: Some("captures/late.sr".into()),
            ..Finding::default()
        }],
        events: vec![
            event(EventKind::Sent, "01 03 00 05 00 01 94 0B", "read holding 5 (level1)"),
            event(EventKind::Received, "01 03 02 00 00 B8 44", "0"),
        ],
        ..test("a reply comes in time", Outcome::Warning)
    }
}

pub fn frequency(value: f64) -> Measurement {
    let (name, unit) = ("out1 frequency".into(), "Hz".into());
    Measurement { name, value, unit, resolution: 0.1, min: Some(980.0), max: Some(1020.0) }
}

fn measured() -> Test {
    let pwm = vec![(0.0, 1.0), (0.00025, 0.0), (0.001, 1.0), (0.00125, 0.0), (0.002, 1.0)];
    let ramp = vec![(0.0, 0.0), (5.1, 0.5), (10.2, 1.0), (11.0, 1.0)];
    let band = vec![(0.0, 0.05), (9.7, 1.0), (11.0, 1.0), (10.7, 0.95), (0.5, 0.0)];
    Test {
        group: "ramps".into(),
        clause: "manual 6.3, manual 4".into(),
        tags: vec!["pwm".into()],
        measurements: vec![frequency(1000.2)],
        plots: vec![
            Plot::Pwm { pin: "out1".into(), points: pwm },
            Plot::Ramp { pin: "out1".into(), points: ramp, band },
        ],
        ..test("a full ramp takes 10.23 s", Outcome::Pass)
    }
}

pub fn record_of(tests: Vec<Test>) -> Record {
    let fact = |name: &str, value: &str| Fact { name: name.into(), value: value.into() };
    let suite = Suite {
        name: "ddl04r".into(),
        device: "DDL04R".into(),
        rig: vec![fact("line", "rtu 9600 8N2"), fact("image", "sha256:0f3a")],
        seconds: tests.iter().map(|test| test.seconds).sum(),
        tests,
        ..Suite::default()
    };
    Record {
        modrig_record: 1,
        tool_version: "0.1.0".into(),
        suites: vec![suite],
        ..Record::default()
    }
}

/// One of everything.
pub fn mixed() -> Record {
    let waived = |test| Test { waiver: Some("fixed in 2.1".into()), ..test };
    let mut record = record_of(vec![
        measured(),
        failure(),
        warning(),
        waived(Test { name: "a known fault".into(), ..failure() }),
        waived(test("a mended fault", Outcome::Pass)),
        because("the rig has no analyzer", test("duty follows the level", Outcome::Skip)),
        because("the rig has no analyzer", test("frequency follows the setting", Outcome::Skip)),
        because("it answers by design", test("a broadcast gets no reply", Outcome::Exempt)),
        test("left out", Outcome::Unselected),
        because("the port vanished", test("levels survive a restart", Outcome::Error)),
    ]);
    record.started = Some(1_772_366_400);
    let suite = &mut record.suites[0];
    suite.deviations.push(Deviation {
        rule: "broadcast-silence".into(),
        clause: "SL 2.1".into(),
        reason: "it answers by design".into(),
    });
    suite.notes.push("level1 was left at 1023".into());
    suite.stopped =
        Some(Stop { cause: "the port vanished".into(), advice: Some("check the cable".into()) });
    (suite.seconds, suite.floor_seconds) = (46.0, Some(40.0));
    record
}

/// [`mixed`] with [`HOSTILE`] in every text, and nonsense in every number.
pub fn hostile() -> Record {
    fn spoil(key: &str, value: &mut serde_json::Value) {
        use serde_json::Value;
        match value {
            Value::String(_) if ["kind", "level", "outcome"].contains(&key) => {}
            Value::String(text) => *text += HOSTILE,
            Value::Number(number) if number.is_f64() => *value = (-1e300).into(),
            Value::Number(_) if ["started", "indent", "width"].contains(&key) => {
                *value = u64::MAX.into();
            }
            Value::Array(items) => items.iter_mut().for_each(|item| spoil(key, item)),
            Value::Object(fields) => fields.iter_mut().for_each(|(key, item)| spoil(key, item)),
            _ => {}
        }
    }
    let mut value = serde_json::to_value(mixed()).unwrap();
    spoil("", &mut value);
    let mut record: Record = serde_json::from_value(value).unwrap();
    record.suites[0].tests[2].findings[0].events = (7, 3);
    record.suites[0].tests[3].findings[0].events = (0, usize::MAX);
    record
}

/// A device that answers every one of `count` tests with a flood.
pub fn flooded(count: usize) -> Record {
    let mut flood = failure();
    flood.events = vec![event(EventKind::Received, &"55 ".repeat(600), &"noise ".repeat(200)); 14];
    flood.findings[0].events = (0, 14);
    record_of((0..count).map(|n| Test { name: n.to_string(), ..flood.clone() }).collect())
}
