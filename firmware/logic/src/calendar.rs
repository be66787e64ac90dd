//! A date and a time of day, as a device's clock registers hold them.
//!
//! The device sets the fields and calls [`DateTime::advance`] with the whole seconds that have
//! passed. As in a clock chip, the weekday is a counter of its own, and a day that its month lacks
//! is kept until midnight and followed by the first of the next month.

const SECONDS_IN_DAY: u32 = 24 * 60 * 60;

/// A moment in the Gregorian calendar.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct DateTime {
    /// The year in full, such as 2019.
    pub year: u16,
    /// 1 to 12.
    pub month: u8,
    /// 1 to 31.
    pub day: u8,
    /// 1 to 7. The device decides which day is the first.
    pub weekday: u8,
    /// 0 to 23.
    pub hour: u8,
    /// 0 to 59.
    pub minute: u8,
    /// 0 to 59.
    pub second: u8,
}

impl DateTime {
    /// Moves on by `seconds`.
    pub fn advance(&mut self, seconds: u32) {
        let time = self.second_of_day() + seconds % SECONDS_IN_DAY;
        for _ in 0..seconds / SECONDS_IN_DAY + time / SECONDS_IN_DAY {
            self.next_day();
        }
        self.hour = (time / 3600 % 24) as u8;
        self.minute = (time / 60 % 60) as u8;
        self.second = (time % 60) as u8;
    }

    /// Seconds since midnight.
    pub fn second_of_day(&self) -> u32 {
        (u32::from(self.hour) * 60 + u32::from(self.minute)) * 60 + u32::from(self.second)
    }

    /// The length of the current month.
    pub fn days_in_month(&self) -> u8 {
        let every = |years| self.year.is_multiple_of(years);
        match self.month {
            2 => 28 + u8::from(every(4) && (!every(100) || every(400))),
            4 | 6 | 9 | 11 => 30,
            _ => 31,
        }
    }

    fn next_day(&mut self) {
        self.weekday = self.weekday % 7 + 1;
        if self.day < self.days_in_month() {
            self.day += 1;
        } else if self.month < 12 {
            (self.day, self.month) = (1, self.month + 1);
        } else {
            (self.day, self.month, self.year) = (1, 1, self.year.wrapping_add(1));
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn last_second_of(year: u16, month: u8, day: u8) -> DateTime {
        DateTime { year, month, day, weekday: 7, hour: 23, minute: 59, second: 59 }
    }

    #[test]
    fn midnight_carries_into_the_weekday_the_month_and_the_year() {
        for ((year, month, day), next) in [
            ((2019, 1, 30), (2019, 1, 31)),
            ((2019, 4, 30), (2019, 5, 1)),
            ((2019, 12, 31), (2020, 1, 1)),
            ((2019, 2, 28), (2019, 3, 1)),
            ((2020, 2, 28), (2020, 2, 29)),
            ((2100, 2, 28), (2100, 3, 1)),
            ((2000, 2, 28), (2000, 2, 29)),
            ((2019, 2, 31), (2019, 3, 1)),
        ] {
            let mut time = last_second_of(year, month, day);
            time.advance(1);
            assert_eq!((time.year, time.month, time.day), next);
            assert_eq!((time.weekday, time.second_of_day()), (1, 0));
        }
    }

    #[test]
    fn a_billion_seconds_of_unix_time_end_on_sunday_9_september_2001() {
        let mut time = DateTime { weekday: 3, ..last_second_of(1969, 12, 31) };
        time.advance(1_000_000_001);
        let DateTime { year, month, day, weekday, hour, minute, second } = time;
        assert_eq!((year, month, day, weekday, hour, minute, second), (2001, 9, 9, 7, 1, 46, 40));
    }
}
