//! Making the frame that a step asks for, and making sure that the bench really produced it.

use crate::bench::{Bench, Recording};
use crate::halt::{Halt, caught};
use crate::line::Request;
use modrig_modbus::{Line, frame};
use modrig_rig::{RX, RigError};
use modrig_signal::Capture;
use modrig_spec::{Checksum, Exchange, Expect, GapAfter};
use modrig_yaml::show_duration;

/// How often the bench may try to produce a precise stimulus.
const ATTEMPTS: u32 = 25;
/// How far the adapter's speed may be from the one asked for.
const SPEED_TOLERANCE: f64 = 0.005;

impl Bench<'_> {
    pub(super) fn spoiled(&self, mut message: Vec<u8>, line: Line, how: &Exchange) -> Request {
        let mut remarks = Vec::new();
        if how.resize != 0 {
            message.resize(message.len().saturating_add_signed(how.resize).max(1), 0);
            remarks.push(format!("length {:+}", how.resize));
        }
        let mut checksum = frame::checksum(line.mode, &message);
        let last = checksum.len() - 1;
        match how.checksum {
            None => {}
            Some(Checksum::BadHigh) => checksum[last] ^= 0x40,
            // Swapping equal bytes would leave the checksum right.
            Some(Checksum::Swapped) if checksum[0] != checksum[last] => checksum.reverse(),
            Some(Checksum::BadLow | Checksum::Swapped) => checksum[0] ^= 0x01,
            Some(Checksum::None) => checksum.clear(),
        }
        remarks.extend(
            how.checksum
                .map(|_| if checksum.is_empty() { "no checksum" } else { "bad checksum" }.into()),
        );
        let mut characters = frame::encode_with(line.mode, &message, &checksum);
        if let Some(insert) = &how.insert {
            let (start, end) = (
                insert.at.min(characters.len()),
                insert.at.saturating_add(insert.replacing).min(characters.len()),
            );
            characters.splice(start..end, insert.raw.bytes(&self.test.variables));
            remarks.push("with foreign characters".into());
        }
        if let Some(cut) = how.cut {
            characters.truncate(
                if cut < 0 {
                    characters.len().saturating_add_signed(cut)
                } else {
                    cut.unsigned_abs()
                }
                .max(1),
            );
            remarks.push("cut short".into());
        }
        remarks.extend(how.line.map(|_| format!("at {line}")));
        Request { message, characters, gap: None, remarks }
    }

    pub(super) fn with_gap(&self, mut request: Request, how: &Exchange) -> Request {
        let Some(gap) = &how.gap else { return request };
        let length = show_duration(gap.length);
        let (split, remark) = match &gap.after {
            GapAfter::Characters(count) => {
                (*count, format!("with a gap of {length} after character {count}"))
            }
            GapAfter::Message(message) => {
                let other =
                    frame::encode(self.link.line().mode, &message.bytes(&self.test.variables));
                request.characters.splice(..0, other.iter().copied());
                (other.len(), format!("{length} behind another frame"))
            }
        };
        request.gap = Some((split, gap.length));
        request.remarks.push(remark);
        request
    }

    /// Sends a request at the step's line settings, and gives the characters that answer it.
    pub(super) fn deliver(
        &mut self,
        request: &Request,
        how: &Exchange,
    ) -> Result<Option<Vec<u8>>, Halt> {
        let usual = self.link.settings;
        self.link.set_line(how.line.unwrap_or_default().apply(usual).line)?;
        let is_due = !matches!(how.expect, Expect::Silence | Expect::Refusal);
        let heard = if how.needs_confirming() {
            self.confirmed(request, how, is_due)
        } else {
            self.link.exchange(request, is_due)
        };
        self.link.set_line(usual.line)?;
        heard
    }

    /// Sends until the analyzer shows the stimulus as asked. Whether to try again depends on the
    /// stimulus alone, never on what the device did.
    fn confirmed(
        &mut self,
        request: &Request,
        how: &Exchange,
        is_due: bool,
    ) -> Result<Option<Vec<u8>>, Halt> {
        let (line, mut request, mut flaw) = (self.link.line(), request.clone(), String::new());
        for _ in 0..ATTEMPTS {
            self.test.evidence_from = self.link.events.len();
            self.start_capture(&[RX.into()])?;
            let heard = caught(self.link.exchange(&request, is_due))?;
            let capture = self.finish_capture(line.frame_gap())?;
            self.test.recording = Recording::None;
            match flaw_in_stimulus(&capture, line, &mut request, how)? {
                None => return heard.map_err(Halt::Miss),
                Some(found) => flaw = found,
            }
            self.link.note(format!("not judged: {flaw}"));
            self.link.drain()?;
        }
        let error = RigError::passing(format!(
            "in {ATTEMPTS} attempts the bench did not produce the stimulus: {flaw}"
        ));
        Err(error.advise("use a port with less jitter, or a lower baud rate").into())
    }
}

/// What is wrong with the request as the analyzer saw it. A gap that missed is aimed anew.
fn flaw_in_stimulus(
    capture: &Capture,
    line: Line,
    request: &mut Request,
    how: &Exchange,
) -> Result<Option<String>, Halt> {
    let trace = capture.trace(RX)?;
    let seen: Vec<_> =
        trace.characters(line)?.take(request.characters.len()).collect::<Result<_, _>>()?;
    if !seen.iter().map(|character| character.value).eq(request.characters.iter().copied()) {
        return Ok(Some("the analyzer did not see the request on rx".into()));
    }
    if how.needs_exact_speed() {
        let error = trace.frames(line)?.next().transpose()?.and_then(|frame| frame.baud_error);
        match error {
            Some(error) if error.resolution > SPEED_TOLERANCE => {
                return Err(super::too_coarse(capture, "the adapter's speed"));
            }
            Some(error) if error.ratio.abs() <= SPEED_TOLERANCE => {}
            _ => return Ok(Some(format!("the adapter did not send at {} baud", line.baud))),
        }
    }
    let wanted = how.gap.as_ref().and_then(|gap| Some((gap.confirm.clone()?, gap.length)));
    for (before, pair) in (1..).zip(seen.windows(2)) {
        let gap = pair[1].start.saturating_sub(pair[0].end);
        let (least, most) = (gap.saturating_sub(capture.resolution()), gap + capture.resolution());
        match (&mut request.gap, &wanted) {
            (Some((split, aim)), Some((range, middle)))
                if *split == before && !(range.contains(&least) && range.contains(&most)) =>
            {
                // Half of the error, because some of it is jitter that will not come again.
                *aim =
                    (*aim + *middle / 2).saturating_sub(gap.min(2 * *middle) / 2).min(4 * *middle);
                return Ok(Some(format!(
                    "the gap was {}, not {}",
                    show_duration(gap),
                    show_duration(*middle)
                )));
            }
            (Some((split, _)), _) if *split == before => {}
            _ if least > line.character_gap() / 2 => {
                return Ok(Some(format!("the request had a stray gap of {}", show_duration(gap))));
            }
            _ => {}
        }
    }
    Ok(None)
}
