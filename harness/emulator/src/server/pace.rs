//! Keeps board time in step with the wall clock.
//!
//! A board that has fallen behind, because the host ran something else, catches up: nothing is
//! lost, and the device's timers stay true to the wall clock. Only when the image needs more than
//! the host can give does the board let time go, for otherwise each reply would be later than the
//! last. That is done in silence on the line, so no gap that matters is shortened.

use crate::time::{MILLISECOND, Picos};
use std::time::{Duration, Instant};

/// A board that is no further behind than this is in step.
const IN_STEP: Picos = MILLISECOND;
/// The stretch of board time over which speed is judged.
const WINDOW: Picos = 50 * MILLISECOND;
/// One slow window can be a single absence of the host; this many in a row are an overload.
const SLOW_WINDOWS: u32 = 3;
/// A board that is further behind than this is later than the `latency` in its rig file.
const STALL: Picos = 30 * MILLISECOND;
/// Time that was let go is reported in portions of at least this.
const NOTABLE_LOSS: Picos = 10 * MILLISECOND;

pub(super) struct Pace {
    /// The wall time of board time zero. It moves on when time is let go.
    origin: Instant,
    window: Option<(Instant, Picos)>,
    slow_windows: u32,
    unreported_loss: Picos,
}

pub(super) fn duration(span: Picos) -> Duration {
    Duration::from_nanos(span / 1000)
}

impl Pace {
    pub fn new(origin: Instant) -> Self {
        Self { origin, window: None, slow_windows: 0, unreported_loss: 0 }
    }

    pub fn board_time(&self, wall: Instant) -> Picos {
        wall.saturating_duration_since(self.origin).as_nanos() as Picos * 1000
    }

    /// Takes note of how far the board has come, and says whether it is in step.
    pub fn observe(&mut self, wall: Instant, board: Picos) -> bool {
        if self.board_time(wall) <= board + IN_STEP {
            (self.window, self.slow_windows) = (None, 0);
            return true;
        }
        let (wall_start, board_start) = *self.window.get_or_insert((wall, board));
        if board - board_start >= WINDOW {
            let slow = wall - wall_start > duration(board - board_start);
            self.slow_windows = if slow { self.slow_windows.saturating_add(1) } else { 0 };
            self.window = Some((wall, board));
        }
        false
    }

    /// In an overload, with the line `quiet`, skips towards `next`, the wall time of the next
    /// thing to happen from outside. Says whether it did.
    pub fn shed(&mut self, next: Instant, board: Picos, quiet: bool) -> bool {
        // Some lag is left, or the board would seem to have caught up by itself.
        let excess = self.board_time(next).saturating_sub(board + 2 * IN_STEP);
        let sheds = self.slow_windows >= SLOW_WINDOWS && quiet && excess > 0;
        if sheds {
            self.origin += duration(excess);
            self.unreported_loss += excess;
        }
        sheds
    }

    /// How far the board is behind or has slipped, if that is enough to spoil a test.
    pub fn take_stall(&mut self, wall: Instant, board: Picos) -> Option<Duration> {
        let behind = self.board_time(wall).saturating_sub(board);
        (behind > STALL || self.unreported_loss >= NOTABLE_LOSS)
            .then(|| duration(behind + std::mem::take(&mut self.unreported_loss)))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Runs 5 ms of board time per step, each taking the given wall milliseconds; returns the lag.
    fn lag_after(steps: impl IntoIterator<Item = u64>, quiet: bool) -> u64 {
        let (mut wall, mut board) = (Instant::now(), 0);
        let mut pace = Pace::new(wall);
        for millis in steps {
            wall += Duration::from_millis(millis);
            board += 5 * MILLISECOND;
            pace.observe(wall, board);
            pace.shed(wall, board, quiet);
        }
        (pace.board_time(wall) - board) / MILLISECOND
    }

    #[test]
    fn time_for_which_the_host_was_away_is_made_up_in_full() {
        let steps = [[1000, 0, 0, 400].as_slice(), &[0; 96]].concat();
        assert_eq!(lag_after(steps, true), 1400 - 500);
    }

    #[test]
    fn an_overloaded_board_does_not_fall_ever_further_behind() {
        assert_eq!(lag_after([15; 200], true), 2);
    }

    #[test]
    fn a_stall_is_a_long_lag_or_time_that_was_let_go() {
        let (start, millis) = (Instant::now(), Duration::from_millis);
        let mut pace = Pace::new(start);
        assert_eq!(pace.take_stall(start + millis(30), 0), None);
        assert_eq!(pace.take_stall(start + millis(31), 0), Some(millis(31)));

        pace.slow_windows = SLOW_WINDOWS;
        let stalls = [11, 12, 13].map(|wall| {
            pace.shed(start + millis(wall), 0, true);
            pace.take_stall(start + millis(wall), 0)
        });
        assert_eq!(stalls, [None, Some(millis(12)), None]);
    }

    #[test]
    fn no_time_is_let_go_near_a_frame() {
        assert_eq!(lag_after([15; 200], false), 2000);
    }
}
