//! Characters on a line that idles high, read as a UART reads them: in the middle of each bit.

use crate::{
    Error, Trace,
    trace::{Run, Runs},
};
use modrig_modbus::{Format, Line, Parity};
use std::time::Duration;

/// With fewer, the sample nearest to the middle of a bit can belong to its neighbour.
const LEAST_SAMPLES_PER_BIT: u64 = 4;

/// One character on the line.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Character {
    /// The data bits.
    pub value: u8,
    /// The edge of the start bit.
    pub start: Duration,
    /// The end of the last stop bit, at the nominal baud rate.
    pub end: Duration,
    /// The parity bit is wrong.
    pub parity_error: bool,
    /// The first stop bit is low. A missing second one shows in [`crate::Frame::shortest_spacing`].
    pub framing_error: bool,
}

impl<'a> Trace<'a> {
    /// Decodes characters. A dip shorter than half a bit starts none, and one that the end of the
    /// trace cuts off is left out. Fails with fewer than four samples to a bit.
    pub fn characters(
        self,
        line: Line,
    ) -> Result<impl Iterator<Item = Result<Character, Error>> + 'a, Error> {
        let mut receiver = Receiver::new(self, line)?;
        let received = std::iter::from_fn(move || receiver.read().transpose());
        Ok(received.map(|received| Ok(received?.character)))
    }
}

/// A number of bits and the samples that they took.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Span {
    pub bits: f64,
    pub samples: f64,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Received {
    pub character: Character,
    pub start: u64,
    /// From the start bit to the last edge, if the character is sound.
    pub span: Option<Span>,
}

pub(crate) struct Receiver<'a> {
    pub trace: Trace<'a>,
    /// The nominal length of a bit, in samples.
    pub bit: f64,
    format: Format,
    runs: Runs<'a>,
    /// The run in which the line was last read.
    run: Run,
}

impl<'a> Receiver<'a> {
    pub fn new(trace: Trace<'a>, line: Line) -> Result<Self, Error> {
        let sample_rate = trace.capture.sample_rate();
        let needed = LEAST_SAMPLES_PER_BIT * u64::from(line.baud.0);
        if sample_rate < needed {
            return Err(Error::TooSlow { sample_rate, baud: line.baud, needed });
        }
        let mut runs = trace.runs();
        let run = runs.read()?.ok_or(Error::Empty)?;
        let bit = sample_rate as f64 / f64::from(line.baud.0);
        Ok(Self { trace, bit, format: line.format, runs, run })
    }

    pub fn read(&mut self) -> Result<Option<Received>, Error> {
        while let Some(run) = self.runs.read()? {
            self.run = run;
            if !run.high && self.level(run.start, 0)? == Some(false) {
                return self.read_character(run.start);
            }
        }
        Ok(None)
    }

    fn read_character(&mut self, start: u64) -> Result<Option<Received>, Error> {
        let Format { data_bits, parity, stop_bits } = self.format;
        let stop = self.format.bits() - u32::from(stop_bits);
        let mut word = 0_u16;
        for index in 1..stop {
            let Some(high) = self.level(start, index)? else { return Ok(None) };
            word |= u16::from(high) << (index - 1);
        }
        let Some(stop_is_high) = self.level(start, stop)? else { return Ok(None) };
        let parity_error = match parity {
            Parity::None => false,
            Parity::Even => !word.count_ones().is_multiple_of(2),
            Parity::Odd => word.count_ones().is_multiple_of(2),
        };

        let capture = self.trace.capture;
        let length = self.bit * f64::from(self.format.bits());
        let character = Character {
            value: (word & ((1 << data_bits) - 1)) as u8,
            start: capture.time(start),
            end: capture.fractional_time(start as f64 + length),
            parity_error,
            framing_error: !stop_is_high,
        };
        // The last edge rises after the last zero. Going by the bits that were read, and not by
        // the run, keeps a spike in the closing ones from passing for it.
        let bits = f64::from(stop - (word << (17 - stop)).leading_ones());
        let samples = (self.run.start - start) as f64;
        let sound = stop_is_high && !parity_error && (samples / self.bit - bits).abs() <= 0.5;
        Ok(Some(Received { character, start, span: sound.then_some(Span { bits, samples }) }))
    }

    /// The level in the middle of a bit, or `None` past the end of the trace.
    fn level(&mut self, start: u64, index: u32) -> Result<Option<bool>, Error> {
        let middle = start.saturating_add(((f64::from(index) + 0.5) * self.bit - 0.5) as u64);
        while self.run.end <= middle {
            let Some(run) = self.runs.read()? else { return Ok(None) };
            self.run = run;
        }
        Ok(Some(self.run.high))
    }
}
