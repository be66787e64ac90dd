//! Checks over time. A register is only seen when it is read, so each reading is known to lie
//! between its request and its reply, and the device is blamed only if all of that is too early or
//! too late.

use crate::bench::{Bench, Moment};
use crate::halt::{Halt, Kind, Miss, caught};
use modrig_record::Measurement;
use modrig_spec::{Exchange, Reading, Watch, WatchRule};
use modrig_yaml::show_duration;
use std::{ops::RangeInclusive, time::Duration};

/// Readings in the time that a watch covers, if the line is fast enough.
const POLLS: u32 = 20;

struct Poll {
    when: Moment,
    miss: Option<Box<Miss>>,
}

fn extended(mut miss: Box<Miss>, words: String) -> Halt {
    miss.message += &words;
    Halt::Miss(miss)
}

impl Bench<'_> {
    pub(super) fn watch(
        &mut self,
        readings: &[Reading],
        how: &Exchange,
        watch: &Watch,
    ) -> Result<(), Halt> {
        let start = self.moment(watch.since.as_deref());
        match watch.rule {
            WatchRule::Within(time) => loop {
                let Poll { when, miss: Some(miss) } = self.poll(readings, how)? else {
                    return Ok(());
                };
                if when.earliest >= start.latest + time {
                    return Err(extended(miss, format!(" after {}", show_duration(time))));
                }
                self.link.wait_until((when.earliest + time / POLLS).min(start.latest + time))?;
            },
            WatchRule::Stays(time) => {
                let (end, mut has_held) = (start.earliest + time, false);
                loop {
                    let Poll { when, miss } = self.poll(readings, how)?;
                    match miss {
                        Some(miss) if when.latest <= end || !has_held => {
                            return Err(extended(
                                miss,
                                format!(
                                    " after only {}",
                                    show_duration(when.latest - start.earliest)
                                ),
                            ));
                        }
                        _ if when.latest >= end => return Ok(()),
                        _ => has_held = true,
                    }
                    // The last reading that counts must end before the time does.
                    let last_chance =
                        end.saturating_sub((when.latest - when.earliest).mul_f64(1.1));
                    let next = when.earliest + time / POLLS;
                    self.link.wait_until(if when.earliest < last_chance {
                        next.min(last_chance)
                    } else {
                        end
                    })?;
                }
            }
            WatchRule::Takes(ref range) => {
                let start = if watch.since.is_some() { start } else { self.test.stimulus };
                self.time_change(readings, how, start, range)
            }
        }
    }

    fn time_change(
        &mut self,
        readings: &[Reading],
        how: &Exchange,
        start: Moment,
        range: &RangeInclusive<Duration>,
    ) -> Result<(), Halt> {
        let (least, most) = (*range.start(), *range.end());
        let fine = (most - least) / POLLS;
        let mut last_unchanged = start.earliest;
        let seen = loop {
            let Poll { when, miss } = self.poll(readings, how)?;
            let Some(miss) = miss else { break when.latest };
            if when.earliest >= start.latest + most {
                return Err(extended(miss, format!(" after {}", show_duration(most))));
            }
            last_unchanged = when.earliest;
            let closing_in =
                (start.earliest + least).saturating_sub(2 * (when.latest - when.earliest) + fine);
            let coarse = (when.earliest + most / POLLS).min(closing_in);
            self.link.wait_until(coarse.max(when.earliest + fine).min(start.latest + most))?;
        };
        let (shortest, longest) =
            (last_unchanged.saturating_sub(start.latest), seen - start.earliest);
        let label = readings[0].target.label(0, &self.plan.map);
        self.measure(Measurement {
            name: format!("{label} delay"),
            value: ((shortest + longest) / 2).as_secs_f64(),
            unit: "s".into(),
            resolution: ((longest - shortest) / 2).as_secs_f64(),
            min: Some(least.as_secs_f64()),
            max: Some(most.as_secs_f64()),
        });
        if longest >= least {
            return Ok(());
        }
        let expected = format!("{} to {}", show_duration(least), show_duration(most));
        let miss = Miss::new(Kind::Value, format!("{label} changed too early"));
        Err(miss.comparing(expected, format!("at most {}", show_duration(longest))).into())
    }

    fn poll(&mut self, readings: &[Reading], how: &Exchange) -> Result<Poll, Halt> {
        self.test.evidence_from = self.link.events.len();
        let earliest = self.link.now();
        match caught(self.check_readings(readings, how))? {
            Err(miss) if miss.kind == Kind::Form => Err(Halt::Miss(miss)),
            result => {
                Ok(Poll { when: Moment { earliest, latest: self.link.now() }, miss: result.err() })
            }
        }
    }
}
