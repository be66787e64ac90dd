//! The findings for people. Names and characters from the file are escaped for the terminal.

use crate::{
    Error,
    findings::{Activity, Findings, Frames},
};
use modrig_modbus::{Line, Mode, frame};
use modrig_signal::{Frame, Pwm};
use std::io::{self, Write};

/// The most that a sender's baud rate may be off (SL 3.2).
const BAUD_TOLERANCE: f64 = 0.01;

pub fn write(findings: Findings, out: &mut dyn Write) -> Result<(), Error> {
    let Findings { capture, origin_s, line, channels, pwm, frames } = findings;
    let (duration, rate) = (capture.duration(), hertz(capture.sample_rate() as f64));
    writeln!(out, "{duration:.3?} at {rate}")?;
    if !channels.is_empty() {
        write_channels(&channels, out)?;
    }
    for (name, pwm) in &pwm {
        write_pwm(name, pwm, out)?;
    }
    if !frames.channels().is_empty() {
        write_frames(frames, line, origin_s, out)?;
    }
    Ok(())
}

fn write_channels(channels: &[(&str, Activity)], out: &mut dyn Write) -> io::Result<()> {
    let width = width(channels.iter().map(|channel| channel.0).chain(["channel"]));
    writeln!(out, "\n{:width$}  {:>9}  {:>6}  shortest pulse", "channel", "edges", "high")?;
    for (name, Activity { edges, high_share, shortest_pulse }) in channels {
        let pulse = shortest_pulse.map_or("-".into(), |pulse| format!("{pulse:?}"));
        writeln!(out, "{:width$}  {edges:9}  {:5.1}%  {pulse}", safe(name), 100.0 * high_share)?;
    }
    writeln!(out, "\nMeasure a channel with --pwm CH, or decode it with --modbus CH.")
}

fn write_pwm(name: &str, pwm: &Pwm, out: &mut dyn Write) -> io::Result<()> {
    let percent = |duty: f64| format!("{:.2}%", 100.0 * duty);
    write!(out, "\nPWM on {}: ", safe(name))?;
    let Some(periods) = &pwm.periods else {
        return match pwm.edges {
            0 => writeln!(out, "constant {}", if pwm.duty > 0.5 { "high" } else { "low" }),
            _ => writeln!(out, "no whole period; high for {} of the time", percent(pwm.duty)),
        };
    };
    writeln!(out, "{}, duty {}", hertz(periods.frequency_hz), percent(pwm.duty))?;
    writeln!(out, "  periods     {}", periods.count)?;
    writeln!(out, "  period      {:?} to {:?}", periods.shortest, periods.longest)?;
    let (least, greatest) = (percent(periods.least_duty), percent(periods.greatest_duty));
    writeln!(out, "  duty        {least} to {greatest}")?;
    writeln!(out, "  glitches    {}", pwm.glitches)?;
    writeln!(out, "  resolution  {:?}", pwm.resolution)
}

fn write_frames(
    frames: Frames,
    line: Line,
    origin_s: f64,
    out: &mut dyn Write,
) -> Result<(), Error> {
    let names = frames.channels();
    let width = width(names.iter().copied());
    let mut tallies: Vec<_> = names.into_iter().map(|name| (name, 0_u64, 0_u64)).collect();
    writeln!(out, "\nModbus {line}")?;
    for item in frames {
        let (name, frame) = item?;
        let shown = match line.mode {
            Mode::Rtu => frame::hex(&frame.characters),
            Mode::Ascii => frame.characters.escape_ascii().to_string(),
        };
        let good = frame.check_ok && frame.parity_errors + frame.framing_errors == 0;
        let start = origin_s + frame.start.as_secs_f64();
        let verdict = if good { "ok " } else { "BAD" };
        write!(out, "{start:12.6} s  {:width$}  {verdict}  {shown}", safe(name))?;
        match remarks(&frame, line).join("; ").as_str() {
            "" => writeln!(out)?,
            remarks => writeln!(out, "  ({remarks})")?,
        }
        if let Some((_, goods, bads)) = tallies.iter_mut().find(|tally| tally.0 == name) {
            *(if good { goods } else { bads }) += 1;
        }
    }
    for (name, good, bad) in &tallies {
        writeln!(out, "Frames on {}: {good} good, {bad} bad", safe(name))?;
    }
    if tallies.iter().any(|&(_, good, bad)| bad > good) {
        writeln!(
            out,
            "Most frames of a channel are bad: check --baud, --format, --mode and --invert."
        )?;
    }
    Ok(())
}

fn remarks(frame: &Frame, line: Line) -> Vec<String> {
    let mut remarks = Vec::new();
    if let Err(error) = frame::decode(line.mode, &frame.characters) {
        remarks.push(error.to_string());
        remarks.extend(frame.open_ended.then(|| "the capture ends in it".into()));
    }
    for (kind, count) in [("parity", frame.parity_errors), ("framing", frame.framing_errors)] {
        remarks.extend((count > 0).then(|| format!("{kind} errors: {count}")));
    }
    if line.mode == Mode::Rtu && frame.longest_gap > line.character_gap() + frame.resolution {
        remarks.push(format!("a gap of {:.2?} inside it", frame.longest_gap));
    }
    if let Some(error) = frame.baud_error
        && frame.check_ok
        && error.ratio.abs() > BAUD_TOLERANCE + error.resolution
    {
        remarks.push(format!("baud rate off by {:+.1}%", 100.0 * error.ratio));
    }
    remarks
}

/// A frequency to six figures, without trailing zeros.
fn hertz(hz: f64) -> String {
    let units = [(1e9, "GHz"), (1e6, "MHz"), (1e3, "kHz")];
    let (scale, unit) = units.into_iter().find(|unit| hz >= unit.0).unwrap_or((1.0, "Hz"));
    let decimals = (5.0 - (hz / scale).log10().floor()).clamp(1.0, 15.0) as usize;
    let number = format!("{:.decimals$}", hz / scale);
    format!("{} {unit}", number.trim_end_matches('0').trim_end_matches('.'))
}

fn safe(name: &str) -> String {
    name.escape_debug().to_string()
}

fn width<'a>(names: impl Iterator<Item = &'a str>) -> usize {
    // One absurd name should not push every row off the screen.
    names.map(|name| safe(name).chars().count()).max().unwrap_or(0).min(40)
}
