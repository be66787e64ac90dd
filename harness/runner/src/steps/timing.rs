//! The rules of the serial line, judged from a recording of rx, tx and de.

use super::{percent, too_coarse};
use crate::bench::Bench;
use crate::halt::{Halt, Kind, Miss};
use modrig_modbus::Line;
use modrig_record::Measurement;
use modrig_rig::{DE, RX, RigError, TX};
use modrig_signal::{Exchange, exchanges};
use modrig_spec::Timing;
use modrig_yaml::show_duration;
use std::time::Duration;

/// How far a device may be from its baud rate (SL 3.2).
const BAUD_TOLERANCE: f64 = 0.01;

/// One quantity of one exchange, in seconds or as a share, with its limits.
#[derive(Clone, Copy)]
struct Sample {
    value: f64,
    resolution: f64,
    min: f64,
    max: f64,
}

impl Sample {
    /// How far inside its limits the value can be at best; negative if it surely is outside.
    fn slack(&self) -> f64 {
        (self.value - self.min).min(self.max - self.value) + self.resolution
    }
}

/// The quantity that a rule limits: its name, and its sample in an exchange that has a reply.
fn sample(rule: Timing, line: Line, exchange: &Exchange) -> Option<(&'static str, Sample)> {
    let reply = exchange.reply.as_ref()?;
    let (character, bits) = (line.characters(1.0).as_secs_f64(), f64::from(line.format.bits()));
    let resolution = exchange.resolution.as_secs_f64();
    let timed = |value, min, max| Sample { value, resolution, min, max };
    // A device counts characters by its own clock.
    let by_its_clock = |time: f64| time * (1.0 - BAUD_TOLERANCE);
    Some(match rule {
        Timing::Turnaround => {
            let least = (3.5 * character).min(line.frame_gap().as_secs_f64());
            ("turnaround", timed(exchange.turnaround?.seconds, by_its_clock(least), f64::INFINITY))
        }
        Timing::FixedTurnaround => (
            "turnaround",
            timed(
                exchange.turnaround?.seconds,
                by_its_clock(line.frame_gap().as_secs_f64()),
                f64::INFINITY,
            ),
        ),
        Timing::Stream => (
            "gap in a reply",
            timed(
                reply.longest_gap.as_secs_f64(),
                f64::NEG_INFINITY,
                line.character_gap().as_secs_f64(),
            ),
        ),
        Timing::Baud => {
            let error = reply.baud_error?;
            (
                "baud rate error",
                Sample {
                    value: error.ratio,
                    resolution: error.resolution,
                    min: -BAUD_TOLERANCE,
                    max: BAUD_TOLERANCE,
                },
            )
        }
        Timing::Format => (
            "character time",
            timed(
                reply.shortest_spacing? * character / bits,
                character * (1.0 - 0.25 / bits),
                f64::INFINITY,
            ),
        ),
        // A receiver has taken a stop bit by its middle, so a sliver less does no harm.
        Timing::DriverHold => {
            let driver = exchange.driver?;
            (
                "driver enable margin",
                timed(
                    driver.lead.seconds.min(driver.lag.seconds),
                    -0.1 * character / bits,
                    f64::INFINITY,
                ),
            )
        }
        Timing::DriverRelease => (
            "driver release",
            timed(exchange.driver?.lag.seconds, f64::NEG_INFINITY, line.frame_gap().as_secs_f64()),
        ),
    })
}

/// A breach of the rule that is no matter of degree.
fn breach(rule: Timing, exchange: &Exchange) -> Option<&'static str> {
    let (reply, driver) = (exchange.reply.as_ref(), exchange.driver);
    match rule {
        Timing::Format if reply?.parity_errors > 0 => Some("a reply has the wrong parity"),
        Timing::Format if reply?.framing_errors > 0 => {
            Some("a character of a reply lacks its stop bit")
        }
        Timing::Stream if reply.is_some() && exchange.request.is_none() => {
            Some("a reply comes in pieces")
        }
        Timing::DriverHold if reply.is_some() && driver.is_none() => {
            Some("the driver is not enabled for a reply")
        }
        Timing::DriverHold if driver?.dropouts > 0 => {
            Some("the driver is released in the middle of a reply")
        }
        Timing::DriverRelease if !exchange.driven_without_reply.is_zero() => {
            Some("the driver is enabled with nothing to send")
        }
        _ => None,
    }
}

