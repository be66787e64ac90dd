//! The rig and the device as one run has left them so far.

use crate::halt::{Halt, Miss};
use crate::line::Link;
use crate::state::Memory;
use modrig_record::{Measurement, Plot};
use modrig_rig::Need;
use modrig_signal::Capture;
use modrig_spec::{Plan, Settings, Variables};
use std::collections::{BTreeMap, BTreeSet};
use std::{rc::Rc, time::Duration};

/// How long a lost reply is looked out for, beyond a few response timeouts.
const OVERDUE_MEMORY: Duration = Duration::from_secs(3);

/// The earliest and the latest time at which something can have happened to the device.
#[derive(Clone, Copy, Debug, Default)]
pub struct Moment {
    pub earliest: Duration,
    pub latest: Duration,
}

#[derive(Default)]
pub enum Recording {
    #[default]
    None,
    Running,
    Finished(Rc<Capture>),
}

/// What one run of one test has gathered.
#[derive(Default)]
pub struct Scratch {
    pub variables: Variables,
    pub marks: BTreeMap<String, Moment>,
    /// The last write, frame, input or switching.
    pub stimulus: Moment,
    /// What the registers that the test touches held when it began.
    pub before: Memory,
    /// What it has written to them since.
    pub written: Memory,
    /// The function of its last `write` step.
    pub last_function: u8,
    /// Whether it has sent a write of any form.
    pub has_written: bool,
    /// Whether its registers have been sent their old values without being read.
    pub was_restored_blindly: bool,
    /// The first miss while the registers were put back, and where its events start.
    pub first_miss: Option<(Box<Miss>, usize)>,
    pub recording: Recording,
    pub measurements: Vec<Measurement>,
    pub plots: Vec<Plot>,
    /// The scenario slots that hold its program.
    pub loaded: BTreeSet<u16>,
    /// Where it may have left the device.
    pub visited: Vec<Settings>,
    /// The first event of the current step that can show why it missed.
    pub evidence_from: usize,
}

pub struct Bench<'a> {
    pub plan: &'a Plan,
    pub link: Link<'a>,
    pub test: Scratch,
    /// Where the device is between tests: where it was found, unless it cannot go back there.
    pub home: Settings,
    /// Whether the device may be restarted.
    pub may_disrupt: bool,
    /// Whether nothing may be written, not even to put a register back.
    pub read_only: bool,
    /// Requests that never got their reply, which may yet come, and when each was given up.
    pub overdue: Vec<(Vec<u8>, Duration)>,
    /// Whether filler, and not time, has brought the device back in step.
    pub needs_filler: bool,
    /// How often it has answered only the second of two pings.
    pub pings_swallowed: u32,
    pub powered: bool,
    pub button_held: bool,
    /// The inputs that are not as the rig had them, and when the device will have noticed each.
    pub inputs: BTreeMap<String, Duration>,
}

impl<'a> Bench<'a> {
    pub fn new(link: Link<'a>, may_disrupt: bool, read_only: bool) -> Self {
        let test = Scratch::default();
        Self {
            plan: link.plan,
            home: link.plan.device.home,
            link,
            test,
            may_disrupt,
            read_only,
            overdue: Vec::new(),
            needs_filler: false,
            pings_swallowed: 0,
            powered: true,
            button_held: false,
            inputs: BTreeMap::new(),
        }
    }

    /// Starts a test with nothing remembered.
    pub fn begin(&mut self) {
        let now = self.link.now();
        self.test =
            Scratch { stimulus: Moment { earliest: now, latest: now }, ..Scratch::default() };
        self.test.variables.insert("unit".into(), self.link.settings.unit.0.into());
        self.link.lag = Duration::ZERO;
        let memory = OVERDUE_MEMORY + 4 * self.plan.device.response_timeout;
        self.overdue.retain(|(_, since)| now < *since + memory);
    }

    pub fn connect(&mut self, settings: Settings) -> Result<(), Halt> {
        self.test.variables.insert("unit".into(), settings.unit.0.into());
        self.test.visited.push(settings);
        self.link.connect(settings)
    }

    /// Does something to the device, and notes when.
    pub fn stimulate<T>(
        &mut self,
        action: impl FnOnce(&mut Self) -> Result<T, Halt>,
    ) -> Result<T, Halt> {
        let earliest = self.link.now();
        let result = action(self);
        self.test.stimulus = Moment { earliest, latest: self.link.now() };
        result
    }

    pub fn set_power(&mut self, on: bool) -> Result<(), Halt> {
        self.link.note(if on { "power on" } else { "power off" });
        self.powered = on;
        self.stimulate(|bench| Ok(bench.link.rig.set_power(on)?))?;
        if !on {
            let settled =
                self.link.now() + self.link.line().characters(2.0) + self.link.profile.latency;
            self.link.ignore_until(settled, "as the power fails")?;
        }
        Ok(())
    }

    pub fn set_button(&mut self, held: bool) -> Result<(), Halt> {
        self.link.note(if held { "button down" } else { "button up" });
        self.button_held = held;
        self.stimulate(|bench| Ok(bench.link.rig.set_button(held)?))
    }

    pub fn set_input(&mut self, name: &str, value: i32) -> Result<(), Halt> {
        // The device must have its chance to see the value that this one replaces.
        if let Some(&noticed) = self.inputs.get(name) {
            self.link.wait_until(noticed)?;
        }
        self.link.note(format!("input {name} = {value}"));
        self.inputs.insert(name.into(), self.link.now());
        self.stimulate(|bench| Ok(bench.link.rig.set_input(name, Some(value))?))?;
        self.link.hold_off(self.plan.device.input_time);
        self.inputs.insert(name.into(), self.link.now() + self.plan.device.input_time);
        Ok(())
    }

    pub fn reset(&mut self) -> Result<(), Halt> {
        self.link.note("reset");
        self.stimulate(|bench| Ok(bench.link.rig.reset()?))
    }

    pub fn can_restart(&self) -> bool {
        self.may_disrupt
            && [Need::Reset, Need::Power].iter().any(|need| self.link.rig.lacks(need).is_none())
    }

    /// Resets the device if the rig can, and otherwise cycles its power.
    pub fn restart(&mut self) -> Result<(), Halt> {
        if self.link.rig.lacks(&Need::Reset).is_none() {
            return self.reset();
        }
        self.set_power(false)?;
        self.link.wait_until(self.link.now() + modrig_spec::POWER_OFF_TIME)?;
        self.set_power(true)
    }

    /// Waits for the device to start. A transceiver that wakes up can put anything on the line.
    pub fn await_boot(&mut self) -> Result<(), Halt> {
        let time = self.plan.device.boot_time;
        self.link.floor += time;
        self.link.ignore_until(self.link.now() + time, "while the device starts").map(drop)
    }

    /// Records a measurement under a name that no earlier one of this test has.
    pub fn measure(&mut self, mut measurement: Measurement) {
        let earlier = self
            .test
            .measurements
            .iter()
            .filter(|other| other.name.starts_with(&measurement.name))
            .count();
        if earlier > 0 {
            measurement.name += &format!(" ({})", earlier + 1);
        }
        self.test.measurements.push(measurement);
    }
}
