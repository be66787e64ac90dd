//! The logic analyzer: a BeagleLogic over TCP, as sigrok's driver talks to it.
//!
//! Changes are kept as runs and become samples only as fast as the client takes them.

use crate::{
    time::{Picos, SECOND},
    wiring::{Levels, Signal},
};
use std::collections::VecDeque;

/// The channels that a BeagleLogic has.
pub(super) const CHANNELS: usize = 14;
/// Runs that may wait for a slow client before the capture is given up, as on a real overflow.
const MOST_RUNS: usize = 4 << 20;
const CHUNK: usize = 64 * 1024;

pub(super) struct Analyzer {
    rate: u32,
    /// Bytes in a sample.
    width: usize,
    capture: Option<Capture>,
}

struct Capture {
    start: Picos,
    /// Samples accounted for, in `runs` or already sent.
    samples: u64,
    value: u16,
    runs: VecDeque<(u16, u64)>,
}

impl Analyzer {
    pub fn new() -> Self {
        Self { rate: 1_000_000, width: 1, capture: None }
    }

    pub fn capturing(&self) -> bool {
        self.capture.is_some()
    }

    /// Obeys one command and answers into `out`. `None` if there is no such command.
    pub fn command(&mut self, line: &str, now: Picos, out: &mut Vec<u8>) -> Option<()> {
        let mut words = line.split_whitespace();
        let answer = match (words.next()?, words.next()) {
            ("get", None) => {
                self.capture =
                    Some(Capture { start: now, samples: 0, value: 0, runs: VecDeque::new() });
                return Some(());
            }
            ("close", None) => {
                self.capture = None;
                out.clear();
                return Some(());
            }
            _ if self.capturing() => return None,
            ("version", None) => "BeagleLogic 1.0".into(),
            ("samplerate", None) => self.rate.to_string(),
            ("sampleunit", None) => (2 - self.width).to_string(),
            ("memalloc", None) => (1 << 30).to_string(),
            // sigrok ends a capture that stays silent for as long as this many samples take.
            ("bufunitsize", None) => (4 << 20).to_string(),
            ("triggerflags", None) => "1".into(),
            (setting, Some(value)) => if self.set(setting, value) { "ok" } else { "error" }.into(),
            _ => return None,
        };
        out.extend(format!("{answer}\r\n").bytes());
        Some(())
    }

    fn set(&mut self, setting: &str, value: &str) -> bool {
        match (setting, value.parse()) {
            ("samplerate", Ok(rate @ 10..=100_000_000)) => self.rate = rate,
            ("sampleunit", Ok(unit @ 0..=1)) => self.width = 2 - unit as usize,
            ("memalloc" | "bufunitsize" | "triggerflags", Ok(_)) => {}
            _ => return false,
        }
        true
    }

    /// Takes the changes up to `now`. `None` if the client has fallen too far behind.
    pub fn record(
        &mut self,
        changes: &[(Picos, Levels)],
        now: Picos,
        channels: &[Signal],
    ) -> Option<()> {
        let Some(capture) = &mut self.capture else { return Some(()) };
        for &(at, levels) in changes {
            capture.extend(at, self.rate);
            let bits = channels.iter().enumerate();
            capture.value = bits.map(|(bit, &signal)| u16::from(levels.high(signal)) << bit).sum();
        }
        capture.extend(now, self.rate);
        (capture.runs.len() <= MOST_RUNS).then_some(())
    }

    /// Tops `out` up with samples.
    pub fn fill(&mut self, out: &mut Vec<u8>) {
        let Some(capture) = &mut self.capture else { return };
        while out.len() < CHUNK
            && let Some((value, count)) = capture.runs.front_mut()
        {
            let taken = (*count).min((CHUNK / self.width) as u64);
            let (start, end) = (out.len(), out.len() + taken as usize * self.width);
            out.extend(&value.to_le_bytes()[..self.width]);
            while out.len() < end {
                out.extend_from_within(start..out.len().min(start + end - out.len()));
            }
            *count -= taken;
            if *count == 0 {
                capture.runs.pop_front();
            }
        }
    }
}

impl Capture {
    /// Gives the present value to all samples before `until`.
    fn extend(&mut self, until: Picos, rate: u32) {
        let elapsed = u128::from(until.saturating_sub(self.start));
        let samples = (elapsed * u128::from(rate)).div_ceil(SECOND.into()) as u64;
        let count = samples - std::mem::replace(&mut self.samples, samples);
        match self.runs.back_mut() {
            Some((value, run)) if *value == self.value => *run += count,
            _ if count > 0 => self.runs.push_back((self.value, count)),
            _ => {}
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::time::MICROSECOND;

    #[test]
    fn each_sample_holds_the_levels_of_its_own_moment() {
        let (mut analyzer, mut out) = (Analyzer::new(), Vec::new());
        for command in ["samplerate 2000000", "sampleunit 0", "get"] {
            analyzer.command(command, 10 * MICROSECOND, &mut out).unwrap();
        }
        assert_eq!(std::mem::take(&mut out), b"ok\r\nok\r\n");

        let channels: Vec<_> = Signal::all().take(CHANNELS).collect();
        let high = |channel: usize| Levels::default().with(channels[channel], true);
        // The second change is over before the next sample.
        let changes = [(10_000_000, high(0)), (11_100_000, high(1)), (11_200_000, high(9))];
        analyzer.record(&changes, 13 * MICROSECOND, &channels).unwrap();
        analyzer.fill(&mut out);
        assert_eq!(out, [1, 0, 1, 0, 1, 0, 0, 2, 0, 2, 0, 2]);
    }
}
