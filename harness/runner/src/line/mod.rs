//! The master's end of the line: sending, listening, and the log of both.
//!
//! A [`Link`] knows the bench's own habits, an adapter that echoes and a bus without bias, and
//! logs what it takes out. It never retries.

mod describe;
mod grace;
mod listen;
pub mod reply;

use crate::halt::{Halt, Miss};
use describe::{describe_reply, describe_request};
use grace::Grace;
use modrig_modbus::{Line, frame::hex};
use modrig_record::{Event, EventKind};
use modrig_rig::{Burst, Chunk, Profile, Rig, RigError};
use modrig_spec::{Plan, Settings};
use std::collections::VecDeque;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

/// How long a wired rig may sleep before an interrupt is noticed.
const NAP: Duration = Duration::from_millis(100);

/// Characters to send.
#[derive(Clone, Debug, Default)]
pub struct Request {
    /// The message that they carry, or would if they were not spoiled.
    pub message: Vec<u8>,
    /// The characters.
    pub characters: Vec<u8>,
    /// A silence after so many of them.
    pub gap: Option<(usize, Duration)>,
    /// How they depart from a good frame, in words.
    pub remarks: Vec<String>,
}

impl Request {
    pub fn new(line: Line, message: Vec<u8>) -> Self {
        Self {
            characters: modrig_modbus::frame::encode(line.mode, &message),
            message,
            ..Self::default()
        }
    }
}

/// When a request was on the wire.
#[derive(Clone, Copy, Debug)]
pub struct Sent {
    pub start: Duration,
    pub end: Duration,
}

pub struct Link<'a> {
    pub rig: &'a mut dyn Rig,
    pub plan: &'a Plan,
    pub profile: Profile,
    /// How the device is being addressed.
    pub settings: Settings,
    /// The log of the current test.
    pub events: Vec<Event>,
    /// Whether the adapter hears itself.
    pub echoes: bool,
    /// The most by which the host has overslept since this was last cleared.
    pub lag: Duration,
    /// The time so far that no faster harness could have saved.
    pub floor: Duration,
    /// Set while the device is being put back, which an interrupt must not cut short.
    pub deaf_to_interrupt: bool,
    /// Whether the last request got no reply, so that the device's state is unknown.
    pub unanswered: bool,
    /// The longest response time so far.
    pub slowest_reply: Duration,
    pub grace: Grace,
    /// The characters of the last reply, whatever was wrong with them.
    pub last_reply: Vec<u8>,
    interrupt: &'a AtomicBool,
    /// The settings of the port, which differ from `settings` for a single step at most.
    line: Line,
    echo_due: VecDeque<u8>,
    /// No request may start before this.
    free_at: Duration,
    /// When the line last carried a character.
    active_at: Duration,
    /// Set once characters have trailed a reply: from then on, wait for any that USB holds back.
    wary: bool,
    /// Set once the device has been charged with zeros after a reply. One that comes before the
    /// next reply is then a straggler of that kind, and no reason to suspect the bus.
    strews_zeros: bool,
}

impl<'a> Link<'a> {
    pub fn new(rig: &'a mut dyn Rig, plan: &'a Plan, interrupt: &'a AtomicBool) -> Self {
        Self {
            profile: rig.profile(),
            active_at: rig.now(),
            rig,
            plan,
            settings: plan.device.home,
            events: Vec::new(),
            echoes: false,
            lag: Duration::ZERO,
            floor: Duration::ZERO,
            deaf_to_interrupt: false,
            unanswered: false,
            slowest_reply: Duration::ZERO,
            grace: Grace::default(),
            last_reply: Vec::new(),
            interrupt,
            line: plan.device.home.line,
            echo_due: VecDeque::new(),
            free_at: Duration::ZERO,
            wary: false,
            strews_zeros: false,
        }
    }

    pub fn now(&self) -> Duration {
        self.rig.now()
    }

    pub fn line(&self) -> Line {
        self.line
    }

    pub fn is_interrupted(&self) -> bool {
        self.interrupt.load(Ordering::Relaxed)
    }

    pub fn note(&mut self, meaning: impl Into<String>) {
        self.log(EventKind::Note, self.now(), &[], meaning.into());
    }

    fn log(&mut self, kind: EventKind, at: Duration, bytes: &[u8], meaning: String) {
        self.events.push(Event {
            at: at.as_secs_f64(),
            kind,
            bytes: hex(bytes),
            meaning,
            response_time: None,
        });
    }

    /// Leaves the adapter's echo out from now on. What seemed to trail a reply so far was the
    /// reply itself, behind the echo.
    pub fn expect_echoes(&mut self) {
        (self.echoes, self.wary, self.strews_zeros) = (true, false, false);
        self.note("the adapter hears itself; its echo is left out from here on");
    }

    /// Talks with other settings from now on.
    pub fn connect(&mut self, settings: Settings) -> Result<(), Halt> {
        if settings != self.settings {
            self.note(format!("talking to {settings}"));
        }
        self.settings = settings;
        self.set_line(settings.line)
    }

    /// Changes the port alone.
    pub fn set_line(&mut self, line: Line) -> Result<(), Halt> {
        if line != self.line {
            self.rig.set_line(line)?;
            self.line = line;
            self.hold_off(line.frame_gap());
        }
        Ok(())
    }

    /// Keeps the next request back for `time` from now.
    pub fn hold_off(&mut self, time: Duration) {
        let (from, until) = (self.free_at.max(self.now()), self.now() + time);
        self.floor += until.saturating_sub(from);
        self.free_at = self.free_at.max(until);
    }

