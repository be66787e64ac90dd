//! One run of one test: remember, run, put back, and decide whose fault any miss is.

use crate::bench::Bench;
use crate::halt::{Halt, Kind, Miss, caught};
use crate::line::reply;
use modrig_modbus::frame;
use modrig_record::{EventKind, Finding, Level, Outcome};
use modrig_rig::RigError;
use modrig_signal::Capture;
use modrig_spec::{Action, Step, Test};
use modrig_yaml::show_duration;
use std::{rc::Rc, time::Duration};

/// A host that oversleeps by more than this cannot vouch for a time.
const TOLERATED_LAG: Duration = Duration::from_millis(50);
/// Events before a miss that a finding shows, beside those of its own step.
const LEAD_EVENTS: usize = 4;

/// What came of one run of a test.
#[derive(Default)]
pub struct Trial {
    /// Each with the capture behind it.
    pub findings: Vec<(Finding, Option<Rc<Capture>>)>,
    /// Why there is no verdict.
    pub error: Option<RigError>,
    /// Why the run cannot go on.
    pub stop: Option<Halt>,
    /// How the bench demonstrably disturbed it, so that its misses say nothing about the device.
    pub disturbance: Option<String>,
    /// The registers that did not take their values back.
    pub left_changed: Vec<String>,
    /// Whether that is only feared: their old values were sent, and could not be read back.
    pub is_unconfirmed: bool,
    /// Whether a sound reply failed to come when its registers were read or put back.
    pub is_unreadable: bool,
    kinds: Vec<Kind>,
}

impl Trial {
    pub fn outcome(&self) -> Outcome {
        match self.findings.iter().map(|(finding, _)| finding.level).max() {
            Some(Level::Must) => Outcome::Fail,
            _ if self.error.is_some() => Outcome::Error,
            Some(_) => Outcome::Warning,
            None if self.stop.is_some() => Outcome::Skip,
            None => Outcome::Pass,
        }
    }

    fn halt(&mut self, halt: Halt) {
        if let Halt::Rig(error) = &halt {
            self.error.get_or_insert(error.clone());
        }
        if !matches!(halt, Halt::Rig(RigError { fatal: false, .. })) {
            self.stop = Some(halt);
        }
    }
}

