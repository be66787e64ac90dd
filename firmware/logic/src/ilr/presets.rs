//! The presets of the function blocks, and their ranges (manual 3.6.4, 3.6.8 and notes 2 to 4).

use super::setup::Setup;
use crate::modbus::{Exception, Words, accept_if};

pub const HIGHEST_COUNT: u32 = 999_999;

#[derive(Clone, Copy)]
pub enum Preset {
    Timer,
    Counter,
    Rtc,
    Comparator,
    Pwm,
    AddSubtract,
    MultiplyDivide,
    Pid,
    Multiplexer,
    Ramp,
    DataRegister,
    AnalogOut,
    /// The other two presets of a counter in mode 8, which only the old addresses reach.
    CounterInterval,
    CounterOff,
}

/// The number of blocks and the words in each, in the order of [`Preset`].
const SIZES: [(u16, u16); 14] = [
    (250, 1),
    (250, 2),
    (250, 3),
    (250, 1),
    (2, 16),
    (250, 3),
    (250, 3),
    (30, 6),
    (250, 4),
    (30, 7),
    (240, 1),
    (4, 1),
    (15, 1),
    (15, 2),
];

/// Where each kind begins among all the words, and at last their number.
const STARTS: [u16; SIZES.len() + 1] = {
    let mut starts = [0; SIZES.len() + 1];
    let mut kind = 0;
    while kind < SIZES.len() {
        starts[kind + 1] = starts[kind] + SIZES[kind].0 * SIZES[kind].1;
        kind += 1;
    }
    starts
};

/// The values that a word takes.
#[derive(Clone, Copy)]
enum Limit {
    Range(i16, i16),
    /// Two fields, the high byte first, each with its lowest and highest value.
    Bytes((u8, u8), (u8, u8)),
    /// The halves of a count.
    CountLow,
    CountHigh,
}
use Limit::{Bytes, CountHigh, CountLow, Range};

const ANY: Limit = Range(i16::MIN, i16::MAX);
const FROM_0: Limit = Range(0, i16::MAX);
const FROM_1: Limit = Range(1, i16::MAX);
const LEVEL: Limit = Range(-10_000, 20_000);
const TIME_OF_DAY: Limit = Bytes((0, 23), (0, 59));
const DAY_OF_YEAR: Limit = Bytes((1, 12), (1, 31));

/// SV, PV, Ts, Kp, Ti, Td.
const PID: &[Limit] = &[ANY, ANY, FROM_1, FROM_1, FROM_1, FROM_1];
/// Two levels, MaxL, StSp, Rate, A, B.
const RAMP: &[Limit] = &[
    LEVEL,
    LEVEL,
    LEVEL,
    Range(0, 20_000),
    Range(0, 10_000),
    Range(0, 1000),
    Range(-10_000, 10_000),
];
const RTC_WEEKLY: &[Limit] = &[Bytes((0, 6), (0, 6)), TIME_OF_DAY, TIME_OF_DAY];
const RTC_YEARLY: &[Limit] = &[Bytes((0, 99), (0, 99)), DAY_OF_YEAR, DAY_OF_YEAR];
const RTC_ROUNDING: &[Limit] = &[Range(0, 6), TIME_OF_DAY, Range(0, 59)];

impl Preset {
    /// Words in a block.
    pub const fn width(self) -> u16 {
        SIZES[self as usize].1
    }

    fn limit(self, index: u16, setup: &Setup) -> Limit {
        let cycle = |limits: &[Limit]| limits[usize::from(index) % limits.len()];
        match self {
            Self::Timer | Self::Comparator | Self::CounterInterval => Range(0, 9999),
            Self::Counter | Self::CounterOff => cycle(&[CountLow, CountHigh]),
            Self::Rtc if setup.rtc_mode == 3 => cycle(RTC_YEARLY),
            Self::Rtc if setup.rtc_mode == 4 => cycle(RTC_ROUNDING),
            Self::Rtc => cycle(RTC_WEEKLY),
            Self::Pwm if setup.sends_pulses && index < self.width() => match index {
                0 => Range(1, 1000),
                1 => FROM_0,
                _ => Range(0, 0),
            },
            Self::Pwm => cycle(&[FROM_0, FROM_1]),
            Self::Pid => cycle(PID),
            Self::Ramp => cycle(RAMP),
            Self::AnalogOut => Range(0, setup.highest_analog_out),
            Self::AddSubtract | Self::MultiplyDivide | Self::Multiplexer | Self::DataRegister => {
                ANY
            }
        }
    }
}

impl Limit {
    /// The value in range that is nearest to `value`. A count is checked whole, elsewhere.
    fn nearest(self, value: u16) -> u16 {
        let [high, low] = value.to_be_bytes();
        match self {
            Range(lowest, highest) => (value as i16).clamp(lowest, highest) as u16,
            Bytes(h, l) => u16::from_be_bytes([high.clamp(h.0, h.1), low.clamp(l.0, l.1)]),
            CountLow | CountHigh => value,
        }
    }
}

/// An arrangement of presets at consecutive addresses.
#[derive(Clone, Copy)]
pub enum View {
    Plain(Preset),
    /// Counters in mode 8: the interval, the count for on and the count for off.
    ComparingCounter,
}

impl View {
    pub const COMPARING_WIDTH: u16 = 5;

    /// The position of a word among all presets, and its limit.
    fn cell(self, index: u16, setup: &Setup) -> (usize, Limit) {
        let (kind, index) = match self {
            Self::Plain(kind) => (kind, index),
            Self::ComparingCounter => {
                match (index / Self::COMPARING_WIDTH, index % Self::COMPARING_WIDTH) {
                    (block, 0) => (Preset::CounterInterval, block),
                    (block, part @ 1..=2) => (Preset::Counter, 2 * block + part - 1),
                    (block, part) => (Preset::CounterOff, 2 * block + part - 3),
                }
            }
        };
        ((STARTS[kind as usize] + index).into(), kind.limit(index, setup))
    }
}

pub struct Presets([u16; STARTS[SIZES.len()] as usize]);

impl Presets {
    pub const fn new() -> Self {
        Self([0; _])
    }

    pub fn word(&self, view: View, index: u16, setup: &Setup) -> u16 {
        let (position, limit) = view.cell(index, setup);
        limit.nearest(self.0[position])
    }

    pub fn write(
        &mut self,
        view: View,
        offset: u16,
        words: Words<'_>,
        setup: &Setup,
    ) -> Result<(), Exception> {
        let cell = |address: u16| view.cell(offset + (address - words.span.start), setup);
        let is_count =
            |low: u16, high: u16| u32::from(high) << 16 | u32::from(low) <= HIGHEST_COUNT;
        // The other half of a count may be in this request, or stay as it is.
        let after = |address, position: usize| words.get(address).unwrap_or(self.0[position]);
        words.check(|address, value| {
            accept_if(match cell(address) {
                (position, CountLow) => is_count(value, after(address + 1, position + 1)),
                (position, CountHigh) => is_count(after(address - 1, position - 1), value),
                (_, limit) => limit.nearest(value) == value,
            })
        })?;
        for (address, value) in words.iter() {
            self.0[cell(address).0] = value;
        }
        Ok(())
    }
}
