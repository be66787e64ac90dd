//! Making contact: at the start of a run, and after a test that may have lost the device.

use crate::bench::Bench;
use crate::halt::{Halt, caught};
use crate::line::{Request, reply};
use modrig_modbus::{Mode, Table, pdu::Extent};
use modrig_rig::RigError;
use modrig_spec::Settings;
use std::time::Duration;

const PINGS: usize = 3;
const SWALLOWED_BY_HABIT: u32 = 3;
/// With the wait for a ping, this outlasts the half second for which many receivers hold a frame.
const RECEIVER_TIMEOUT: Duration = Duration::from_millis(400);
/// A little, and then the longest RTU frame. As a frame, filler is for no unit and has a wrong CRC.
const FILLER_LENGTHS: [usize; 2] = [16, 256];
/// A receiver that takes every eight characters for a request is back in step after one of these.
const NUDGES: [usize; 7] = [1; 7];

/// What a harmless request brought back.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Sign {
    Nothing,
    /// Characters that no Modbus device at these settings would send.
    Garbage,
    /// A reply, however faulty. Judging it is the tests' job.
    Life,
}

impl Bench<'_> {
    fn ping_request(&self) -> Request {
        let extent = self.plan.map.probe().unwrap_or(Extent {
            table: Table::Holding,
            address: 0,
            quantity: 1,
        });
        Request::new(self.link.line(), [vec![self.link.settings.unit.0], extent.read()].concat())
    }

    fn sign_in(&self, request: &Request, characters: &[u8]) -> Sign {
        let mode = self.link.line().mode;
        // The address, or in ASCII the colon and its digits, and a function that a fault may spoil.
        let opening = &request.characters[..if mode == Mode::Rtu { 1 } else { 3 }];
        match characters {
            [] => Sign::Nothing,
            _ if characters.len() > 3
                && characters.to_ascii_uppercase().starts_with(&opening.to_ascii_uppercase()) =>
            {
                Sign::Life
            }
            _ if reply::frames_in(mode, characters).next().is_some() => Sign::Life,
            _ => Sign::Garbage,
        }
    }

    fn ping(&mut self) -> Result<Sign, Halt> {
        self.link.drain()?;
        let request = self.ping_request();
        self.link.last_reply.clear();
        // Characters that come late or with a parity error can still show who sent them.
        let has_missed = caught(self.link.exchange(&request, true))?.is_err();
        let heard = std::mem::take(&mut self.link.last_reply);
        if !self.link.echoes && heard.starts_with(&request.characters) {
            self.link.expect_echoes();
            let reply_due = self.link.now() + self.plan.device.response_timeout;
            self.link.ignore_until(reply_due, "after the echo")?;
            return self.ping();
        }
        let least = if has_missed { Sign::Garbage } else { Sign::Nothing };
        Ok(self.sign_in(&request, &heard).max(least))
    }

    /// The best of a few pings. The line is quiet afterwards, even if the reply was to an earlier request.
    fn best_sign(&mut self, pings: usize) -> Result<Sign, Halt> {
        let mut best = Sign::Nothing;
        for _ in 0..pings {
            best = best.max(self.ping()?);
            if best == Sign::Life {
                break;
            }
        }
        self.link.drain()?;
        Ok(best)
    }

    /// Pings again after filler. A receiver that finds the end of a frame by counting, and not by
    /// the silence, can be waiting for the rest of a long one, and take every request for it.
    fn sign_after_filler(&mut self, lengths: &[usize]) -> Result<Sign, Halt> {
        let mut best = Sign::Nothing;
        for &length in lengths {
            if self.link.line().mode == Mode::Ascii || best == Sign::Life {
                break;
            }
            let remarks = vec!["to end any frame that the device is still waiting on".into()];
            let filler = Request { characters: vec![0xFF; length], remarks, ..Request::default() };
            // Whatever the device says meanwhile is in the log, and the ping decides.
            let _ = caught(self.link.send(&filler))?;
            best = best.max(self.best_sign(1)?);
        }
        Ok(best)
    }

    /// Pings twice, because the first can be taken for the rest of a broken frame. Once a device is
    /// known for that, the first is given only as long as its replies have been seen to take.
    fn answers_soon(&mut self) -> Result<bool, Halt> {
        if self.pings_swallowed < SWALLOWED_BY_HABIT {
            if self.best_sign(1)? == Sign::Life {
                return Ok(true);
            }
        } else {
            self.link.drain()?;
            let request = self.ping_request();
            let _ = caught(self.link.send(&request))?;
            let on_wire = self.link.line().characters(2.0 * request.characters.len() as f64);
            let usual = on_wire + 2 * self.link.slowest_reply + self.link.profile.latency;
            self.link.ignore_until(self.link.now() + usual, "after a request to get in step")?;
        }
        let answers = self.best_sign(1)? == Sign::Life;
        self.pings_swallowed += u32::from(answers);
        Ok(answers)
    }

    /// Some receivers give up a broken frame after a while, and filler would only start another.
    /// Others never do, and once that is known, no more time is spent on waiting.
    fn comes_back_in_step(&mut self) -> Result<bool, Halt> {
        if !self.needs_filler {
            self.link
                .ignore_until(self.link.now() + RECEIVER_TIMEOUT, "while the device recovers")?;
            if self.best_sign(1)? == Sign::Life {
                return Ok(true);
            }
        }
        self.needs_filler = self.sign_after_filler(&FILLER_LENGTHS)? == Sign::Life;
        Ok(self.needs_filler)
    }

    /// Checks that something answers, and learns whether the adapter echoes.
    pub fn make_contact(&mut self) -> Result<(), Halt> {
        let home = self.plan.device.home;
        self.link.rig.set_line(home.line)?;
        let mut sign = self.best_sign(1)?;
        if sign != Sign::Life {
            // It may have been flashed or switched on a moment ago.
            self.await_boot()?;
            sign = sign.max(self.best_sign(PINGS - 1)?);
        }
        if sign != Sign::Life {
            sign = sign.max(self.sign_after_filler(&FILLER_LENGTHS)?);
        }
        let cause = match sign {
            Sign::Life => return Ok(()),
            Sign::Garbage => format!("characters come back at {home}, but nothing like a reply"),
            Sign::Nothing if self.link.echoes => {
                format!("nothing answers at {home}: only the adapter's own echo comes back")
            }
            Sign::Nothing => format!("nothing answers at {home}"),
        };
        let advice = "check the power, the A and B wires, the address, the baud rate and the format; `modrig doctor` looks for them";
        Err(RigError::fatal(cause).advise(advice).into())
    }

    /// Connects to the device wherever the test may have left it, restarting it if need be.
    pub fn find_device(&mut self) -> Result<(), Halt> {
        let (current, device) = (self.link.settings, &self.plan.device);
        if self.answers_soon()? || self.comes_back_in_step()? {
            return Ok(());
        }
        let known: Vec<_> = [current, self.home]
            .into_iter()
            .chain(self.test.visited.iter().rev().copied())
            .collect();
        // A test can change the address and the line apart, and a reset brings the factory's back.
        let mixed = known
            .iter()
            .flat_map(|a| known.iter().map(|b| Settings { line: a.line, unit: b.unit }));
        let factory = (!self.test.visited.is_empty()).then_some(device.factory);
        let mut candidates: Vec<Settings> = Vec::new();
        for settings in known.iter().copied().chain(factory).chain(mixed) {
            if !candidates.contains(&settings) && (1..=247).contains(&settings.unit.0) {
                candidates.push(settings);
            }
        }
        for round in 0..PINGS {
            if round == 1 {
                self.connect(current)?;
                if self.sign_after_filler(&NUDGES)? == Sign::Life {
                    return Ok(());
                }
            }
            if round == PINGS - 1 && self.can_restart() {
                self.link.note("restarting the device, which does not answer");
                self.restart()?;
            }
            if round > 0 {
                self.await_boot()?;
            }
            for &settings in &candidates {
                self.connect(settings)?;
                if self.best_sign(1)? == Sign::Life {
                    return Ok(());
                }
            }
        }
        let error = RigError::fatal(format!("the device no longer answers at {current}"));
        Err(error
            .advise(
                "check its power and wiring; if they are sound, the last frames sent have hung it",
            )
            .into())
    }
}