impl Bench<'_> {
    /// Runs a test once. `prepare` is the suite's part in getting the device ready for it.
    pub fn trial(
        &mut self,
        test: &Test,
        prepare: impl FnOnce(&mut Self) -> Result<(), Halt>,
    ) -> Trial {
        self.begin();
        let (first_event, overdue) = (self.link.events.len(), self.overdue.clone());
        let stalls = self.link.rig.stalls();
        let mut trial = Trial::default();
        let ready = prepare(self).and_then(|()| self.read_elements(&test.effects.touched));
        let has_begun = ready.is_ok();
        match caught(ready) {
            Ok(Ok(before)) => {
                self.test.before = before;
                self.run_steps(&test.steps, test, &mut trial);
            }
            Ok(Err(mut miss)) => {
                trial.is_unreadable = miss.kind != Kind::Reply;
                miss.message += ", when the registers were read before the test";
                self.test.evidence_from = self.link.events.len();
                self.find(*miss, test.steps.first(), test, &mut trial);
            }
            Err(halt) => trial.halt(halt),
        }
        let last_event = self.link.events.len();
        // A stall while the device is put back excuses only what is missed then.
        let lag_at_miss = (!trial.kinds.is_empty()).then_some(self.link.lag);

        self.link.deaf_to_interrupt = true;
        if let Err(halt) = self.clean_up(test, has_begun, &mut trial) {
            // Silence from a device that is gone for good can be a pulled plug.
            if trial.kinds.contains(&Kind::Silence) {
                trial.findings.clear();
            }
            trial.halt(halt);
        }
        self.link.deaf_to_interrupt = false;

        let is_untimely = |kind: &Kind| {
            matches!(kind, Kind::Late | Kind::Silence) || test.effects.timed && *kind != Kind::Form
        };
        let (lag, is_untimely) =
            (lag_at_miss.unwrap_or(self.link.lag), trial.kinds.iter().any(is_untimely));
        if is_untimely && lag > TOLERATED_LAG {
            trial.disturbance = Some(format!("the host stalled for {}", show_duration(lag)));
        } else if is_untimely && self.link.rig.stalls() != stalls {
            trial.disturbance = Some("the bench fell behind real time".into());
        } else if trial.kinds.iter().any(|kind| *kind != Kind::Silence) {
            let late = self.late_reply_among(first_event..last_event, &overdue);
            trial.disturbance = late.map(|request| {
                format!("the reply to an earlier test's request, {request}, came late")
            });
        } else if let Some((finding, _)) = trial.findings.last_mut() {
            let own = self.overdue.get(overdue.len()..).unwrap_or_default().to_vec();
            if self.late_reply_among(last_event..self.link.events.len(), &own).is_some() {
                finding.message += ", but only later";
            }
        }
        trial
    }

    fn run_steps(&mut self, steps: &[Step], test: &Test, trial: &mut Trial) {
        for (index, step) in steps.iter().enumerate() {
            match caught(self.step(&steps[index..])) {
                Ok(Ok(())) => {}
                Ok(Err(miss)) => {
                    let is_minor = step.level.is_some_and(|level| level < test.level)
                        && matches!(miss.kind, Kind::Value | Kind::Reply);
                    self.find(*miss, Some(step), test, trial);
                    if !is_minor {
                        return self.look_for_the_cause(&steps[index + 1..], test, trial);
                    }
                }
                Err(halt) => return trial.halt(halt),
            }
        }
    }

    /// A fault of the line first shows as a damaged reply or a lost request, which ends the test.
    /// What has been recorded by then can still tell why.
    fn look_for_the_cause(&mut self, rest: &[Step], test: &Test, trial: &mut Trial) {
        for (index, step) in rest.iter().enumerate() {
            if matches!(step.action, Action::Timing(_)) {
                match self.link.drain().and_then(|()| self.step(&rest[index..])) {
                    Err(Halt::Miss(miss)) => self.find(*miss, Some(step), test, trial),
                    Ok(()) | Err(Halt::Rig(RigError { fatal: false, .. })) => {}
                    Err(halt) => return trial.halt(halt),
                }
            }
        }
    }

    fn find(&self, miss: Miss, step: Option<&Step>, test: &Test, trial: &mut Trial) {
        let step_level =
            step.and_then(|step| step.level).map_or(test.level, |level| level.min(test.level));
        let (expected, actual) = miss.compared.map(|both| *both).unzip();
        let finding = Finding {
            message: miss.message,
            clause: miss
                .clause
                .or(step.and_then(|step| step.clause.clone()))
                .unwrap_or_else(|| test.clause.clone()),
            level: miss.level.unwrap_or(step_level),
            source: miss
                .place
                .as_ref()
                .or(step.map(|step| &step.place))
                .map(|place| place.excerpt()),
            expected,
            actual,
            events: (self.first_evidence(miss.kind), self.link.events.len()),
            capture: None,
        };
        trial.kinds.push(miss.kind);
        // A minor miss in a loop would otherwise be listed once for each turn.
        if !trial
            .findings
            .iter()
            .any(|(earlier, _)| earlier.source == finding.source && earlier.level == finding.level)
        {
            trial.findings.push((finding, miss.capture));
        }
    }

    /// A wrong reply speaks for itself. A wrong value or a silence comes of what went before.
    fn first_evidence(&self, kind: Kind) -> usize {
        let events = &self.link.events;
        let last_request =
            events.iter().rposition(|event| event.kind == EventKind::Sent).unwrap_or(0);
        let from = match kind {
            Kind::Reply | Kind::Form | Kind::Late => return last_request,
            Kind::Value => self.test.evidence_from.saturating_sub(LEAD_EVENTS),
            Kind::Silence => last_request.saturating_sub(LEAD_EVENTS / 2),
        };
        from + events[from..].iter().take_while(|event| event.kind == EventKind::Received).count()
    }

    fn clean_up(&mut self, test: &Test, has_begun: bool, trial: &mut Trial) -> Result<(), Halt> {
        let effects = &test.effects;
        let went_wrong = !trial.kinds.is_empty() || trial.error.is_some() || trial.stop.is_some();
        if went_wrong && self.powered && trial.error.as_ref().is_none_or(|error| !error.fatal) {
            // A request that an interrupt cut off still gets its reply.
            let overhang = if trial.stop.is_some() {
                self.plan.device.response_timeout
            } else {
                Duration::ZERO
            };
            self.link.ignore_until(self.link.now() + overhang, "after the interrupt")?;
            self.link.drain()?;
        }
        if has_begun && !test.finally.is_empty() {
            self.link.note("closing steps");
            let mut closing = Trial::default();
            self.run_steps(&test.finally, test, if went_wrong { &mut closing } else { trial });
        }
        self.release_switches(effects.restarts)?;
        if let Some(error) =
            trial.error.clone().filter(|error| error.fatal && self.test.before.is_empty())
        {
            return Err(error.into());
        }
        let before = std::mem::take(&mut self.test.before);
        let may_be_lost =
            went_wrong || !trial.kinds.is_empty() || effects.disruptive || self.link.unanswered;
        if may_be_lost && let Err(lost) = self.find_device() {
            // It may still be listening. The run ends with `lost`, whatever comes of this.
            let _ = self
                .connect(self.home)
                .and_then(|()| self.restore_blindly(&effects.touched, &before));
            trial.left_changed = self.differences(&effects.touched, &before, &self.test.written);
            trial.is_unconfirmed = true;
            return Err(lost);
        }
        if !has_begun {
            return Ok(());
        }
        if !effects.touched.is_empty() {
            self.link.note("putting the registers back");
        }
        let aftermath =
            self.put_back(&effects.touched, &before, effects.disruptive && effects.writes)?;
        trial.left_changed = aftermath.left_changed;
        trial.is_unconfirmed = aftermath.is_unconfirmed;
        trial.is_unreadable = aftermath.miss.is_some() && self.test.was_restored_blindly;
        let stuck = trial.left_changed.first().map(|first| {
            Miss::new(Kind::Value, format!("a register does not take its old value back: {first}"))
        });
        let (miss, first_event) =
            aftermath.miss.map_or((stuck, None), |(miss, event)| (Some(*miss), Some(event)));
        if let Some(mut miss) = miss.filter(|_| trial.outcome() != Outcome::Fail) {
            miss.message += first_event.map_or("", |_| ", when the registers were put back");
            self.test.evidence_from = self.link.events.len();
            self.find(Miss { level: Some(Level::Must), ..miss }, test.steps.first(), test, trial);
            if let Some(((finding, _), event)) = trial.findings.last_mut().zip(first_event) {
                finding.events = (event, event + 2);
            }
        }
        Ok(())
    }

    /// Looks in some events for the reply to one of the `overdue` requests, and gives that request.
    fn late_reply_among(
        &mut self,
        events: std::ops::Range<usize>,
        overdue: &[(Vec<u8>, Duration)],
    ) -> Option<String> {
        let mode = self.link.line().mode;
        let (mut asked, mut answers) = (Vec::new(), 0);
        for event in &self.link.events[events] {
            let bytes: Vec<u8> = event
                .bytes
                .split(' ')
                .filter_map(|byte| u8::from_str_radix(byte, 16).ok())
                .collect();
            if event.kind == EventKind::Sent {
                // A lax device answers a request that has other characters around it.
                let within = overdue.iter().map(|(request, _)| request).find(|request| {
                    let characters = frame::encode(mode, request);
                    bytes.windows(characters.len()).any(|window| window == characters)
                });
                asked = frame::decode(mode, &bytes).ok().or(within.cloned()).unwrap_or_default();
                answers = 0;
                continue;
            }
            for (_, message) in reply::frames_in(mode, &bytes) {
                let fits = |request: &Vec<u8>| {
                    request.len() >= 2 && reply::check(request, &message).is_ok()
                };
                answers += usize::from(fits(&asked));
                if let Some((request, _)) = overdue
                    .iter()
                    .find(|(request, _)| fits(request))
                    .filter(|_| !fits(&asked) || answers > 1)
                {
                    // All that it fits, or a fault of this test could be excused again and again.
                    self.overdue.retain(|(other, _)| !fits(other));
                    self.link.grace.renew();
                    return Some(reply::excerpt(request));
                }
            }
        }
        None
    }
}
