//! Carrying out one step.

mod exchange;
mod master;
mod program;
mod pulse;
mod pwm;
mod ramp;
mod read;
mod stimulus;
mod timing;
mod watch;
mod write;

use crate::bench::{Bench, Moment, Recording};
use crate::halt::{Halt, Kind, Miss};
use modrig_rig::{RX, RigError};
use modrig_signal::Capture;
use modrig_spec::{Action, Step};
use std::{rc::Rc, time::Duration};

/// A ramp is measured against the steady signal before it: two periods, down to 40 Hz.
const LEAD_IN: Duration = Duration::from_millis(50);

impl Bench<'_> {
    /// Carries out the first of `steps`. The others say how long a recording must be.
    pub fn step(&mut self, steps: &[Step]) -> Result<(), Halt> {
        self.test.evidence_from = self.link.events.len();
        match &steps[0].action {
            Action::Read(readings, exchange, None) => self.check_readings(readings, exchange),
            Action::Read(readings, exchange, Some(watch)) => self.watch(readings, exchange, watch),
            Action::Write(target, values, function, exchange) => {
                self.write(target, values, *function, exchange)
            }
            Action::Send(message, exchange) => {
                let message = message.bytes(&self.test.variables);
                self.stimulate(|bench| bench.send(message, exchange)).map(drop)
            }
            Action::Raw(characters, exchange) => {
                let characters = characters.bytes(&self.test.variables);
                self.stimulate(|bench| bench.send_raw(characters, exchange))
            }
            Action::Save(name, target, exchange) => {
                let words = self.read_target(target, exchange)?;
                self.test
                    .variables
                    .extend(target.decode(&words).first().map(|&value| (name.clone(), value)));
                Ok(())
            }
            Action::Check(text, expr, matcher) => {
                let (variables, value) = (&self.test.variables, expr.value(&self.test.variables));
                if !value.is_nan() && matcher.matches(value, variables, |bound| bound) {
                    return Ok(());
                }
                let expected = matcher.describe(variables, |bound| bound.to_string());
                Err(Miss::new(Kind::Value, format!("{text} is {value}"))
                    .comparing(expected, value.to_string())
                    .into())
            }
            Action::Wait(time, since) => {
                self.link.wait_until(self.moment(since.as_deref()).latest + *time)
            }
            Action::Mark(name) => {
                // Right after a stimulus, a mark stands for it.
                let (now, stimulus) = (self.link.now(), self.test.stimulus);
                let earliest = if now - stimulus.latest < Duration::from_millis(1) {
                    stimulus.earliest
                } else {
                    now
                };
                self.test.marks.insert(name.clone(), Moment { earliest, latest: now });
                Ok(())
            }
            Action::Power(on) => self.set_power(*on),
            Action::Reset => self.reset(),
            Action::Restart => self.restart(),
            Action::Boot => self.await_boot(),
            Action::Button(held) => self.set_button(*held),
            Action::Input(name, value) => {
                self.set_input(name, value.value(&self.test.variables) as i64 as i32)
            }
            Action::Connect(change) => self.connect(change.apply(self.link.settings)),
            Action::Capture(pins) => {
                self.start_capture(pins)?;
                let lead_in =
                    if pins.iter().any(|pin| pin == RX) { Duration::ZERO } else { LEAD_IN };
                self.link.wait_until(self.link.now() + lead_in)
            }
            Action::Pwm(pwm) => self.check_pwm(pwm),
            Action::Ramp(ramp) => self.check_ramp(ramp, steps),
            Action::Pulse(pulse) => self.check_pulse(pulse),
            Action::Timing(rule) => self.check_timing(*rule),
            Action::Master(target) => self.read_as_ordinary_master(target),
            Action::Program(program) => self.load_program(program),
        }
    }

    /// A mark, or else now.
    fn moment(&self, mark: Option<&str>) -> Moment {
        let now = self.link.now();
        mark.and_then(|name| self.test.marks.get(name).copied())
            .unwrap_or(Moment { earliest: now, latest: now })
    }

    fn start_capture(&mut self, pins: &[String]) -> Result<(), Halt> {
        self.link.note(format!("recording {}", pins.join(", ")));
        self.test.recording = Recording::None;
        self.link.rig.start_capture(pins)?;
        self.test.recording = Recording::Running;
        // A receiver needs to see the line idle before it can find a start bit.
        self.link.hold_off(self.link.line().characters(1.0));
        Ok(())
    }

    /// The recording, ended after `more` if it is still running.
    fn finish_capture(&mut self, more: Duration) -> Result<Rc<Capture>, Halt> {
        let capture = match std::mem::take(&mut self.test.recording) {
            Recording::None => return Err(RigError::passing("nothing is being recorded").into()),
            Recording::Finished(capture) => capture,
            Recording::Running => {
                // The rig cannot be interrupted, so the bulk of a long wait is done here. A board
                // whose clock lags the host's is given the remainder in its own time.
                let end = self.link.now() + more;
                let last = more.min(Duration::from_secs(15));
                self.link.wait_until(end - last)?;
                self.link.floor += last;
                Rc::new(self.link.rig.finish_capture(last)?)
            }
        };
        self.test.recording = Recording::Finished(capture.clone());
        Ok(capture)
    }
}

/// The sample rate cannot support a verdict.
fn too_coarse(capture: &Capture, what: &str) -> Halt {
    let cause = format!("{} samples a second are too few to judge {what}", capture.sample_rate());
    RigError::passing(cause).advise("raise the analyzer's sample rate in the rig file").into()
}

fn percent(share: f64) -> String {
    format!("{}%", (share * 1e4).round() / 100.0)
}
