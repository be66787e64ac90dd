//! The controller's front panel and its sensors, as rig inputs.

use crate::host::{Board, Parity, Port};
use crate::inputs::{Source, inputs};
use crate::modbus::Mode;

inputs! {
    Unit "unit" = 1,
    Mode "mode" = 0,
    Baud "baud" = 9600,
    Format "format" = 0,
    Main "main_input" = 2000,
    MainFault "main_fault" = 0,
    Extra "extra_input" = 0,
    Contact "contact" = 0,
    Manual "manual" = 0,
    ManualOutput "manual_output" = 0,
}

/// The line settings chosen on the panel (manual 1).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Line {
    pub mode: Mode,
    pub port: Port,
}

impl Line {
    pub fn read(board: &impl Board) -> Self {
        let mode = if In::Mode.raw(board) == 1 { Mode::Ascii } else { Mode::Rtu };
        let baud = match In::Baud.raw(board) {
            2400 => 2400,
            4800 => 4800,
            _ => 9600,
        };
        let (data_bits, parity, stop_bits) = match (mode, In::Format.raw(board)) {
            (Mode::Rtu, 1) => (8, Parity::Even, 1),
            (Mode::Rtu, 2) => (8, Parity::Odd, 1),
            (Mode::Rtu, 3) => (8, Parity::None, 1),
            (Mode::Rtu, _) => (8, Parity::None, 2),
            (Mode::Ascii, 4) => (7, Parity::Even, 1),
            (Mode::Ascii, 5) => (7, Parity::Odd, 1),
            (Mode::Ascii, _) => (8, Parity::None, 1),
        };
        Self { mode, port: Port { baud, data_bits, parity, stop_bits } }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fault {
    Shorted,
    Open,
}

/// Everything else that comes from outside.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Sensors {
    /// Hundredths of a display unit.
    pub main: Result<i32, Fault>,
    pub extra: i32,
    pub contact: bool,
    pub manual: bool,
    pub manual_output: i32,
}

impl Sensors {
    pub fn read(board: &impl Board) -> Self {
        Self {
            main: match In::MainFault.raw(board) {
                1 => Err(Fault::Shorted),
                2 => Err(Fault::Open),
                _ => Ok(In::Main.raw(board)),
            },
            extra: In::Extra.raw(board),
            contact: In::Contact.is_on(board),
            manual: In::Manual.is_on(board),
            manual_output: In::ManualOutput.measurement(board, 0..=1000),
        }
    }
}
