//! The debug probe: flashing, reset, and inputs written into the device's RAM.

mod identity;
mod image;
mod inputs;
mod link;
mod settings;

pub use settings::Settings;

use image::Image;
use inputs::Inputs;
use link::Link;
use modrig_rig::RigError;
use modrig_yaml::show_duration;
use probe_rs::{MemoryInterface, Session};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::{error::Error, path::Path, thread, time::Duration};

/// Enough to erase and write megabytes through a slow probe.
const FLASH_TIMEOUT: Duration = Duration::from_secs(300);
/// How long probe-rs keeps calling a chip that does not answer.
const ATTACH_TIME: Duration = Duration::from_secs(5);
const RETRY_AFTER: Duration = Duration::from_millis(100);

pub struct Probe {
    /// Gone once probe-rs has hung with it.
    link: Option<Link>,
    timeout: Duration,
    facts: Vec<(String, String)>,
    /// Why attempts to attach failed that were then made again.
    retries: Vec<String>,
    inputs: Inputs,
    powered: bool,
}

impl Probe {
    /// Attaches, checks the chip, and flashes `firmware` or else the rig file's image.
    pub fn open(settings: &Settings, firmware: Option<&Path>) -> Result<Self, RigError> {
        let image = firmware.or(settings.firmware.as_deref()).map(Image::read).transpose()?;
        let link = Link::choose(settings)?;
        let mut probe = Self {
            facts: vec![("probe".into(), link.describe())],
            link: Some(link),
            timeout: settings.timeout,
            retries: Vec::new(),
            inputs: Inputs::default(),
            powered: true,
        };
        let chip = probe.on_chip(probe.timeout, identity::check)?;
        probe.facts.push(("chip".into(), chip));
        if let Some(image) = image {
            probe.facts.extend(image.facts());
            probe.inputs = image.inputs(&settings.chip)?;
            let (address, words) = (settings.address, probe.inputs.take_changes());
            probe.on_chip(FLASH_TIMEOUT, move |session| image.flash(session, address))?;
            probe.write(words)?;
            probe.reset()?;
        }
        Ok(probe)
    }

    /// Attaches and checks the chip, and leaves its flash alone.
    pub fn attach_only(settings: &Settings) -> Result<Self, RigError> {
        Self::open(&Settings { firmware: None, ..settings.clone() }, None)
    }

    pub fn facts(&self) -> Vec<(String, String)> {
        let retries = self.retries.first().map(|first| {
            let count = self.retries.len();
            ("attach retries".into(), format!("{count}, the first after: {first}"))
        });
        self.facts.iter().cloned().chain(retries).collect()
    }

    pub fn has_input(&self, name: &str) -> bool {
        self.inputs.has(name)
    }

    pub fn set_input(&mut self, name: &str, value: Option<i32>) -> Result<(), RigError> {
        self.inputs.set(name, value);
        if !self.powered {
            return Ok(());
        }
        let words = self.inputs.take_changes();
        self.write(words)
    }

    pub fn reset(&mut self) -> Result<(), RigError> {
        self.on_chip(self.timeout, |session| {
            let reset = session.core(0).and_then(|mut core| core.reset());
            reset.map_err(|error| failure("cannot reset the chip", &error))
        })
    }

    /// Lets go of the chip while it can still answer.
    pub fn before_power_off(&mut self) -> Result<(), RigError> {
        self.powered = false;
        self.inputs.lose_power();
        self.detach()
    }

    /// Restarts the device with its inputs. Without any, it boots undisturbed by the probe.
    pub fn after_power_on(&mut self) -> Result<(), RigError> {
        self.powered = true;
        if !self.inputs.matter_at_boot() {
            return Ok(());
        }
        let words = self.inputs.take_changes();
        self.write(words)?;
        self.reset()
    }

    fn write(&mut self, words: Vec<(u64, u32)>) -> Result<(), RigError> {
        self.on_chip(self.timeout, move |session| {
            let written = session.core(0).and_then(|mut core| {
                words.into_iter().try_for_each(|(at, word)| core.write_word_32(at, word))?;
                core.flush()
            });
            written.map_err(|error| failure("cannot write the inputs", &error))
        })
    }

    fn detach(&mut self) -> Result<(), RigError> {
        self.work(self.timeout, |link| {
            link.detach();
            Ok(())
        })
    }

    /// Does `job` with the chip, attaching first if need be.
    fn on_chip<T: Send + 'static>(
        &mut self,
        timeout: Duration,
        job: impl FnOnce(&mut Session) -> Result<T, RigError> + Send + 'static,
    ) -> Result<T, RigError> {
        if !self.link.as_ref().is_some_and(Link::is_attached) {
            self.attach()?;
        }
        self.work(timeout, |link| job(link.session()?))
    }

    /// An STM32G0 that has just been powered can refuse the first attempt.
    fn attach(&mut self) -> Result<(), RigError> {
        let timeout = self.timeout + ATTACH_TIME;
        match self.work(timeout, Link::attach) {
            Err(error) if !error.fatal => self.retries.push(error.cause),
            outcome => return outcome,
        }
        thread::sleep(RETRY_AFTER);
        self.work(timeout, Link::attach).map_err(|error| match error.fatal {
            true => error,
            false => RigError::fatal(format!("cannot attach to the chip in two attempts: {error}"))
                .advise("check the power, the SWD wires, and `chip` in the rig file"),
        })
    }

    /// Does `job` on a thread that can be abandoned: probe-rs waits forever for a probe on a
    /// socket, even a closed one.
    fn work<T: Send + 'static>(
        &mut self,
        timeout: Duration,
        job: impl FnOnce(&mut Link) -> Result<T, RigError> + Send + 'static,
    ) -> Result<T, RigError> {
        let mut link =
            self.link.take().ok_or_else(|| RigError::fatal("the probe has been lost"))?;
        let (sender, receiver) = mpsc::channel();
        thread::spawn(move || {
            let outcome = job(&mut link);
            let _ = sender.send((link, outcome));
        });
        let (link, outcome) = receiver.recv_timeout(timeout).map_err(|error| {
            RigError::fatal(match error {
                RecvTimeoutError::Timeout => {
                    format!("the probe did not answer within {}", show_duration(timeout))
                }
                RecvTimeoutError::Disconnected => "probe-rs crashed".into(),
            })
            .advise("check the probe's connection, or replug it")
        })?;
        self.link = Some(link);
        outcome
    }
}

impl Drop for Probe {
    fn drop(&mut self) {
        let _ = self.detach();
    }
}

/// An error of probe-rs with its causes, which hold the detail.
fn explain(error: &(dyn Error + 'static)) -> String {
    let chain = std::iter::successors(Some(error), |&error| error.source());
    let mut parts: Vec<_> = chain.map(|error| error.to_string()).collect();
    parts.dedup();
    let parts = parts.iter().flat_map(|part| part.lines().next());
    parts.map(|part| part.trim_end_matches('.')).collect::<Vec<_>>().join(": ")
}

fn failure(what: &str, error: &(dyn Error + 'static)) -> RigError {
    RigError::fatal(format!("{what}: {}", explain(error)))
}
