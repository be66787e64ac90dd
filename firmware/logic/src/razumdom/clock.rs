//! Time keeping: the calendar, the countdown timers and the hour meter.
//!
//! Nothing here needs a poll for each tick. It all catches up from the time it is given.

use crate::calendar::DateTime;
use crate::host::Instant;
use crate::ticker::{SECOND, Ticker};

pub const MILLISECOND: u32 = 1000;
const TENTH: u32 = 100 * MILLISECOND;
const HOUR: u32 = 3600 * SECOND;
/// Microseconds by which one step of the trim shortens a second.
const TRIM_STEP: i32 = 100;
const FIRST_YEAR: u16 = 2018;
const TIMERS: usize = 16;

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
            millisecond: Ticker::new(now, MILLISECOND),
            tenth: Ticker::new(now, TENTH),
            second: Ticker::new(now, SECOND),
            hour: Ticker::new(now, HOUR),
        }
    }

    /// Catches up, and says whether a timer or the date may have moved.
    pub fn advance(&mut self, now: Instant, trim: i16) -> bool {
        self.now = now;
        let length = SECOND.wrapping_add_signed(-TRIM_STEP * i32::from(trim));
        let began = Instant(self.second.next().0 - u64::from(self.second_length));
        (self.second, self.second_length) = (Ticker::new(began, length), length);
        self.millis = self.millis.wrapping_add(self.millisecond.take(now));
        self.hours = self.hours.wrapping_add(self.hour.take(now) as u16);
        let tenths = u16::try_from(self.tenth.take(now)).unwrap_or(u16::MAX);
        if tenths > 0 {
            self.timers.iter_mut().for_each(|timer| *timer = timer.saturating_sub(tenths));
        }
        let seconds = self.second.take(now);
        if seconds > 0 {
            self.date.advance(seconds);
        }
        tenths > 0 || seconds > 0
    }

    /// Starts the staged second now.
    pub fn set(&mut self) {
        self.date = date_of(self.staged);
        self.second = Ticker::new(self.now, self.second_length);
    }

    /// When a timer or the date next moves.
    pub fn next_change(&self) -> Instant {
        let counting = self.timers != [0; TIMERS];
        self.second.next().min(if counting { self.tenth.next() } else { self.hour.next() })
    }

    pub fn next_hour(&self) -> Instant {
        self.hour.next()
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
