//! Choosing the probe, and attaching to the chip through it.

use super::{Settings, explain, failure};
use modrig_rig::RigError;
use probe_rs::probe::{DebugProbeInfo, DebugProbeSelector, list::Lister};
use probe_rs::{Permissions, Session, config::Registry};
use std::{thread, time::Duration};

/// An STM32G0 that has just been powered can refuse the first one.
const ATTEMPTS: usize = 3;
const RETRY_AFTER: Duration = Duration::from_millis(100);

pub struct Link {
    settings: Settings,
    probe: DebugProbeInfo,
    session: Option<Session>,
    /// Why attempts to attach failed that were then made again.
    pub retries: Vec<String>,
}

impl Link {
    pub fn choose(settings: &Settings) -> Result<Self, RigError> {
        let selector = settings.selector.as_ref();
        let probe = only(Lister::new().list(selector), selector)?;
        Ok(Self { settings: settings.clone(), probe, session: None, retries: Vec::new() })
    }

    pub fn describe(&self) -> String {
        describe(&self.probe)
    }

    /// The session with the chip, attaching if there is none.
    pub fn session(&mut self) -> Result<&mut Session, RigError> {
        let session = match self.session.take() {
            Some(session) => session,
            None => self.attach()?,
        };
        Ok(self.session.insert(session))
    }

    pub fn detach(&mut self) {
        self.session = None;
    }

    fn attach(&mut self) -> Result<Session, RigError> {
        let mut failures = Vec::new();
        loop {
            let mut probe = self.probe.open().map_err(|error| {
                failure(&format!("cannot open the probe {}", self.describe()), &error).advise(
                    "check that it is there, that no debugger has it, and that udev lets you use it",
                )
            })?;
            if let Some(speed) = self.settings.speed_khz {
                let set = probe.set_speed(speed);
                set.map_err(|error| failure("cannot set the probe's speed", &error))?;
            }
            // The chip is already looked up, so the built-in registry need not be unpacked again.
            let chip = self.settings.chip.clone();
            match probe.attach_with_registry(chip, Permissions::new(), &Registry::new()) {
                Ok(session) => {
                    self.retries.append(&mut failures);
                    return Ok(session);
                }
                Err(error) if failures.len() + 1 < ATTEMPTS => failures.push(explain(&error)),
                Err(error) => {
                    let chip = &self.settings.chip.name;
                    let what = format!("cannot attach to a chip {chip} in {ATTEMPTS} attempts");
                    return Err(failure(&what, &error)
                        .advise("check `chip` in the rig file, the power and the SWD wires"));
                }
            }
            thread::sleep(RETRY_AFTER);
        }
    }
}

fn describe(probe: &DebugProbeInfo) -> String {
    format!("{} ({})", probe.identifier, DebugProbeSelector::from(probe))
}

/// The one probe among those `found`: a guess could flash somebody else's board.
fn only(
    mut found: Vec<DebugProbeInfo>,
    selector: Option<&DebugProbeSelector>,
) -> Result<DebugProbeInfo, RigError> {
    let matching = selector.map(|selector| format!(" that match {selector}")).unwrap_or_default();
    match found.len() {
        1 => Ok(found.remove(0)),
        0 => Err(RigError::fatal(format!("there are no probes{matching}"))
            .advise("plug the probe in, and check `selector` in the rig file")),
        count => {
            let list = found.iter().map(describe).collect::<Vec<_>>().join(", ");
            Err(RigError::fatal(format!("there are {count} probes{matching}: {list}"))
                .advise("pick one with `selector: VID:PID:SERIAL` in the rig file"))
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use probe_rs::probe::stlink::StLinkFactory;

    fn st_link(serial: &str) -> DebugProbeInfo {
        let serial = Some(serial.into());
        DebugProbeInfo::new("STLink", 0x0483, 0x374B, serial, &StLinkFactory, None, false)
    }

    #[test]
    fn one_probe_is_taken_and_none_or_two_are_refused() {
        assert_eq!(only(vec![st_link("A")], None), Ok(st_link("A")));
        assert_eq!(only(vec![], None).unwrap_err().cause, "there are no probes");
        assert_eq!(
            only(vec![st_link("A"), st_link("B")], None).unwrap_err().cause,
            "there are 2 probes: STLink (0483:374b:A), STLink (0483:374b:B)"
        );
    }
}
