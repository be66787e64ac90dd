//! Power, reset, button and inputs, each worked by commands or by a modem line.

use crate::command::Command;
use crate::port::{ModemLine, Port};
use modrig_rig::RigError;
use std::{collections::BTreeMap, thread, time::Duration};

/// All the switches that a rig file names.
#[derive(Clone, Debug, Default)]
pub struct Switches {
    pub power: Option<Power>,
    pub reset: Option<Reset>,
    pub button: Option<Switch>,
    pub inputs: BTreeMap<String, Input>,
}

impl Switches {
    /// Powers the device with its button released, whatever a killed run left behind, and undoes
    /// what opening the port did to the modem lines.
    pub fn rest(&self, port: &mut Port) -> Result<(), RigError> {
        for input in self.inputs.values() {
            if let Input::Wire { wire, default } = input {
                wire.set(port, *default != 0)?;
            }
        }
        if let Some(button) = &self.button {
            button.set(port, false)?;
        }
        if let Some(Reset::Pulse(wire, _)) = &self.reset {
            wire.set(port, false)?;
        }
        self.power.as_ref().map_or(Ok(()), |power| power.set(port, true))
    }
}

/// A modem line that works a switch.
#[derive(Clone, Copy, Debug)]
pub struct Wire {
    pub line: ModemLine,
    pub inverted: bool,
}

impl Wire {
    fn set(self, port: &mut Port, on: bool) -> Result<(), RigError> {
        port.set_modem_line(self.line, on != self.inverted)
    }
}

#[derive(Clone, Debug)]
pub enum Switch {
    Commands { on: Command, off: Command },
    Wire(Wire),
}

impl Switch {
    pub fn set(&self, port: &mut Port, state: bool) -> Result<(), RigError> {
        match self {
            Self::Commands { on, off } => if state { on } else { off }.run(),
            Self::Wire(wire) => wire.set(port, state),
        }
    }
}

#[derive(Clone, Debug)]
pub struct Power {
    pub switch: Switch,
    pub off_time: Duration,
}

impl Power {
    pub fn set(&self, port: &mut Port, on: bool) -> Result<(), RigError> {
        self.switch.set(port, on)?;
        if !on {
            thread::sleep(self.off_time);
        }
        Ok(())
    }
}

#[derive(Clone, Debug)]
pub enum Reset {
    Command(Command),
    Pulse(Wire, Duration),
}

impl Reset {
    pub fn run(&self, port: &mut Port) -> Result<(), RigError> {
        match self {
            Self::Command(command) => command.run(),
            Self::Pulse(wire, hold) => {
                wire.set(port, true)?;
                thread::sleep(*hold);
                wire.set(port, false)
            }
        }
    }
}

#[derive(Clone, Debug)]
pub enum Input {
    Commands { set: Command, restore: Command },
    Wire { wire: Wire, default: i32 },
}

impl Input {
    pub fn set(&self, port: &mut Port, name: &str, value: Option<i32>) -> Result<(), RigError> {
        match (self, value) {
            (Self::Commands { set, .. }, Some(value)) => {
                set.with("{value}", &value.to_string()).with("{name}", name).run()
            }
            (Self::Commands { restore, .. }, None) => restore.with("{name}", name).run(),
            (Self::Wire { wire, default }, _) => wire.set(port, value.unwrap_or(*default) != 0),
        }
    }
}
