//! The standard's character times, worked out once for a port setting.
//!
//! Every time here counts from the delivery of a character, in the middle of its first stop bit.

use crate::host::{Parity, Port};

/// Above this rate the two RTU times are fixed (Serial Line 2.5.1.1).
const FIXED_ABOVE_BAUD: u32 = 19_200;
const FIXED_T15: u32 = 750;
const FIXED_T35: u32 = 1750;
/// The longest pause inside an ASCII frame (Serial Line 2.5.2.1).
const ASCII_PAUSE: u32 = 1_000_000;

/// Microseconds from the delivery of one character.
#[derive(Clone, Copy, Debug)]
pub(super) struct Timing {
    /// A character delivered later than this breaks an RTU frame.
    pub rtu_gap: u64,
    /// A character delivered later than this breaks an ASCII frame.
    pub ascii_gap: u64,
    /// The line has been silent for 3.5 characters.
    pub silence: u64,
    /// A reply may start.
    pub turnaround: u64,
}

impl Timing {
    pub fn new(port: Port) -> Self {
        let half_bits = |count: u32| (count * 500_000).div_ceil(port.baud);
        let stop_bits = u32::from(port.stop_bits);
        let bits =
            1 + u32::from(port.data_bits) + u32::from(port.parity != Parity::None) + stop_bits;
        let character = half_bits(2 * bits);
        let (t15, t35) = if port.baud > FIXED_ABOVE_BAUD {
            (FIXED_T15, FIXED_T35)
        } else {
            (half_bits(3 * bits), half_bits(7 * bits))
        };
        let silence = half_bits(2 * stop_bits - 1) + t35;
        // Our clock may run 1% fast, and the reply must not be early by the master's clock. The cap
        // keeps the reply well inside a millisecond of the silence at the slowest rates.
        let margin = (silence / 100 + 50).min(500);
        Self {
            rtu_gap: (character + t15).into(),
            ascii_gap: (character + ASCII_PAUSE + ASCII_PAUSE / 100).into(),
            silence: silence.into(),
            turnaround: (silence + margin).into(),
        }
    }
}
