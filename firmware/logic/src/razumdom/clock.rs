//! Time keeping: the calendar, the countdown timers and the hour meter.
//!
//! Nothing here needs a poll for each tick. It all catches up from the time it is given.

use crate::calendar::DateTime;
use crate::host::Instant;

pub const MILLISECOND: u32 = 1000;
const TENTH: u32 = 100 * MILLISECOND;
const SECOND: u32 = 1000 * MILLISECOND;
const HOUR: u32 = 3600 * SECOND;
/// Microseconds by which one step of the trim shortens a second.
const TRIM_STEP: i32 = 100;
const FIRST_YEAR: u16 = 2018;
const TIMERS: usize = 16;

pub fn after(now: Instant, micros: u32) -> Instant {
    Instant(now.0 + u64::from(micros))
}

/// Counts periods without drift, and without the 64-bit division that a Cortex-M0+ is slow at.
#[derive(Clone, Copy)]
pub struct Ticker {
    pub next: Instant,
}

impl Ticker {
    pub fn start(now: Instant, period: u32) -> Self {
        Self { next: after(now, period) }
    }

    /// The number of periods that have ended since the last call.
    pub fn ticks(&mut self, now: Instant, period: u32) -> u32 {
        let mut total = 0u32;
        while let Some(late) = now.0.checked_sub(self.next.0) {
            let whole = u32::try_from(late).unwrap_or(u32::MAX) / period;
            self.next = after(after(self.next, whole * period), period);
            total = total.wrapping_add(whole + 1);
        }
        total
    }
}

pub struct Clock {
    pub date: DateTime,
    /// HR93 to HR99: day, weekday, month, year, hour, minute, second.
    pub staged: [u16; 7],
    pub timers: [u16; TIMERS],
    pub hours: u16,
    /// Milliseconds since the start, wrapping.
    pub millis: u32,
    now: Instant,
    second_length: u32,
    millisecond: Ticker,
    tenth: Ticker,
    second: Ticker,
    hour: Ticker,
}

impl Clock {
    pub fn new() -> Self {
        let (staged, now) = ([1, 1, 1, FIRST_YEAR, 0, 0, 0], Instant(0));
        Self {
            date: date_of(staged),
            staged,
            timers: [0; TIMERS],
            hours: 0,
            millis: 0,
            now,
            second_length: SECOND,
            millisecond: Ticker::start(now, MILLISECOND),
            tenth: Ticker::start(now, TENTH),
            second: Ticker::start(now, SECOND),
            hour: Ticker::start(now, HOUR),
        }
    }

    /// Catches up, and says whether a timer or the date may have moved.
    pub fn advance(&mut self, now: Instant, trim: i16) -> bool {
        self.now = now;
        self.second_length = SECOND.wrapping_add_signed(-TRIM_STEP * i32::from(trim));
        self.millis = self.millis.wrapping_add(self.millisecond.ticks(now, MILLISECOND));
        self.hours = self.hours.wrapping_add(self.hour.ticks(now, HOUR) as u16);
        let tenths = u16::try_from(self.tenth.ticks(now, TENTH)).unwrap_or(u16::MAX);
        if tenths > 0 {
            self.timers.iter_mut().for_each(|timer| *timer = timer.saturating_sub(tenths));
        }
        let seconds = self.second.ticks(now, self.second_length);
        if seconds > 0 {
            self.date.advance(seconds);
        }
        tenths > 0 || seconds > 0
    }

    /// Starts the staged second now.
    pub fn set(&mut self) {
        self.date = date_of(self.staged);
        self.second = Ticker::start(self.now, self.second_length);
    }

    /// When a timer or the date next moves.
    pub fn next_change(&self) -> Instant {
        let counting = self.timers != [0; TIMERS];
        self.second.next.min(if counting { self.tenth.next } else { self.hour.next })
    }

    pub fn next_hour(&self) -> Instant {
        self.hour.next
    }
}

fn date_of([day, weekday, month, year, hour, minute, second]: [u16; 7]) -> DateTime {
    DateTime {
        year: match year {
            0..18 => 2100 + year,
            18..100 => 2000 + year,
            _ => year,
        },
        month: month as u8,
        day: day as u8,
        weekday: weekday as u8,
        hour: hour as u8,
        minute: minute as u8,
        second: second as u8,
    }
}
