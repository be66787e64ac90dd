//! The current values of the function blocks, which a rig sets (manual 3.6.3, 3.6.7).

use super::presets::HIGHEST_COUNT;
use super::setup::{In, Setup};
use crate::host::Board;
use crate::inputs::Source;

#[derive(Clone, Copy)]
pub enum Current {
    Timer,
    Counter,
    Analog,
    Pwm,
    Temperature,
    AnalogOut,
    AddSubtract,
    MultiplyDivide,
    Pid,
    Multiplexer,
    Ramp,
    DataRegister,
}

impl Current {
    /// Words in a block.
    pub const fn width(self) -> u16 {
        match self {
            Self::Counter => 2,
            Self::Pwm => 3,
            _ => 1,
        }
    }

    pub fn word(self, index: u16, setup: &Setup, board: &impl Board) -> u16 {
        let (block, part) = match self {
            Self::Counter => (index / 2, index % 2),
            Self::Pwm => (index / 3, index % 3),
            _ => (index, 0),
        };
        let is_plsy = setup.sends_pulses && block == 0;
        let (input, low, high) = match (self, part) {
            (Self::Timer, _) => (In::Timer, 0, 9999),
            (Self::Counter, _) => (In::Counter, 0, HIGHEST_COUNT as i32),
            (Self::Analog, _) => (In::Analog, 0, 999),
            (Self::Pwm, 0) if is_plsy => return 0,
            (Self::Pwm, 1) if is_plsy => (In::PwmWidth, 1, 1000),
            (Self::Pwm, _) if is_plsy => (In::PwmPeriod, 0, 32_767),
            (Self::Pwm, 0) => (In::PwmStage, 0, 8),
            (Self::Pwm, 1) => (In::PwmWidth, 0, 32_767),
            (Self::Pwm, _) => (In::PwmPeriod, 1, 32_767),
            (Self::Temperature, _) => (In::Temperature, -1000, 6000),
            (Self::AnalogOut, _) => (In::AnalogOut, 0, setup.highest_analog_out.into()),
            (Self::AddSubtract, _) => (In::AddSubtract, -32_768, 32_767),
            (Self::MultiplyDivide, _) => (In::MultiplyDivide, -32_768, 32_767),
            (Self::Pid, _) => (In::Pid, -32_768, 32_767),
            (Self::Multiplexer, _) => (In::Multiplexer, -32_768, 32_767),
            (Self::Ramp, _) => (In::Ramp, 0, 32_767),
            (Self::DataRegister, _) => (In::DataRegister, -32_768, 65_535),
        };
        // A step this large already spans every range, and its multiples fit 32 bits.
        let step = In::Step.measurement(board, -(1 << 22)..=1 << 22);
        let value = input.raw(board).saturating_add(i32::from(block) * step).clamp(low, high);
        match (self, part) {
            (Self::Counter, 1) => (value >> 16) as u16,
            _ => value as u16,
        }
    }
}
