//! Choosing values to write to a register.

use super::{Codec, Derive, Register};

/// Stands in for the ends of an f32 with no range: no product accepts 10^38.
const FLOAT_SPAN: f64 = 1000.0;

/// Where a carry reaches the next byte, the sign or the next word; and bytes that a serial driver
/// can take for CR and LF, or for XON and XOFF.
const AWKWARD: [u32; 8] = [0x00FF, 0x0100, 0x7FFF, 0x8000, 0xFFFF, 0x1_0000, 0x0D0A, 0x1113];

impl Register {
    /// Whether it simply holds what is written, so that reading it and writing that back is harmless.
    pub fn is_setting(&self) -> bool {
        let is_special = self.volatile || self.trigger || self.disruptive || self.role.is_some();
        self.readable && self.writable && self.derive == Derive::All && !is_special
    }

    /// Whether `value` is valid.
    pub fn accepts(&self, value: f64) -> bool {
        let in_range = self.ranges.iter().any(|(low, high)| (low..=high).contains(&&value));
        (in_range || self.ranges.is_empty())
            && self.mask.is_none_or(|mask| value as i64 & !mask == 0)
    }

    /// The least and the greatest valid value.
    pub fn bounds(&self) -> (f64, f64) {
        let declared = self.ranges.iter().copied().reduce(|a, b| (a.0.min(b.0), a.1.max(b.1)));
        declared.unwrap_or(match (self.mask, self.codec) {
            (Some(mask), _) => (0.0, mask as f64),
            (None, Codec::F32(_)) => (-FLOAT_SPAN, FLOAT_SPAN),
            (None, codec) => codec.limits().into_inner(),
        })
    }

    /// Both ends of each range.
    pub(crate) fn ends(&self) -> Vec<f64> {
        let (low, high) = self.bounds();
        let mut ends: Vec<_> =
            self.ranges.iter().flat_map(|&(low, high)| [low, high]).chain([low, high]).collect();
        ends.sort_by(|a, b| b.total_cmp(a));
        ends.dedup();
        ends
    }

    /// Each invalid value that is one step from a valid one, with that valid one.
    pub(crate) fn one_step_beyond(&self) -> Vec<(f64, f64)> {
        // A large f32 has no room for a step of 1.
        let step = |end: f64| {
            if let Codec::F32(_) = self.codec { (end.abs() * 1e-6).max(1.0) } else { 1.0 }
        };
        let steps = self
            .ranges
            .iter()
            .flat_map(|&(low, high)| [(low - step(low), low), (high + step(high), high)]);
        let mut beyond: Vec<_> = steps.map(|(value, end)| (self.codec.round(value), end)).collect();
        beyond.retain(|&(value, _)| self.codec.check(value).is_ok() && !self.accepts(value));
        beyond.dedup_by_key(|(value, _)| *value);
        beyond
    }

    /// The invalid values at the ends of the type, where signed and unsigned comparisons part,
    /// and one that is valid but for its top bit, each with the nearest valid one.
    pub(crate) fn far_beyond(&self) -> Vec<(f64, f64)> {
        let ((low, high), limits) = (self.bounds(), self.codec.limits());
        let top_bit = (limits.end() + 1.0) / 2.0;
        let alias = (*limits.start() == 0.0 && high < top_bit).then_some((top_bit + low, high));
        let far = [(*limits.start(), low), (*limits.end(), high)].into_iter().chain(alias);
        far.filter(|(value, end)| !self.ranges.is_empty() && (value - end).abs() > 1.0).collect()
    }

    /// The valid ones among the values that firmware is apt to treat apart from the rest.
    pub(crate) fn awkward_values(&self) -> Vec<f64> {
        let decoded = AWKWARD.into_iter().filter_map(|bits| {
            let words = [(bits >> 16) as u16, bits as u16];
            let value = match self.codec.words() {
                1 => self.codec.decode(&words[1..]).next().filter(|_| words[0] == 0)?,
                _ => bits.into(),
            };
            (self.codec.check(value).is_ok() && self.accepts(value)).then_some(value)
        });
        let (low, high) = self.bounds();
        decoded.filter(|value| (low..=high).contains(value)).collect()
    }

    /// A valid value that looks random, and is always the same for the same `seed`.
    pub fn sample(&self, seed: u32) -> f64 {
        let noise = scramble(seed);
        let (low, high) = match self.ranges.len() {
            0 => self.bounds(),
            count => self.ranges[scramble(noise) as usize % count],
        };
        match self.mask {
            Some(mask) => (i64::from(noise) & mask) as f64,
            None => self.codec.round(low + f64::from(noise) % ((high - low).floor() + 1.0)),
        }
    }

    /// A valid value that differs from `current`, if there is one.
    pub fn other(&self, current: f64, seed: u32) -> f64 {
        let (low, high) = self.bounds();
        [self.sample(!seed), low, high]
            .into_iter()
            .find(|value| *value != current)
            .unwrap_or(current)
    }
}

/// The finaliser of MurmurHash3: neighbouring seeds give unrelated numbers.
fn scramble(seed: u32) -> u32 {
    let mix = |x: u32, shift: u32, factor: u32| (x ^ x >> shift).wrapping_mul(factor);
    mix(mix(mix(seed.wrapping_add(1), 16, 0x85EB_CA6B), 13, 0xC2B2_AE35), 16, 1)
}