fn complaint(rule: Timing) -> &'static str {
    match rule {
        Timing::Turnaround | Timing::FixedTurnaround => "a reply starts too soon after the request",
        Timing::Stream => "a reply has a gap in it",
        Timing::Baud => "a reply is sent at the wrong speed",
        Timing::Format => "the characters of a reply lack a bit",
        Timing::DriverHold => "the driver is not enabled for the whole of a reply",
        Timing::DriverRelease => "the driver is released too late",
    }
}

impl Bench<'_> {
    pub(super) fn check_timing(&mut self, rule: Timing) -> Result<(), Halt> {
        let line = self.link.line();
        let capture = self.finish_capture(2 * line.frame_gap())?;
        let needs_driver = matches!(rule, Timing::DriverHold | Timing::DriverRelease);
        let driver = needs_driver.then(|| capture.trace(DE)).transpose()?;
        let all: Vec<_> = exchanges(capture.trace(RX)?, capture.trace(TX)?, driver, line)?
            .collect::<Result<_, _>>()?;
        // The port has had these replies, so an analyzer that does not see them is miswired.
        let miswired = |what: &str| {
            RigError::passing(format!("the analyzer sees {what}"))
                .advise("check its channels and their polarity in the rig file")
        };
        if !all.iter().any(|exchange| {
            exchange.request.as_ref().is_some_and(|frame| frame.check_ok)
                && exchange.reply.is_some()
        }) {
            return Err(miswired("no request on rx with its reply on tx").into());
        }
        if needs_driver
            && !all.iter().any(|exchange| exchange.driver.is_some_and(|driver| driver.released))
        {
            return Err(miswired(
                "no pulse on de round any reply, though the replies reach the port",
            )
            .into());
        }
        if let Some(message) = all.iter().find_map(|exchange| breach(rule, exchange)) {
            return Err(Miss::new(Kind::Value, message).seen_in(&capture).into());
        }
        let samples = all.iter().filter_map(|exchange| sample(rule, line, exchange));
        let is_share = rule == Timing::Baud;
        let limit = if is_share { BAUD_TOLERANCE } else { line.characters(0.1).as_secs_f64() };
        let sharp = samples.filter(|(_, sample)| sample.resolution <= limit);
        let Some((name, worst)) = sharp.min_by(|a, b| a.1.slack().total_cmp(&b.1.slack())) else {
            return Err(too_coarse(&capture, "the timing of the line"));
        };
        let scale = if is_share { 100.0 } else { 1.0 };
        self.measure(Measurement {
            name: name.into(),
            value: worst.value * scale,
            unit: if is_share { "%" } else { "s" }.into(),
            resolution: worst.resolution * scale,
            min: worst.min.is_finite().then_some(worst.min * scale),
            max: worst.max.is_finite().then_some(worst.max * scale),
        });
        if worst.slack() >= 0.0 {
            return Ok(());
        }
        let show = |value: f64| match is_share {
            true => percent(value),
            false => format!(
                "{}{}",
                if value < 0.0 { "-" } else { "" },
                show_duration(Duration::from_secs_f64(value.abs()))
            ),
        };
        let expected = if worst.value < worst.min {
            format!("at least {}", show(worst.min))
        } else {
            format!("at most {}", show(worst.max))
        };
        let miss = Miss::new(Kind::Value, complaint(rule))
            .comparing(format!("{name} {expected}"), show(worst.value));
        Err(miss.seen_in(&capture).into())
    }
}
