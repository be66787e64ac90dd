//! The module's switches and the way the base unit is set up, as rig inputs.

use crate::host::{Board, Parity, Port};
use crate::inputs::{Source, inputs};

inputs! {
    Unit "unit" = 1,
    Switch1 "sw1_1" = 1,
    Switch2 "sw1_2" = 1,
    Switch3 "sw1_3" = 0,
    Switch4 "sw1_4" = 0,
    Switch5 "sw1_5" = 0,
    Switch6 "sw1_6" = 0,
    BaseFault "base_fault" = 0,
    Run "run" = 1,
    BaseVersion "base_version" = 3,
    Ladder "ladder" = 0,
    CounterMode "counter_mode" = 1,
    RtcMode "rtc_mode" = 1,
    Pwm1Mode "pwm1_mode" = 1,
    AnalogOutMode "analog_out_mode" = 0,
    IBits "i_bits" = 0,
    XBits "x_bits" = 0,
    ZBits "z_bits" = 0,
    Step "step" = 0,
    Timer "timer" = 0,
    Counter "counter" = 0,
    Analog "analog" = 0,
    Temperature "temperature" = 0,
    AnalogOut "analog_out" = 0,
    AddSubtract "add_subtract" = 0,
    MultiplyDivide "multiply_divide" = 0,
    Pid "pid" = 0,
    Multiplexer "multiplexer" = 0,
    Ramp "ramp" = 0,
    DataRegister "data_register" = 0,
    PwmStage "pwm_stage" = 0,
    PwmWidth "pwm_width" = 0,
    PwmPeriod "pwm_period" = 1,
}

/// The line settings that SW1 selects (manual 2.2).
pub fn port(board: &impl Board) -> Port {
    let on = |switch: In| switch.is_on(board);
    let baud = match [In::Switch1, In::Switch2, In::Switch3, In::Switch6].map(on) {
        [_, _, _, true] | [true, true, false, _] => 38_400,
        [_, _, true, _] => 57_600,
        [false, true, ..] => 19_200,
        [true, false, ..] => 9600,
        [false, false, ..] => 4800,
    };
    let (parity, stop_bits) = match [In::Switch4, In::Switch5, In::Switch6].map(on) {
        [_, _, true] | [false, false, _] => (Parity::None, 2),
        [false, true, _] => (Parity::None, 1),
        [true, false, _] => (Parity::Odd, 1),
        [true, true, _] => (Parity::Even, 1),
    };
    Port { baud, data_bits: 8, parity, stop_bits }
}

/// The base unit during one request.
pub struct Setup {
    pub is_v3: bool,
    pub is_ladder: bool,
    /// Counters are in mode 8, and have three presets.
    pub counters_compare: bool,
    pub rtc_mode: i32,
    /// P01 is in PLSY mode.
    pub sends_pulses: bool,
    pub highest_analog_out: i16,
    pub i_bits: u16,
    pub x_bits: u16,
    pub z_bits: u16,
}

impl Setup {
    pub fn read(board: &impl Board) -> Self {
        Self {
            is_v3: In::BaseVersion.setting(board, 2..=3) == 3,
            is_ladder: In::Ladder.is_on(board),
            counters_compare: In::CounterMode.raw(board) == 8,
            rtc_mode: In::RtcMode.setting(board, 1..=4),
            sends_pulses: In::Pwm1Mode.raw(board) == 2,
            highest_analog_out: if In::AnalogOutMode.is_on(board) { 500 } else { 1000 },
            i_bits: In::IBits.raw(board) as u16 & 0xFFF,
            x_bits: In::XBits.raw(board) as u16 & 0xFFF,
            z_bits: In::ZBits.raw(board) as u16 & 0xF,
        }
    }
}
