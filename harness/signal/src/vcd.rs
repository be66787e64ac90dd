//! A capture as a Value Change Dump.
//!
//! PulseView and sigrok-cli turn every tick of a VCD file into a sample, so the tick decides
//! whether a file opens in a moment or not at all.

use crate::Capture;
use std::io::{self, BufWriter, Write};

/// A file of this many ticks opens at once.
const QUICK_TICKS: u128 = 20_000_000;
/// No file has more, even if that blurs its shortest pulses.
const MOST_TICKS: u128 = 500_000_000;
/// Ticks that keep the shape of a pulse.
const TICKS_PER_PULSE: u128 = 8;

impl Capture {
    /// Writes the capture as VCD, for PulseView, GTKWave or `modrig decode`.
    ///
    /// The tick is a power of ten. It is as fine as a sample, unless that gives over 20 million
    /// ticks and the shortest pulse does not need them; there are never over 500 million. A lone
    /// pulse shorter than a tick is widened to one.
    pub fn write_vcd(&self, out: impl Write) -> io::Result<()> {
        let exponent = self.tick_exponent()?;
        let mut out = BufWriter::new(out);
        let unit = ["s", "ms", "us", "ns", "ps"][exponent.div_ceil(3) as usize];
        let factor = 10_u32.pow(exponent.next_multiple_of(3) - exponent);
        writeln!(out, "$version modrig {} $end", env!("CARGO_PKG_VERSION"))?;
        writeln!(out, "$comment sampled at {} Hz $end", self.sample_rate())?;
        writeln!(out, "$timescale {factor} {unit} $end\n$scope module capture $end")?;
        for (channel, name) in self.channels().iter().enumerate() {
            writeln!(out, "$var wire 1 {} {} $end", code(channel), one_word(name))?;
        }
        writeln!(out, "$upscope $end\n$enddefinitions $end")?;

        let (mut levels, mut written, mut flipped_in_tick) = (None, None, 0);
        for change in self.changes() {
            let change = change?;
            if change.sample >= self.samples() && levels.is_some() {
                break;
            }
            let flipped = levels.replace(change.levels).map_or(u64::MAX, |old| old ^ change.levels);
            let mut tick = self.ticks(change.sample, exponent);
            if written == Some(tick) && flipped & flipped_in_tick != 0 {
                tick += 1;
            }
            if written < Some(tick) {
                writeln!(out, "#{tick}")?;
                (written, flipped_in_tick) = (Some(tick), 0);
            }
            flipped_in_tick |= flipped;
            for channel in (0..self.channels().len()).filter(|bit| flipped >> bit & 1 == 1) {
                writeln!(out, "{}{}", change.levels >> channel & 1, code(channel))?;
            }
        }
        let end = self.ticks(self.samples(), exponent).max(written.map_or(0, |tick| tick + 1));
        writeln!(out, "#{end}")?;
        out.flush()
    }

    /// The number of decimals of a second in a tick.
    fn tick_exponent(&self) -> io::Result<u32> {
        let pulse = self.shortest_pulse()?;
        let mut exponent = (0..12).find(|&n| 10_u64.pow(n) >= self.sample_rate()).unwrap_or(12);
        while exponent > 0 {
            let ticks = self.ticks(self.samples(), exponent);
            let can_spare = self.ticks(pulse, exponent - 1) >= TICKS_PER_PULSE;
            if ticks <= QUICK_TICKS || (ticks <= MOST_TICKS && !can_spare) {
                break;
            }
            exponent -= 1;
        }
        Ok(exponent)
    }

    /// The fewest samples between two edges of one channel.
    fn shortest_pulse(&self) -> io::Result<u64> {
        let (mut shortest, mut levels, mut edges) = (u64::MAX, None, [None; 64]);
        for change in self.changes() {
            let change = change?;
            let mut flipped = levels.replace(change.levels).map_or(0, |old| old ^ change.levels);
            while flipped != 0 {
                let edge = edges[flipped.trailing_zeros() as usize].replace(change.sample);
                shortest = shortest.min(edge.map_or(u64::MAX, |edge| change.sample - edge));
                flipped &= flipped - 1;
            }
        }
        Ok(shortest)
    }

    fn ticks(&self, samples: u64, exponent: u32) -> u128 {
        let rate = u128::from(self.sample_rate());
        (u128::from(samples) * 10_u128.pow(exponent) + rate / 2) / rate
    }
}

/// The identifier of a channel. Starting after `$` and `#` keeps it from looking like a keyword.
fn code(channel: usize) -> char {
    char::from(b'%' + channel as u8)
}

fn one_word(name: &str) -> String {
    name.replace(|letter: char| letter.is_whitespace() || letter.is_control() || letter == '$', "_")
}
