//! Draws signals in seconds and samples them as an analyzer would.

use modrig_modbus::{Baud, Line, Mode, Parity};
use modrig_signal::{Capture, Change, Recorder};
use proptest::test_runner::{Config, RngSeed};

pub const MHZ: u64 = 1_000_000;
pub const GHZ: u64 = 1_000_000_000;

pub fn seeded(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() }
}

#[track_caller]
pub fn assert_near(found: f64, right: f64, tolerance: f64) {
    assert!((found - right).abs() <= tolerance, "{found} is not within {tolerance} of {right}");
}

pub fn line(mode: Mode, baud: u32, format: &str) -> Line {
    Line { mode, baud: Baud(baud), format: format.parse().unwrap() }
}

pub fn rtu(baud: u32, format: &str) -> Line {
    line(Mode::Rtu, baud, format)
}

/// Levels, each with the time at which it starts.
#[derive(Clone, Default)]
pub struct Wave {
    levels: Vec<(f64, bool)>,
    pub now: f64,
}

impl Wave {
    pub fn hold(mut self, high: bool, seconds: f64) -> Self {
        self.levels.push((self.now, high));
        self.now += seconds;
        self
    }

    pub fn high(self, seconds: f64) -> Self {
        self.hold(true, seconds)
    }

    pub fn low(self, seconds: f64) -> Self {
        self.hold(false, seconds)
    }

    /// A timer that takes up `duty(time)` at the start of each period.
    pub fn pwm(mut self, hz: f64, seconds: f64, duty: impl Fn(f64) -> f64) -> Self {
        for _ in 0..(seconds * hz).round() as u64 {
            let high = duty(self.now) / hz;
            self = self.high(high).low(1.0 / hz - high);
        }
        self
    }

    /// Characters back to back.
    pub fn send(mut self, line: Line, bytes: &[u8]) -> Self {
        let bit = 1.0 / f64::from(line.baud.0);
        for byte in bytes {
            self = self.low(bit);
            for place in 0..line.format.data_bits {
                self = self.hold(byte >> place & 1 == 1, bit);
            }
            if line.format.parity != Parity::None {
                let odd_ones = byte.count_ones() & 1 == 1;
                self = self.hold(odd_ones == (line.format.parity == Parity::Even), bit);
            }
            self = self.high(bit * f64::from(line.format.stop_bits));
        }
        self
    }

    /// Drops everything from `time` on.
    pub fn cut(mut self, time: f64) -> Self {
        self.levels.retain(|&(start, _)| start < time);
        Self { now: time, ..self }
    }

    /// A capture with this as the channel `pin`.
    pub fn sample(self, rate: u64) -> Capture {
        sample(rate, [("pin", self)])
    }
}

pub fn sample<const N: usize>(rate: u64, waves: [(&str, Wave); N]) -> Capture {
    let at = |time: f64| (time * rate as f64).round() as u64;
    let mut events = Vec::new();
    for (channel, (_, wave)) in waves.iter().enumerate() {
        events.extend(wave.levels.iter().map(|&(time, high)| (at(time), channel, high)));
    }
    events.sort_by_key(|event| event.0);
    let mut recorder = Recorder::new(rate, waves.iter().map(|wave| wave.0.into()).collect());
    let mut levels = 0;
    for (sample, channel, high) in events {
        levels = levels & !(1 << channel) | u64::from(high) << channel;
        recorder.push(Change { sample, levels }).unwrap();
    }
    recorder.finish(waves.iter().map(|wave| at(wave.1.now)).max().unwrap()).unwrap()
}
