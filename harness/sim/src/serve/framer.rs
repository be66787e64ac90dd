//! Recovers the frames that a client meant from the reads that a busy host delivers.
//!
//! A frame ends with a good CRC at the end of a read, or with a silence that we have seen for
//! ourselves. Where a silence may have passed unseen, between two reads or while the host had us
//! stalled, CRCs tell the frames apart. Frames that a client really sent as one stay as one.

use crate::time::{MILLISECOND, Nanos};
use modrig_modbus::{Mode, frame};
use std::collections::VecDeque;

const LONGEST_FRAME: usize = 256;
/// Bytes that never pause are passed on in pieces of about this size.
const LONGEST_RUN: usize = 4096;
/// After so long without a look at the terminal, whole frames may have piled up.
const STALL: Nanos = 20 * MILLISECOND;
/// After so long, a client may also have given up on a damaged frame and sent the next.
const LONG_STALL: Nanos = 100 * MILLISECOND;

#[derive(Default)]
pub struct Framer {
    arriving: Vec<u8>,
    last_arrival: Nanos,
    frames: VecDeque<Vec<u8>>,
    /// When the device will have seen the silence after the last frame.
    device_free: Nanos,
}

fn is_frame(bytes: &[u8]) -> bool {
    bytes.len() <= LONGEST_FRAME && frame::decode(Mode::Rtu, bytes).is_ok()
}

impl Framer {
    /// Takes what a look at the terminal gave at `now`, which may be nothing. The look before
    /// was `unseen` earlier.
    pub fn push(&mut self, bytes: &[u8], now: Nanos, unseen: Nanos, gap: Nanos) {
        if bytes.is_empty() {
            if now >= self.last_arrival + gap {
                self.end_frame(self.arriving.len());
            }
            return;
        }
        let earlier = self.arriving.len();
        self.arriving.extend(bytes);
        if !is_frame(&self.arriving) {
            if now >= self.last_arrival + gap && is_frame(bytes) {
                self.end_frame(earlier);
            } else if unseen > STALL {
                self.split(unseen > LONG_STALL);
            }
        }
        if is_frame(&self.arriving) || self.arriving.len() >= LONGEST_RUN {
            self.end_frame(self.arriving.len());
        }
        self.last_arrival = now;
    }

    /// Takes whole frames off the front, then whatever precedes a whole frame at the end. A pile
    /// that does not end with a frame stays whole, since its client may have meant it so.
    fn split(&mut self, may_hold_damage: bool) {
        let lengths = |bytes: &[u8]| 1..=bytes.len().min(LONGEST_FRAME);
        let mut starts = lengths(&self.arriving).map(|length| self.arriving.len() - length);
        if !starts.any(|start| is_frame(&self.arriving[start..])) {
            return;
        }
        // The shortest, because zeros after a frame, as a broadcast begins, keep its CRC good.
        while let Some(length) = lengths(&self.arriving).find(|&n| is_frame(&self.arriving[..n])) {
            self.end_frame(length);
        }
        let mut starts = lengths(&self.arriving).map(|length| self.arriving.len() - length);
        let last = starts.rfind(|&start| is_frame(&self.arriving[start..]));
        if let Some(start) = last.filter(|_| may_hold_damage) {
            self.end_frame(start);
        }
    }

    fn end_frame(&mut self, length: usize) {
        if length > 0 {
            self.frames.push_back(self.arriving.drain(..length).collect());
        }
    }

    /// The next frame, once the device is ready for it.
    pub fn pop(&mut self, now: Nanos, gap: Nanos) -> Option<Vec<u8>> {
        let frame = self.frames.pop_front_if(|_| now >= self.device_free)?;
        // A device counts its silence from the middle of a stop bit, and adds a margin.
        self.device_free = now + gap + gap / 3;
        Some(frame)
    }

    /// When a silence or the device's readiness is next to be looked at.
    pub fn due(&self, gap: Nanos) -> Option<Nanos> {
        let silence = (!self.arriving.is_empty()).then_some(self.last_arrival + gap);
        silence.into_iter().chain(self.frames.front().map(|_| self.device_free)).min()
    }

    /// False while a flood has to wait in the terminal.
    pub fn has_room(&self) -> bool {
        self.frames.len() < 16
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const GAP: Nanos = 4;
    const AWAY: Nanos = LONG_STALL + 1;
    const READ: &[u8] = &[1, 3, 0, 0, 0, 1, 0x84, 0x0A];
    const BROADCAST: &[u8] = &[0, 0x46, 0x80, 0x42];

    /// Each look is a time, how long we were away before it, and the bytes.
    fn frames(looks: &[(Nanos, Nanos, &[u8])]) -> Vec<Vec<u8>> {
        let mut framer = Framer::default();
        looks.iter().for_each(|&(now, unseen, bytes)| framer.push(bytes, now, unseen, GAP));
        framer.frames.into()
    }

    #[test]
    fn a_good_crc_ends_a_frame_at_once() {
        assert_eq!(frames(&[(0, 0, READ), (1, 0, READ)]), [READ, READ]);
    }

    #[test]
    fn only_a_silence_that_was_seen_splits_a_frame() {
        let (head, tail) = READ.split_at(3);
        assert_eq!(frames(&[(0, 0, head), (50, AWAY, tail)]), [READ]);
        let looks = [(0, 0, head), (4, 0, &[]), (50, 0, tail), (54, 0, &[])];
        assert_eq!(frames(&looks), [head, tail]);
    }

    #[test]
    fn frames_that_piled_up_during_a_stall_are_told_apart() {
        let pile = [READ, BROADCAST, &[0x55], READ].concat();
        assert_eq!(frames(&[(50, AWAY, &pile)]), [READ, BROADCAST, &[0x55], READ]);
        assert_eq!(frames(&[(0, 0, &[0x55]), (9, 0, READ)]), [&[0x55], READ]);
    }

    #[test]
    fn frames_that_were_sent_as_one_stay_one() {
        let glued = [READ, READ].concat();
        assert_eq!(frames(&[(0, 0, &glued), (4, 0, &[])]), [glued]);
    }

    #[test]
    fn a_stall_does_not_mend_a_frame_with_a_stray_byte() {
        for (damaged, unseen) in [([READ, &[0xA5]], AWAY), ([&[0xA5], READ], LONG_STALL)] {
            let damaged = damaged.concat();
            assert_eq!(frames(&[(0, unseen, &damaged), (4, 0, &[])]), [damaged]);
        }
    }

    #[test]
    fn the_device_gets_a_silence_between_frames() {
        let mut framer = Framer::default();
        framer.push(&[BROADCAST, READ].concat(), 50, AWAY, GAP);
        assert_eq!(framer.pop(50, GAP).unwrap(), BROADCAST);
        assert_eq!((framer.pop(54, GAP), framer.due(GAP)), (None, Some(55)));
        assert_eq!(framer.pop(55, GAP).unwrap(), READ);
    }
}
