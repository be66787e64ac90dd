//! Gathering the characters that answer a request, however the host's driver cuts them up.

use super::{Link, Request, Sent, reply};
use crate::halt::{Halt, Kind, Miss};
use modrig_modbus::{Mode, UnitId};
use modrig_rig::{Chunk, Damage, RigError};
use modrig_yaml::show_duration;
use std::time::Duration;

/// Twice the longest frame; a device that never stops is cut off here.
pub const MOST_CHARACTERS: usize = 1026;
/// An idle bus without bias can fake a start bit each time a driver lets go of it.
const MOST_BIAS_ZEROS: usize = 2;
/// How long a wired rig waits for the rest of a frame, beyond its latency. Only a broken frame
/// costs this, and a busy host can hold a good one up.
const PATIENCE: Duration = Duration::from_millis(100);
/// How much longer the line is left to a device that has sent characters after a reply before.
const STRAGGLE: Duration = Duration::from_millis(30);
/// The longest silence inside an ASCII frame (SL 2.5.2.1).
const ASCII_GAP: Duration = Duration::from_secs(1);

/// Characters that came with no long silence between them.
#[derive(Debug)]
pub struct Heard {
    pub bytes: Vec<u8>,
    pub first_at: Duration,
    /// When the first character began, going by the baud rate.
    began: Duration,
    last_at: Duration,
    damage: Option<Damage>,
}

impl Heard {
    pub(super) fn response_time(&self, sent: Sent) -> Duration {
        // On a pseudo-terminal characters take no time, so a reply can seem to precede its request.
        self.began.checked_sub(sent.end).unwrap_or(self.first_at.saturating_sub(sent.start))
    }
}

