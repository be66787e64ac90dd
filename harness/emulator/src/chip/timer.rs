//! TIM2 and TIM3 (RM0444 chapter 22): counting up, with compare flags and PWM.
//!
//! The counter is worked out from the time when someone looks, so a timer that nobody watches
//! costs next to nothing.

use super::{
    map::Register,
    refusal::{Refusal, only},
};
use crate::time::{NEVER, Picos};

const CEN: u32 = 1;
const UDIS: u32 = 1 << 1;
const URS: u32 = 1 << 2;
const ARPE: u32 = 1 << 7;
const UIF: u32 = 1;
const FLAGS: u32 = 0x1F;
const OC_PRELOAD: u32 = 1 << 3;

/// The registers that have a preloaded copy and one in effect.
#[derive(Clone, Copy, Debug)]
struct Buffered {
    psc: u32,
    arr: u32,
    ccr: [u32; 4],
}

#[derive(Debug)]
pub(crate) struct Timer {
    /// The highest count.
    top: u32,
    cr1: u32,
    dier: u32,
    sr: u32,
    ccmr: [u32; 2],
    ccer: u32,
    cnt: u32,
    written: Buffered,
    active: Buffered,
    /// When the counter took its present value.
    counted_at: Picos,
    /// The period of the timer's clock, if it has one.
    pub clock: Option<Picos>,
}

impl Timer {
    /// TIM2 for 0, TIM3 for 1.
    pub fn new(index: usize) -> Self {
        let top = if index == 0 { u32::MAX } else { 0xFFFF };
        let buffered = Buffered { psc: 0, arr: top, ccr: [0; 4] };
        Self {
            top,
            cr1: 0,
            dier: 0,
            sr: 0,
            ccmr: [0; 2],
            ccer: 0,
            cnt: 0,
            written: buffered,
            active: buffered,
            counted_at: 0,
            clock: None,
        }
    }

    /// The time of one count, if it is counting.
    fn tick(&self) -> Option<Picos> {
        let clock = self.clock.filter(|_| self.cr1 & CEN != 0 && self.active.arr != 0)?;
        Some(clock * u64::from(self.active.psc + 1))
    }

    fn counts_to_wrap(&self) -> u64 {
        let last = if self.cnt <= self.active.arr { self.active.arr } else { self.top };
        u64::from(last - self.cnt) + 1
    }

    pub fn advance(&mut self, now: Picos) {
        while let Some(tick) = self.tick() {
            let (counts, to_wrap) = ((now - self.counted_at) / tick, self.counts_to_wrap());
            let (first, last) = (self.cnt, self.cnt + counts.min(to_wrap - 1) as u32);
            self.flag_matches(|ccr| first < ccr && ccr <= last);
            self.counted_at += counts.min(to_wrap) * tick;
            if counts < to_wrap {
                self.cnt = last;
                return;
            }
            self.update(true);
            self.flag_matches(|ccr| ccr == 0);
        }
        self.counted_at = now;
    }

    fn flag_matches(&mut self, reached: impl Fn(u32) -> bool) {
        for (channel, &ccr) in self.active.ccr.iter().enumerate() {
            self.sr |= u32::from(reached(ccr)) << (channel + 1);
        }
    }

    fn update(&mut self, flag: bool) {
        self.cnt = 0;
        if self.cr1 & UDIS == 0 {
            self.active = self.written;
            self.sr |= if flag { UIF } else { 0 };
        }
    }

    /// The next time that a flag or an output can change.
    pub fn next_change(&self) -> Picos {
        let Some(tick) = self.tick() else { return NEVER };
        let ahead = self.active.ccr.iter().filter(|&&ccr| ccr > self.cnt);
        let counts =
            ahead.map(|&ccr| u64::from(ccr - self.cnt)).fold(self.counts_to_wrap(), u64::min);
        self.counted_at.saturating_add(counts.saturating_mul(tick))
    }

    pub fn can_interrupt(&self) -> bool {
        self.dier != 0
    }

    pub fn interrupt(&self) -> bool {
        self.sr & self.dier != 0
    }

    fn channel_setup(&self, channel: usize) -> u32 {
        self.ccmr[channel / 2] >> (channel % 2 * 8) & 0xFF
    }

    /// The level that a channel drives, if it is enabled.
    pub fn output(&self, channel: usize) -> Option<bool> {
        let below = self.cnt < self.active.ccr[channel];
        let active = match self.channel_setup(channel) >> 4 {
            5 => true,
            6 => below,
            7 => !below,
            _ => false,
        };
        let ccer = self.ccer >> (4 * channel);
        (ccer & 1 == 1).then_some(active != (ccer & 2 != 0))
    }

    pub fn read(&self, register: Register) -> Result<u32, Refusal> {
        Ok(match register.name {
            "cnt" => self.cnt,
            "cr1" => self.cr1,
            "dier" => self.dier,
            "sr" => self.sr,
            "ccmr_output" => self.ccmr[register.index],
            "ccer" => self.ccer,
            "psc" => self.written.psc,
            "arr" => self.written.arr,
            "ccr" => self.written.ccr[register.index],
            _ => return Err(Refusal::Register),
        })
    }

    pub fn write(&mut self, now: Picos, register: Register, value: u32) -> Result<(), Refusal> {
        match register.name {
            "cr1" => self.cr1 = only(value, CEN | UDIS | URS | ARPE)?,
            "dier" => self.dier = only(value, FLAGS)?,
            "sr" => self.sr &= value,
            "egr" => {
                if only(value, 1)? == 1 {
                    self.update(self.cr1 & URS == 0);
                    self.counted_at = now;
                }
            }
            "ccmr_output" if [4, 12].iter().any(|shift| matches!(value >> shift & 7, 1..=3)) => {
                return Err(Refusal::Feature("setting, clearing or toggling an output on a match"));
            }
            "ccmr_output" => self.ccmr[register.index] = only(value, 0x7878)?,
            "ccer" => self.ccer = only(value, 0x3333)?,
            "cnt" => self.cnt = value & self.top,
            "psc" => self.written.psc = value & 0xFFFF,
            "arr" => self.written.arr = value & self.top,
            "ccr" => self.written.ccr[register.index] = value & self.top,
            _ => return Err(Refusal::Register),
        }
        if self.cr1 & ARPE == 0 {
            self.active.arr = self.written.arr;
        }
        for channel in 0..4 {
            if self.channel_setup(channel) & OC_PRELOAD == 0 {
                self.active.ccr[channel] = self.written.ccr[channel];
            }
        }
        Ok(())
    }
}
