//! Values to words and back.

use std::ops::RangeInclusive;

/// How a value is stored.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Codec {
    /// A coil or a discrete input.
    Bit,
    /// A word addressed by number, which reads as signed or unsigned.
    Raw,
    /// An unsigned word.
    U16,
    /// A signed word.
    I16,
    /// Two words; the flag is whether the low one comes first.
    U32(bool),
    /// Two words, signed.
    I32(bool),
    /// Two words of IEEE 754.
    F32(bool),
}

impl Codec {
    /// Words in a value.
    pub fn words(self) -> usize {
        match self {
            Self::Bit | Self::Raw | Self::U16 | Self::I16 => 1,
            Self::U32(_) | Self::I32(_) | Self::F32(_) => 2,
        }
    }

    /// The least and the greatest value.
    pub fn limits(self) -> RangeInclusive<f64> {
        match self {
            Self::Bit => 0.0..=1.0,
            Self::Raw => -32768.0..=65535.0,
            Self::U16 => 0.0..=65535.0,
            Self::I16 => -32768.0..=32767.0,
            Self::U32(_) => 0.0..=u32::MAX.into(),
            Self::I32(_) => i32::MIN.into()..=i32::MAX.into(),
            Self::F32(_) => f32::MIN.into()..=f32::MAX.into(),
        }
    }

    pub(crate) fn check(self, value: f64) -> Result<(), String> {
        let limits = self.limits();
        if !limits.contains(&value) {
            Err(format!(
                "{value} does not fit the register, which holds {}..{}",
                limits.start(),
                limits.end()
            ))
        } else if value.fract() != 0.0 && !matches!(self, Self::F32(_)) {
            Err(format!("{value} is not a whole number, and the register is not an f32"))
        } else {
            Ok(())
        }
    }

    /// `value` with the precision that the register has.
    pub fn round(self, value: f64) -> f64 {
        if let Self::F32(_) = self { (value as f32).into() } else { value }
    }

    /// The words of a value. One that does not fit wraps round.
    pub fn encode(self, value: f64) -> Vec<u16> {
        let (bits, low_first) = match self {
            Self::Bit => return vec![(value != 0.0).into()],
            Self::Raw | Self::U16 | Self::I16 => return vec![value as i64 as u16],
            Self::U32(low_first) | Self::I32(low_first) => (value as i64 as u32, low_first),
            Self::F32(low_first) => ((value as f32).to_bits(), low_first),
        };
        let (high, low) = ((bits >> 16) as u16, bits as u16);
        if low_first { vec![low, high] } else { vec![high, low] }
    }

    /// The values in some words.
    pub fn decode(self, words: &[u16]) -> impl Iterator<Item = f64> {
        words.chunks_exact(self.words()).map(move |words| {
            let long = |low_first: bool| {
                u32::from(words[usize::from(low_first)]) << 16
                    | u32::from(words[usize::from(!low_first)])
            };
            match self {
                Self::Bit | Self::Raw | Self::U16 => words[0].into(),
                Self::I16 => words[0].cast_signed().into(),
                Self::U32(low_first) => long(low_first).into(),
                Self::I32(low_first) => long(low_first).cast_signed().into(),
                Self::F32(low_first) => f32::from_bits(long(low_first)).into(),
            }
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use rstest::rstest;

    #[rstest]
    #[case(Codec::I16, -2.0, &[0xFFFE])]
    #[case(Codec::U32(false), 999_999.0, &[0x000F, 0x423F])]
    #[case(Codec::U32(true), 999_999.0, &[0x423F, 0x000F])]
    #[case(Codec::I32(false), -65536.0, &[0xFFFF, 0])]
    #[case(Codec::F32(false), 1.5, &[0x3FC0, 0])]
    fn values_have_their_words(#[case] codec: Codec, #[case] value: f64, #[case] words: &[u16]) {
        assert_eq!(codec.encode(value), words);
        assert_eq!(codec.decode(words).collect::<Vec<_>>(), [value]);
    }
}
