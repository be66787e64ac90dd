//! The moving setpoint, and a program's way through its ramps and holds.

use super::map::{SEGMENTS, Segment, Settings};

/// A setpoint in 600ths of a register unit: at any rate, a second's step is a whole number of them.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Setpoint(i32);

impl Setpoint {
    const FINE: i32 = 600;

    pub fn at(value: i32) -> Self {
        Self(value * Self::FINE)
    }

    /// In register units, to the nearest.
    pub fn value(self) -> i32 {
        (self.0 + Self::FINE / 2).div_euclid(Self::FINE)
    }

    /// Moves for one second at `rate` tenths of a display unit a minute.
    pub fn approach(&mut self, goal: i32, rate: i32, settings: Settings<'_>) {
        let step = rate * settings.scale();
        self.0 += (Self::at(goal).0 - self.0).clamp(-step, step);
    }

    fn seconds_to(self, goal: i32, rate: i32, settings: Settings<'_>) -> u32 {
        Self::at(goal).0.abs_diff(self.0).div_ceil((rate * settings.scale()) as u32)
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Phase {
    /// Never started, or finished.
    #[default]
    Idle,
    Stopped,
    Running,
}

/// Where a program has got to.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Progress {
    pub phase: Phase,
    /// From 0.
    pub program: u16,
    /// From 0.
    segment: u16,
    pub segments_done: u16,
    pub runs_to_come: u16,
    /// In this segment.
    pub seconds: u32,
    pub setpoint: Setpoint,
}

impl Progress {
    pub const WORDS: usize = 9;

    pub fn to_words(self) -> [u16; Self::WORDS] {
        let (seconds, setpoint) = (self.seconds, self.setpoint.0);
        [
            self.phase as u16,
            self.program,
            self.segment,
            self.segments_done,
            self.runs_to_come,
            (seconds >> 16) as u16,
            seconds as u16,
            (setpoint >> 16) as u16,
            setpoint as u16,
        ]
    }

    pub fn from_words(words: &[u16]) -> Self {
        let long = |at: usize| u32::from(words[at]) << 16 | u32::from(words[at + 1]);
        Self {
            phase: match words[0] {
                1 => Phase::Stopped,
                2 => Phase::Running,
                _ => Phase::Idle,
            },
            program: words[1],
            segment: words[2],
            segments_done: words[3],
            runs_to_come: words[4],
            seconds: long(5),
            setpoint: Setpoint(long(7) as i32),
        }
    }

    pub fn start(program: u16, from: i32, settings: Settings<'_>) -> Self {
        let mut progress = Self {
            phase: Phase::Running,
            program,
            runs_to_come: settings.head(program).runs - 1,
            setpoint: Setpoint::at(from),
            ..Self::default()
        };
        progress.leave_finished_segments(settings);
        progress
    }

    /// The segment that is being run.
    pub fn running(&self, settings: Settings<'_>) -> Option<Segment> {
        (self.phase == Phase::Running).then(|| settings.segment(self.program, self.segment))
    }

    /// The whole length of the present segment.
    pub fn segment_minutes(&self, settings: Settings<'_>) -> u32 {
        match self.phase {
            Phase::Idle => 0,
            _ => (self.seconds + self.seconds_left(settings)).div_ceil(60),
        }
    }

    /// Runs for one second; true if that ended a segment.
    pub fn run(&mut self, settings: Settings<'_>) -> bool {
        let Some(Segment { rate, goal, .. }) = self.running(settings) else { return false };
        self.seconds += 1;
        self.setpoint.approach(goal, rate, settings);
        let has_ended = self.seconds_left(settings) == 0;
        self.leave_finished_segments(settings);
        has_ended
    }

    fn seconds_left(&self, settings: Settings<'_>) -> u32 {
        match settings.segment(self.program, self.segment) {
            // A negative time is what remains of a setpoint after the rate alone was set to 0.
            Segment { rate: 0, goal, .. } => (60 * goal.max(0) as u32).saturating_sub(self.seconds),
            Segment { rate, goal, .. } => self.setpoint.seconds_to(goal, rate, settings),
        }
    }

    fn leave_finished_segments(&mut self, settings: Settings<'_>) {
        let mut skipped = 0;
        while self.phase == Phase::Running && self.seconds_left(settings) == 0 {
            if core::mem::take(&mut self.seconds) > 0 {
                self.segments_done = self.segment + 1;
            }
            skipped += 1;
            if self.segment + 1 < SEGMENTS {
                self.segment += 1;
            } else if self.runs_to_come > 0 && skipped <= SEGMENTS {
                self.runs_to_come -= 1;
                (self.segment, self.segments_done) = (0, 0);
            } else {
                // Also after a whole run that took no time, as the rest would take none either.
                (self.phase, self.runs_to_come) = (Phase::Idle, 0);
            }
        }
    }
}
