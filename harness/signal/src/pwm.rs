//! Frequency and duty of a steady output.

use crate::{Error, Trace, trace::Cycle};
use std::time::Duration;

/// What [`Trace::pwm`] found.
#[derive(Clone, Debug, PartialEq)]
pub struct Pwm {
    /// High time over total time, of the whole periods; with none, of the whole trace. So it is
    /// exactly 0 for constant low and 1 for constant high.
    pub duty: f64,
    /// The whole periods, each from a rising edge to the next, if there are any.
    pub periods: Option<Periods>,
    /// Edges of both kinds. Zero means a constant level.
    pub edges: u64,
    /// Extra pulses: rising edges that split a period while the rhythm goes on. The pieces
    /// add up, within 1%, to an undivided period before them and another at most four periods on.
    /// Width plays no part, so the narrowest pulse is no glitch if it comes on time.
    ///
    /// Nothing is filtered: the pieces count as periods in the other figures.
    pub glitches: u64,
    /// The longest time without an edge. More than a period means that the output stopped or
    /// started late, which the whole periods do not show.
    pub longest_still: Duration,
    /// The time between samples. A shorter pulse can be missed altogether.
    pub resolution: Duration,
}

/// The whole periods of a [`Pwm`].
#[derive(Clone, Debug, PartialEq)]
pub struct Periods {
    /// How many there are; at least one.
    pub count: u64,
    /// Their number over their total time.
    pub frequency_hz: f64,
    /// The resolution of `frequency_hz`, provided that no pulse was missed.
    pub frequency_resolution_hz: f64,
    /// The least duty of any one.
    pub least_duty: f64,
    /// The greatest duty of any one.
    pub greatest_duty: f64,
    /// The shortest of them.
    pub shortest: Duration,
    /// The longest of them.
    pub longest: Duration,
}

impl Pwm {
    /// The resolution of the duty of an output that runs at `frequency_hz`.
    ///
    /// Give the frequency that the output should have, if it is known: sampled too slowly, an
    /// output looks slower than it is, or constant.
    pub fn duty_resolution(&self, frequency_hz: f64) -> f64 {
        self.resolution.as_secs_f64() * frequency_hz
    }
}

impl Trace<'_> {
    /// Measures a steady PWM output or a constant level.
    pub fn pwm(self) -> Result<Pwm, Error> {
        let (mut all_high, mut stretches, mut longest_still) = (0, 0, 0);
        let mut whole = Totals::NONE;
        let mut rhythm = Rhythm::default();
        self.for_each_cycle(|cycle| {
            all_high += cycle.high;
            stretches += u64::from(cycle.high > 0) + u64::from(cycle.low > 0);
            longest_still = longest_still.max(cycle.high).max(cycle.low);
            if cycle.is_whole() {
                whole.add(cycle);
                rhythm.add(cycle.length());
            }
        })?;

        let capture = self.capture;
        let periods = (whole.count > 0).then(|| {
            let length = whole.length as f64;
            let frequency_hz = whole.count as f64 * capture.sample_rate() as f64 / length;
            Periods {
                count: whole.count,
                frequency_hz,
                frequency_resolution_hz: frequency_hz / length,
                least_duty: whole.least_duty,
                greatest_duty: whole.greatest_duty,
                shortest: capture.time(whole.shortest),
                longest: capture.time(whole.longest),
            }
        });
        let (high, length) = match periods {
            Some(_) => (whole.high, whole.length),
            None => (all_high, self.to - self.from),
        };
        Ok(Pwm {
            duty: high as f64 / length as f64,
            periods,
            edges: stretches - 1,
            glitches: rhythm.glitches,
            longest_still: capture.time(longest_still),
            resolution: capture.resolution(),
        })
    }
}

struct Totals {
    count: u64,
    high: u64,
    length: u64,
    shortest: u64,
    longest: u64,
    least_duty: f64,
    greatest_duty: f64,
}

impl Totals {
    const NONE: Self = Self {
        count: 0,
        high: 0,
        length: 0,
        shortest: u64::MAX,
        longest: 0,
        least_duty: 1.0,
        greatest_duty: 0.0,
    };

    fn add(&mut self, cycle: Cycle) {
        self.count += 1;
        self.high += cycle.high;
        self.length += cycle.length();
        self.shortest = self.shortest.min(cycle.length());
        self.longest = self.longest.max(cycle.length());
        self.least_duty = self.least_duty.min(cycle.duty());
        self.greatest_duty = self.greatest_duty.max(cycle.duty());
    }
}

/// Counts glitches by the rule of [`Pwm::glitches`].
#[derive(Default)]
struct Rhythm {
    /// The period that the output keeps.
    beat: u64,
    /// Samples since the last rising edge that came on the beat.
    elapsed: u64,
    /// Rising edges off the beat since the last undivided period.
    suspects: u64,
    /// Divided periods since the last undivided one.
    divided: u32,
    glitches: u64,
}

impl Rhythm {
    /// More divided periods in a row than this are a new, higher frequency.
    const MOST_DIVIDED: u32 = 3;
    /// More suspects than this mean that the beat was a pause, not a period.
    const MOST_SUSPECTS: u64 = 32;

    fn add(&mut self, length: u64) {
        self.elapsed += length;
        let slack = self.beat / 100 + 1;
        let on_beat = self.elapsed.abs_diff(self.beat) <= slack;
        if length.abs_diff(self.beat) <= slack {
            // A pulse just before the beat passes for the beat, and leaves a scrap. Anything
            // longer was a period of its own that came early.
            if self.elapsed - length <= slack {
                self.glitches += self.suspects;
            }
            self.restart(length);
        } else if on_beat && self.divided < Self::MOST_DIVIDED {
            self.divided += 1;
            self.elapsed = 0;
        } else if !on_beat && self.elapsed < self.beat && self.suspects < Self::MOST_SUSPECTS {
            self.suspects += 1;
        } else {
            self.restart(length);
        }
    }

    fn restart(&mut self, beat: u64) {
        *self = Self { beat, glitches: self.glitches, ..Self::default() };
    }
}
