//! Characters gathered into Modbus frames, with the timing of each.

use crate::{
    Error, Trace,
    uart::{Received, Receiver},
};
use modrig_modbus::{Line, Mode, frame};
use std::time::Duration;

/// Twice the longest legal frame. A line that never pauses is cut into frames of this length.
const MOST_CHARACTERS: usize = 1026;
/// The longest silence inside an ASCII frame (SL 2.5.2.1).
const ASCII_TIMEOUT: Duration = Duration::from_secs(1);

/// Characters that belong together, whether or not they make a good frame.
#[derive(Clone, Debug, PartialEq)]
pub struct Frame {
    /// The characters as sent, with the checksum and any delimiters.
    pub characters: Vec<u8>,
    /// Whether [`modrig_modbus::frame::decode`] accepts them.
    pub check_ok: bool,
    /// Characters with a wrong parity bit.
    pub parity_errors: usize,
    /// Characters whose first stop bit is low.
    pub framing_errors: usize,
    /// The edge of the first start bit.
    pub start: Duration,
    /// The end of the last stop bit, at the sender's measured baud rate.
    pub end: Duration,
    /// The longest silence between two characters.
    pub longest_gap: Duration,
    /// The least time from one start bit to the next, in the sender's own bits: 10 for 8N1 and 11
    /// for 8N2 when characters follow at once. `None` for a single character.
    pub shortest_spacing: Option<f64>,
    /// The sender's speed, unless no character was sound.
    pub baud_error: Option<BaudError>,
    /// The resolution of `end` and `longest_gap`, and of `shortest_spacing` as a time.
    pub resolution: Duration,
    /// Whether the trace ended before it showed the end of the frame, so that more may have come.
    pub open_ended: bool,
}

/// How far a sender is from the nominal baud rate. Beyond about 5%, characters are misread, and
/// the frame's errors show that instead.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct BaudError {
    /// 0.01 is 1% fast and -0.01 is 1% slow.
    pub ratio: f64,
    /// The resolution of `ratio`.
    pub resolution: f64,
}

impl<'a> Trace<'a> {
    /// Decodes frames. Every character is in exactly one.
    ///
    /// An RTU frame ends at a silence of [`Line::frame_gap`], or of [`Line::character_gap`] if its
    /// CRC is right by then. An ASCII frame ends after LF, before `:`, or at a silence of a second.
    pub fn frames(
        self,
        line: Line,
    ) -> Result<impl Iterator<Item = Result<Frame, Error>> + 'a, Error> {
        let mut framer = Framer::new(self, line)?;
        Ok(std::iter::from_fn(move || framer.read().transpose()))
    }
}

pub(crate) struct Framer<'a> {
    line: Line,
    receiver: Receiver<'a>,
    upcoming: Option<Received>,
}

impl<'a> Framer<'a> {
    pub fn new(trace: Trace<'a>, line: Line) -> Result<Self, Error> {
        let mut receiver = Receiver::new(trace, line)?;
        Ok(Self { line, upcoming: receiver.read()?, receiver })
    }

    pub fn read(&mut self) -> Result<Option<Frame>, Error> {
        let (mut received, mut characters) = (Vec::new(), Vec::new());
        while let Some(latest) = self.upcoming.take() {
            received.push(latest);
            characters.push(latest.character.value);
            self.upcoming = self.receiver.read()?;

            let trace = self.receiver.trace;
            let next = self.upcoming.map(|next| next.character);
            let quiet_until = next.map_or(trace.capture.time(trace.to), |next| next.start);
            let silence = quiet_until.saturating_sub(latest.character.end);
            let ended = self.ends(&characters, silence, next.map(|next| next.value));
            if ended || next.is_none() || characters.len() == MOST_CHARACTERS {
                return Ok(Some(self.measure(&received, characters, !ended && next.is_none())));
            }
        }
        Ok(None)
    }

    fn ends(&self, characters: &[u8], silence: Duration, next: Option<u8>) -> bool {
        match self.line.mode {
            Mode::Rtu => {
                // A legal silence can look a little short, from sampling and from a fast sender.
                silence + self.line.characters(0.1) >= self.line.frame_gap()
                    || silence > self.line.character_gap()
                        && frame::decode(Mode::Rtu, characters).is_ok()
            }
            Mode::Ascii => {
                characters.ends_with(b"\n") || next == Some(b':') || silence > ASCII_TIMEOUT
            }
        }
    }

    fn measure(&self, received: &[Received], characters: Vec<u8>, open_ended: bool) -> Frame {
        let check_ok = frame::decode(self.line.mode, &characters).is_ok();
        // The last character of a bad frame may have been cut off, which moves its last edge.
        let trusted = &received[..received.len() - usize::from(!check_ok && received.len() > 1)];
        let baud_error = baud_error(trusted, self.receiver.bit);

        let bit = self.receiver.bit / (1.0 + baud_error.map_or(0.0, |error| error.ratio));
        let length = bit * f64::from(self.line.format.bits());
        let spacings = || received.windows(2).map(|pair| pair[1].start - pair[0].start);
        let time = |samples| self.receiver.trace.capture.fractional_time(samples);
        Frame {
            characters,
            check_ok,
            parity_errors: received.iter().filter(|one| one.character.parity_error).count(),
            framing_errors: received.iter().filter(|one| one.character.framing_error).count(),
            start: received[0].character.start,
            end: time(received[received.len() - 1].start as f64 + length),
            longest_gap: time(spacings().max().unwrap_or(0) as f64 - length),
            shortest_spacing: spacings().min().map(|spacing| spacing as f64 / bit),
            baud_error,
            resolution: time(length * baud_error.map_or(0.0, |error| error.resolution))
                + self.receiver.trace.capture.resolution(),
            open_ended,
        }
    }
}

/// Only edges inside one character count, because a sender may pause between two.
fn baud_error(received: &[Received], nominal_bit: f64) -> Option<BaudError> {
    let (mut count, mut bits, mut samples) = (0.0, 0.0, 0.0);
    for span in received.iter().filter_map(|one| one.span) {
        count += 1.0;
        bits += span.bits;
        samples += span.samples;
    }
    (count > 0.0).then(|| {
        let speed = nominal_bit * bits / samples;
        // Each span can be a sample out, and all the same way.
        BaudError { ratio: speed - 1.0, resolution: speed * count / (samples - count).max(1.0) }
    })
}
