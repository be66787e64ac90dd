//! Relay blocks, with a timer for each channel (manual 4).

use super::sensors::channel_order;
use super::wired::{COMMON_INPUTS, Kind, Saved};
use crate::host::{Board, Input, Instant};
use crate::modbus::Exception;

const CHANNEL_BITS: u16 = 0x10;
const FIRST_TIMER: u16 = 0x20;
/// In a written timer value, the state to hold; the rest is the time.
const HOLD_CLOSED: u16 = 0x8000;
/// The timers' unit, in microseconds.
const HALF_SECOND: u32 = 500_000;

/// A block of `N` relays: two or ten.
pub struct Relays<const N: usize> {
    closed: u16,
    /// When each channel is to be inverted.
    timers: [Option<Instant>; N],
}

impl<const N: usize> Relays<N> {
    fn timer_channel(address: u16) -> Option<usize> {
        address.checked_sub(FIRST_TIMER).map(usize::from).filter(|&channel| channel < N)
    }
}

impl<const N: usize> Kind for Relays<N> {
    const NAME: &'static str = if N == 2 { "ecto-relay2" } else { "ecto-relay10" };
    const INPUTS: &'static [Input] = COMMON_INPUTS;
    const TYPE: u8 = if N == 2 { 0xC0 } else { 0xC1 };
    const CHANNELS: u8 = N as u8;

    fn start(_: &Saved) -> Self {
        Self { closed: 0, timers: [None; N] }
    }

    fn advance(&mut self, now: Instant, _: &mut impl Board) {
        for (channel, timer) in self.timers.iter_mut().enumerate() {
            if timer.take_if(|end| *end <= now).is_some() {
                self.closed ^= 1 << channel;
            }
        }
    }

    fn drive(&self, board: &mut impl Board) -> Option<Instant> {
        board.set_relays(self.closed);
        self.timers.iter().flatten().min().copied()
    }

    fn holding_register(&self, address: u16, now: Instant) -> Option<u16> {
        if address == CHANNEL_BITS {
            return Some(channel_order(self.closed));
        }
        let left = self.timers[Self::timer_channel(address)?].map_or(0, |end| end.0 - now.0);
        // Rounded up, as 0 means stopped. In units of 32 us the longest time fits 32-bit division.
        Some((left.div_ceil(32) as u32).div_ceil(HALF_SECOND / 32) as u16)
    }

    fn check_write(address: u16, _: u16) -> Result<(), Exception> {
        let exists = address == CHANNEL_BITS || Self::timer_channel(address).is_some();
        if exists { Ok(()) } else { Err(Exception::Address) }
    }

    fn write(&mut self, address: u16, value: u16, now: Instant) {
        match Self::timer_channel(address) {
            None => self.closed = channel_order(value) & ((1 << N) - 1),
            Some(channel) => {
                self.closed &= !(1 << channel);
                self.closed |= u16::from(value & HOLD_CLOSED != 0) << channel;
                let time = u64::from(value & !HOLD_CLOSED) * u64::from(HALF_SECOND);
                self.timers[channel] = (time > 0).then_some(Instant(now.0 + time));
            }
        }
    }
}
