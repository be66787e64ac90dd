//! Choosing the probe, and attaching to the chip through it.

use super::{Settings, explain, failure};
use modrig_rig::RigError;
use probe_rs::probe::{DebugProbeInfo, DebugProbeSelector, list::Lister};
use probe_rs::{Permissions, Session, config::Registry};

pub struct Link {
    settings: Settings,
    probe: DebugProbeInfo,
    session: Option<Session>,
}

impl Link {
    pub fn choose(settings: &Settings) -> Result<Self, RigError> {
        let selector = settings.selector.as_ref();
        let probe = only(Lister::new().list(selector), selector)?;
        Ok(Self { settings: settings.clone(), probe, session: None })
    }

    pub fn describe(&self) -> String {
        describe(&self.probe)
    }

    pub fn is_attached(&self) -> bool {
        self.session.is_some()
    }

    /// Makes one attempt to attach. The error is fatal unless another attempt could succeed.
    pub fn attach(&mut self) -> Result<(), RigError> {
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
        let session = probe.attach_with_registry(chip, Permissions::new(), &Registry::new());
        self.session = Some(session.map_err(|error| RigError::passing(explain(&error)))?);
        Ok(())
    }

    pub fn session(&mut self) -> Result<&mut Session, RigError> {
        self.session.as_mut().ok_or_else(|| RigError::fatal("the probe is not attached"))
    }

    pub fn detach(&mut self) {
        self.session = None;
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
