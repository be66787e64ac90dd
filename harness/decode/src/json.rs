//! The findings as JSON, written a frame at a time so that memory does not grow with the file.

use crate::{
    Error,
    findings::{Activity, Findings},
};
use modrig_modbus::{Mode, frame};
use modrig_signal::{Frame, Pwm};
use serde::Serialize;
use std::io::{self, Write};

/// Rises when a field goes or changes its meaning.
const VERSION: u32 = 1;

pub fn write(findings: Findings, out: &mut dyn Write) -> Result<(), Error> {
    let Findings { capture, origin_s, line, channels, pwm, frames } = findings;
    let (rate, duration_s) = (capture.sample_rate(), capture.duration().as_secs_f64());
    writeln!(out, "{{\n  \"version\": {VERSION},")?;
    write!(out, "  \"sample_rate_hz\": {rate},\n  \"duration_s\": {duration_s}")?;
    list(out, "channels", channels.iter().map(|(name, one)| Ok(ChannelEntry::new(name, one))))?;
    list(out, "pwm", pwm.iter().map(|(name, one)| Ok(PwmEntry::new(name, one))))?;
    let entry = |(name, frame)| FrameEntry::new(name, &frame, line.mode, origin_s);
    list(out, "frames", frames.map(|frame| Ok(entry(frame?))))?;
    Ok(writeln!(out, "\n}}")?)
}

/// One entry to a line, which suits both `grep` and a parser.
fn list(
    out: &mut dyn Write,
    key: &str,
    entries: impl Iterator<Item = Result<impl Serialize, Error>>,
) -> Result<(), Error> {
    write!(out, ",\n  \"{key}\": [")?;
    let mut empty = true;
    for entry in entries {
        write!(out, "{}\n    ", if std::mem::take(&mut empty) { "" } else { "," })?;
        serde_json::to_writer(&mut *out, &entry?).map_err(io::Error::from)?;
    }
    Ok(write!(out, "{}]", if empty { "" } else { "\n  " })?)
}

#[derive(Serialize)]
struct ChannelEntry<'a> {
    channel: &'a str,
    edges: u64,
    high_share: f64,
    shortest_pulse_s: Option<f64>,
}

impl<'a> ChannelEntry<'a> {
    fn new(channel: &'a str, &Activity { edges, high_share, shortest_pulse }: &Activity) -> Self {
        let shortest_pulse_s = shortest_pulse.map(|pulse| pulse.as_secs_f64());
        Self { channel, edges, high_share, shortest_pulse_s }
    }
}

#[derive(Serialize)]
struct PwmEntry<'a> {
    channel: &'a str,
    periods: u64,
    frequency_hz: f64,
    duty: f64,
    least_duty: Option<f64>,
    greatest_duty: Option<f64>,
    shortest_period_s: Option<f64>,
    longest_period_s: Option<f64>,
    edges: u64,
    glitches: u64,
}

impl<'a> PwmEntry<'a> {
    fn new(channel: &'a str, pwm: &Pwm) -> Self {
        let periods = pwm.periods.as_ref();
        Self {
            channel,
            periods: periods.map_or(0, |periods| periods.count),
            frequency_hz: periods.map_or(0.0, |periods| periods.frequency_hz),
            duty: pwm.duty,
            least_duty: periods.map(|periods| periods.least_duty),
            greatest_duty: periods.map(|periods| periods.greatest_duty),
            shortest_period_s: periods.map(|periods| periods.shortest.as_secs_f64()),
            longest_period_s: periods.map(|periods| periods.longest.as_secs_f64()),
            edges: pwm.edges,
            glitches: pwm.glitches,
        }
    }
}

#[derive(Serialize)]
struct FrameEntry<'a> {
    channel: &'a str,
    start_s: f64,
    end_s: f64,
    bytes: String,
    check_ok: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    text: Option<String>,
    parity_errors: usize,
    framing_errors: usize,
    longest_gap_s: f64,
    baud_error: Option<f64>,
    baud_error_resolution: Option<f64>,
}

impl<'a> FrameEntry<'a> {
    fn new(channel: &'a str, frame: &Frame, mode: Mode, origin_s: f64) -> Self {
        let text: Option<String> = (mode == Mode::Ascii)
            .then(|| frame.characters.iter().map(|&c| char::from(c)).collect());
        let spelled = text.as_deref().and_then(spelled_bytes);
        Self {
            channel,
            start_s: origin_s + frame.start.as_secs_f64(),
            end_s: origin_s + frame.end.as_secs_f64(),
            bytes: frame::hex(spelled.as_ref().unwrap_or(&frame.characters)).to_lowercase(),
            check_ok: frame.check_ok,
            text,
            parity_errors: frame.parity_errors,
            framing_errors: frame.framing_errors,
            longest_gap_s: frame.longest_gap.as_secs_f64(),
            baud_error: frame.baud_error.map(|error| error.ratio),
            baud_error_resolution: frame.baud_error.map(|error| error.resolution),
        }
    }
}

/// The bytes that the digits of an ASCII frame stand for, if it has that shape.
fn spelled_bytes(text: &str) -> Option<Vec<u8>> {
    let digits = text.strip_prefix(':')?.strip_suffix("\r\n")?.as_bytes();
    let value = |digit: Option<&u8>| char::from(*digit?).to_digit(16);
    digits
        .chunks(2)
        .map(|pair| Some((value(pair.first())? << 4 | value(pair.get(1))?) as u8))
        .collect()
}
