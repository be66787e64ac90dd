//! Giving a reference device another address or mode, the way its owner would.
//!
//! That is by its switches or panel where it has them, and by its own Modbus procedure otherwise.
//! It happens on a private bench, and counts only if the device then answers after a power cycle.

use crate::station::Station;
use crate::{SimRig, device, device_names};
use modrig_firmware::host::{self, Port};
use modrig_modbus::{Baud, Format, Line, Mode, Parity, UnitId, frame};
use modrig_rig::{Burst, Rig, RigError};
use std::time::Duration;

/// Longer than any reference device takes to start, to answer or to save.
const PATIENCE: Duration = Duration::from_millis(1500);

/// What to change in a device's factory settings.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Setup {
    /// The address.
    pub unit: Option<UnitId>,
    /// The framing.
    pub mode: Option<Mode>,
}

/// A device cannot be set up as asked.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum SetupError {
    /// No reference device has this name.
    #[error("there is no reference device `{}`: give one of {}", .0.escape_debug(), device_names().join(", "))]
    UnknownDevice(String),
    /// The device has no ASCII mode.
    #[error("{0} speaks Modbus RTU only")]
    RtuOnly(String),
    /// The device refused the address, or has no way to take one.
    #[error("{device} cannot be set to unit {unit}: its manual gives the addresses that it takes")]
    Unit {
        /// The device's name.
        device: String,
        /// The address asked for.
        unit: UnitId,
    },
}

/// A device without power that is set up as asked. `index` makes its unique id.
pub(crate) fn commission(index: usize, name: &str, setup: Setup) -> Result<Station, SetupError> {
    let device = device(name).ok_or_else(|| SetupError::UnknownDevice(name.into()))?;
    let mut station = Station::new(index, device);
    if let Some(mode) = setup.mode {
        let ascii = mode == Mode::Ascii;
        if !set_switch(&mut station, "mode", ascii.into()) && ascii {
            return Err(SetupError::RtuOnly(name.into()));
        }
    }
    let Some(unit) = setup.unit else { return Ok(station) };
    let by_switch = set_switch(&mut station, "unit", unit.0.into());
    let mut rig = SimRig::with_station(station);
    // Those without a switch are the Razumdom dimmers, which take a broadcast to holding 0.
    let program = (!by_switch).then(|| vec![0, 6, 0, 0, 0, unit.0]);
    match answers_at(&mut rig, setup.mode.unwrap_or(Mode::Rtu), program, unit) {
        Ok(true) => Ok(rig.into_station()),
        _ => Err(SetupError::Unit { device: name.into(), unit }),
    }
}

fn set_switch(station: &mut Station, name: &str, value: i32) -> bool {
    let Some(index) = station.input_index(name) else { return false };
    (station.resting_inputs[index], station.hardware.inputs[index]) = (value, value);
    true
}

fn answers_at(
    rig: &mut SimRig,
    mode: Mode,
    program: Option<Vec<u8>>,
    unit: UnitId,
) -> Result<bool, RigError> {
    if let Some(request) = program {
        exchange(rig, mode, &request)?;
        rig.reset()?;
    }
    // An exception proves the address as well as a value does.
    let reply = exchange(rig, mode, &[unit.0, 3, 0, 0, 0, 1])?;
    Ok(frame::decode(mode, &reply).is_ok_and(|message| message[0] == unit.0))
}

fn exchange(rig: &mut SimRig, mode: Mode, message: &[u8]) -> Result<Vec<u8>, RigError> {
    let line = line_of(rig.under_test().hardware.port(), mode);
    rig.set_line(line)?;
    let end = rig.send(&[Burst { pause: PATIENCE, bytes: &frame::encode(mode, message) }])?;
    let mut reply = Vec::new();
    while let Some(chunk) = rig.receive(end + PATIENCE)? {
        reply.extend(chunk.bytes);
    }
    Ok(reply)
}

/// The port settings of a line.
pub fn port_of(line: Line) -> Port {
    let Format { data_bits, parity, stop_bits } = line.format;
    let parity = match parity {
        Parity::None => host::Parity::None,
        Parity::Even => host::Parity::Even,
        Parity::Odd => host::Parity::Odd,
    };
    Port { baud: line.baud.0, data_bits, parity, stop_bits }
}

/// The line that port settings and a mode make.
pub fn line_of(Port { baud, data_bits, parity, stop_bits }: Port, mode: Mode) -> Line {
    let parity = match parity {
        host::Parity::None => Parity::None,
        host::Parity::Even => Parity::Even,
        host::Parity::Odd => Parity::Odd,
    };
    Line { mode, baud: Baud(baud), format: Format { data_bits, parity, stop_bits } }
}
