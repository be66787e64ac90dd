//! Text, times and numbers as every report shows them.

pub use modrig_record::several;
use modrig_record::{Level, Measurement, Suite, printable};
use modrig_yaml::show_duration;
use std::time::{Duration, UNIX_EPOCH};

const MAX_CHARACTERS: usize = 600;

/// `raw` as one safe line of bounded length.
pub fn text(raw: &str) -> String {
    let raw = raw.trim_end();
    let (kept, cut) = match raw.char_indices().nth(MAX_CHARACTERS) {
        Some((end, _)) => (&raw[..end], "..."),
        None => (raw, ""),
    };
    printable(&kept.replace('\n', " ")) + cut
}

/// A time in the units that suit it.
pub fn time(seconds: f64) -> String {
    let Ok(time) = Duration::try_from_secs_f64(seconds.abs()) else {
        return "an unknown time".into();
    };
    let sign = if seconds < 0.0 { "-" } else { "" };
    match time.as_secs() {
        0..120 => format!("{sign}{}", show_duration(time)),
        whole @ 120..3600 => format!("{sign}{} min {} s", whole / 60, whole % 60),
        whole => format!("{sign}{} h {} min", whole / 3600, whole / 60 % 60),
    }
}

/// How long a suite took, and how that compares with the least it could have taken.
pub fn time_against_floor(suite: &Suite) -> String {
    let took = time(suite.seconds);
    match suite.floor_seconds.filter(|&floor| floor > 0.0) {
        Some(floor) => {
            format!("{took}, {:.2} times the floor of {}", suite.seconds / floor, time(floor))
        }
        None => took,
    }
}

/// A level as specs spell it.
pub fn level(level: Level) -> &'static str {
    match level {
        Level::Must => "must",
        Level::Should => "should",
        Level::Assumed => "assumed",
    }
}

/// Seconds since 1970 as `2026-03-01T12:00:00`, in UTC.
pub fn timestamp(unix: u64) -> Option<String> {
    // Later dates, past the year 6000, are damage, and the formatter would fail on some.
    let instant = (unix < 1 << 37).then(|| UNIX_EPOCH + Duration::from_secs(unix))?;
    Some(humantime::format_rfc3339_seconds(instant).to_string().trim_end_matches('Z').into())
}

/// `value` in the unit of `measurement`, with the decimals that its resolution supports.
pub fn quantity(value: f64, measurement: &Measurement) -> String {
    let (scale, unit) = match (measurement.unit.as_str(), measurement.value.abs()) {
        ("s", ..0.001) => (1e6, "us"),
        ("s", ..1.0) => (1e3, "ms"),
        (unit, _) => (1.0, unit),
    };
    let decimals = (-(measurement.resolution * scale).log10()).ceil().clamp(1.0, 4.0) as usize;
    let number = format!("{:.*}", decimals.max(1), value * scale);
    text(&format!("{} {unit}", number.trim_end_matches('0').trim_end_matches('.')))
}

/// The values that a measurement may take.
pub fn limits(measurement: &Measurement) -> String {
    match [measurement.min, measurement.max].map(|end| end.map(|end| quantity(end, measurement))) {
        [Some(min), Some(max)] => format!("{min} to {max} allowed"),
        [Some(min), None] => format!("at least {min} allowed"),
        [None, Some(max)] => format!("at most {max} allowed"),
        [None, None] => "no limit".into(),
    }
}