    /// Sends a request once the line is free. Characters that come first are a miss.
    pub fn send(&mut self, request: &Request) -> Result<Sent, Halt> {
        self.expect_quiet(self.free_at)?;
        let (split, pause) = request.gap.unwrap_or_default();
        let (head, tail) = request.characters.split_at(split.min(request.characters.len()));
        let bursts = [Burst { pause: Duration::ZERO, bytes: head }, Burst { pause, bytes: tail }];
        let bursts: Vec<_> = bursts.into_iter().filter(|burst| !burst.bytes.is_empty()).collect();
        let start = self.now();
        let mut meaning = describe_request(&request.message, self.settings.unit, &self.plan.map);
        request.remarks.iter().for_each(|remark| meaning += &format!(", {remark}"));
        self.log(EventKind::Sent, start, &request.characters, meaning);
        let end = self.rig.send(&bursts)?;
        (self.active_at, self.unanswered) = (end, true);
        let due = start + pause + self.line.characters(request.characters.len() as f64);
        self.lag = self.lag.max(self.now().saturating_sub(due));
        self.echo_due = if self.echoes {
            request.characters.iter().copied().collect()
        } else {
            VecDeque::new()
        };
        Ok(Sent { start, end })
    }

    /// The next characters from the bus, without the adapter's echo.
    fn receive(&mut self, deadline: Duration) -> Result<Option<Chunk>, Halt> {
        loop {
            if self.is_interrupted() && !self.deaf_to_interrupt {
                return Err(Halt::Interrupted);
            }
            let asleep_at = self.now();
            let until =
                if self.profile.simulated { deadline } else { deadline.min(asleep_at + NAP) };
            let chunk = self.rig.receive(until)?;
            self.lag = self.lag.max(self.now().saturating_sub(until.max(asleep_at)));
            match chunk {
                None if until == deadline => return Ok(None),
                None => {}
                Some(mut chunk) => {
                    let echo: Vec<_> =
                        chunk.bytes.drain(..self.echo_due.len().min(chunk.bytes.len())).collect();
                    if !self.echo_due.drain(..echo.len()).eq(echo.iter().copied()) {
                        self.echo_due.clear();
                        self.log(
                            EventKind::Received,
                            chunk.at,
                            &[echo, chunk.bytes].concat(),
                            "not the adapter's echo".into(),
                        );
                        let error =
                            RigError::passing("the adapter's echo differs from what was sent");
                        return Err(error
                            .advise("look for a second master or a short on the bus")
                            .into());
                    }
                    if !chunk.bytes.is_empty() {
                        self.active_at = chunk.at;
                        return Ok(Some(chunk));
                    }
                }
            }
        }
    }

    /// Waits until `deadline`, as the spec asks. The device must stay silent.
    pub fn wait_until(&mut self, deadline: Duration) -> Result<(), Halt> {
        self.floor += deadline.saturating_sub(self.now().max(self.free_at));
        self.expect_quiet(deadline)
    }

    fn expect_quiet(&mut self, deadline: Duration) -> Result<(), Halt> {
        while let Some(first) = self.receive(deadline)? {
            let heard = self.gather(first, None)?;
            if self.profile.unbiased && heard.bytes == [0] {
                self.log(
                    EventKind::Received,
                    heard.first_at,
                    &heard.bytes,
                    "from the unbiased bus".into(),
                );
                continue;
            }
            self.wary = true;
            self.strews_zeros |= heard.bytes[0] == 0;
            self.log(EventKind::Received, heard.first_at, &heard.bytes, "unasked".into());
            let (count, hint) =
                (reply::count_bytes(heard.bytes.len()), reply::bias_hint(&heard.bytes));
            let message = format!("the device sent {count} unasked{hint}");
            return Err(Miss::form("SL 2.1", message)
                .comparing("silence", reply::excerpt(&heard.bytes))
                .into());
        }
        Ok(())
    }

    /// Logs and drops all that arrives until `deadline`, and says whether anything did.
    pub fn ignore_until(&mut self, deadline: Duration, why: &str) -> Result<bool, Halt> {
        let mut ignored = Vec::new();
        while let Some(chunk) = self.receive(deadline)? {
            ignored.extend(chunk.bytes);
            ignored.truncate(listen::MOST_CHARACTERS);
            if self.now() >= deadline {
                break;
            }
        }
        if !ignored.is_empty() {
            self.log(EventKind::Received, self.now(), &ignored, format!("ignored {why}"));
        }
        Ok(!ignored.is_empty())
    }

    /// Waits for the line to fall silent, though not for ever.
    pub fn drain(&mut self) -> Result<(), Halt> {
        let quiet = self.line.characters(5.0) + 2 * self.profile.latency;
        let give_up = self.now() + self.line.characters(600.0) + Duration::from_secs(1);
        while self
            .ignore_until(self.free_at.max(self.active_at + quiet), "while the line settles")?
            && self.now() < give_up
        {}
        Ok(())
    }

    fn log_reply(&mut self, request: &Request, sent: Sent, heard: &listen::Heard) {
        self.last_reply.clone_from(&heard.bytes);
        let meaning = describe_reply(&request.message, self.line.mode, &heard.bytes);
        self.log(EventKind::Received, heard.first_at, &heard.bytes, meaning);
        self.slowest_reply = self.slowest_reply.max(heard.response_time(sent));
        if let Some(event) = self.events.last_mut() {
            event.response_time = Some(heard.response_time(sent).as_secs_f64());
        }
    }
}