impl Link<'_> {
    /// Reads on from `first` until the line falls silent: briefly after a whole reply to `request`,
    /// and otherwise for long enough to be sure.
    pub(super) fn gather(
        &mut self,
        first: Chunk,
        request: Option<&Request>,
    ) -> Result<Heard, Halt> {
        let (line, latency) = (self.line, self.profile.latency);
        let began = first.at.saturating_sub(line.characters(first.bytes.len() as f64));
        let mut heard = Heard {
            bytes: first.bytes,
            first_at: first.at,
            began,
            last_at: first.at,
            damage: first.damage,
        };
        while heard.bytes.len() < MOST_CHARACTERS {
            let frame = &heard.bytes
                [if self.profile.unbiased { bias_zeros(line.mode, &heard.bytes) } else { 0 }..];
            let is_whole =
                request.is_some_and(|request| reply::is_whole(line.mode, &request.message, frame));
            let silence = line.frame_gap()
                + match (is_whole, line.mode) {
                    (true, _) if self.wary => 2 * latency + line.characters(1.0) + STRAGGLE,
                    // A UART delivers a character half a bit into its stop bits.
                    (true, _) => line.characters(0.15),
                    (false, Mode::Ascii) if request.is_some() && !heard.bytes.contains(&b'\n') => {
                        ASCII_GAP
                    }
                    (false, _) if self.profile.simulated => line.characters(20.0) + latency,
                    (false, _) => line.characters(2.0) + latency + PATIENCE,
                };
            let Some(chunk) = self.receive(heard.last_at + silence)? else { break };
            heard.bytes.extend(chunk.bytes);
            (heard.last_at, heard.damage) = (chunk.at, heard.damage.or(chunk.damage));
        }
        Ok(heard)
    }

    /// Sends a request, and gives the characters that answer it within the time limit, unjudged.
    ///
    /// If a reply `is_due` and does not come in time, this listens on, so that a late one is
    /// charged to this request and not to the next.
    pub fn exchange(&mut self, request: &Request, is_due: bool) -> Result<Option<Vec<u8>>, Halt> {
        let sent = self.send(request)?;
        let device = &self.plan.device;
        let is_broadcast = request.message.first() == Some(&UnitId::BROADCAST.0) && !is_due;
        let limit = if is_broadcast { device.turnaround } else { device.response_timeout };
        let deadline = sent.end
            + limit.max(self.line.frame_gap())
            + self.line.characters(1.0)
            + self.profile.latency;
        let in_time = self.listen(request, sent, deadline)?;
        let is_late = in_time.is_none() && is_due;
        let heard = if is_late {
            let grace = self.grace.allow(limit, self.profile.simulated);
            self.listen(request, sent, deadline + grace)?
        } else {
            in_time
        };
        self.unanswered = heard.is_none();

        let or_longer = |pause: Duration| {
            pause.max(self.plan.map.pause_after_error(request.message.get(1..).unwrap_or_default()))
        };
        let pause = match &heard {
            None if is_broadcast => Duration::ZERO,
            None => or_longer(device.pause_after_silence),
            Some(heard) if reply::is_exception(self.line.mode, &heard.bytes) => {
                or_longer(device.pause_after_exception)
            }
            Some(_) => Duration::ZERO,
        };
        if !self.profile.simulated {
            self.hold_off(pause);
        }
        let Some(heard) = heard else {
            self.floor += (sent.end + limit).saturating_sub(sent.start);
            self.note(format!("no reply in {}", show_duration(limit)));
            return Ok(None);
        };
        self.floor += heard.last_at.saturating_sub(sent.start) + self.line.frame_gap();
        match heard.damage {
            Some(Damage::Collision) => {
                let error = RigError::passing("two stations drove the bus at once");
                Err(error.advise("give each device on the bus an address of its own").into())
            }
            _ if is_late => {
                self.grace.renew();
                let (time, limit) =
                    (show_duration(heard.response_time(sent)), show_duration(limit));
                let miss = Miss::new(
                    Kind::Late,
                    format!("the reply came after {time}, and the response timeout is {limit}"),
                );
                Err(Miss { clause: Some("SL 2.4.1".into()), ..miss }
                    .comparing(format!("a reply within {limit}"), time)
                    .into())
            }
            Some(Damage::Character) if is_due => {
                Err(Miss::form("SL 2.5.1", "the reply has a parity or framing error").into())
            }
            _ => Ok(Some(heard.bytes)),
        }
    }

    fn listen(
        &mut self,
        request: &Request,
        sent: Sent,
        deadline: Duration,
    ) -> Result<Option<Heard>, Halt> {
        let mode = self.line.mode;
        let mut only_zeros = 0;
        while let Some(first) = self.receive(deadline)? {
            let mut heard = self.gather(first, Some(request))?;
            let zeros = bias_zeros(mode, &heard.bytes);
            if zeros > 0 && only_zeros + zeros <= MOST_BIAS_ZEROS {
                self.log(
                    modrig_record::EventKind::Received,
                    heard.first_at,
                    &heard.bytes[..zeros],
                    "no part of a frame".into(),
                );
                heard.bytes.drain(..zeros);
                only_zeros += zeros;
            }
            if heard.bytes.is_empty() {
                continue;
            }
            let whole_without_last = heard
                .bytes
                .strip_suffix(&[0])
                .is_some_and(|rest| reply::is_whole(mode, &request.message, rest));
            if self.profile.unbiased && whole_without_last {
                heard.bytes.pop();
                self.note("a 00 from the unbiased bus follows the reply");
            }
            self.wary |= !reply::is_whole(mode, &request.message, &heard.bytes);
            self.strews_zeros |= reply::leading_frame(mode, &heard.bytes)
                .is_some_and(|(length, _)| heard.bytes.get(length) == Some(&0));
            self.log_reply(request, sent, &heard);
            return self.refuse_undeclared_bias(only_zeros).map(|()| Some(heard));
        }
        self.refuse_undeclared_bias(only_zeros).map(|()| None)
    }

    fn refuse_undeclared_bias(&self, zeros: usize) -> Result<(), Halt> {
        if zeros == 0 || self.profile.unbiased || self.strews_zeros {
            return Ok(());
        }
        let error = RigError::fatal(
            "a 00 comes before the reply, most likely because the bus has no bias resistors",
        );
        Err(error.advise("fit bias resistors, or declare `unbiased: true` in the rig file").into())
    }
}

/// The number of zeros at the start of `bytes` that an unbiased bus would explain. A frame from
/// address 0 starts with one of its own.
fn bias_zeros(mode: Mode, bytes: &[u8]) -> usize {
    let zeros = bytes.iter().take_while(|&&byte| byte == 0).count().min(MOST_BIAS_ZEROS);
    let explains = |&count: &usize| {
        count == bytes.len() || reply::leading_frame(mode, &bytes[count..]).is_some()
    };
    (0..=zeros).find(explains).unwrap_or(0)
}
