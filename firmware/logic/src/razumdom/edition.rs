//! What sets the two dimmers apart.

use super::scenario::Instruction;

/// An array of registers.
pub trait Words: AsRef<[u16]> + AsMut<[u16]> {
    const ZERO: Self;
}

impl<const N: usize> Words for [u16; N] {
    const ZERO: Self = [0; N];
}

pub trait Edition: Sized {
    const NAME: &'static str;
    /// IR9003.
    const DEVICE_TYPE: u16;
    /// The holding register of channel 1's level. The other three follow, then the master level.
    const LEVELS: u16;
    /// How many coils there are, from coil 0.
    const COILS: u16;
    /// The first coil that keeps what is written to it.
    const FIRST_LIVE_COIL: u16;
    /// The input register at which [`Edition::User`] starts.
    const FIRST_USER: u16;
    const SLOTS: usize;
    /// How many registers of each slot's 20 exist.
    const SLOT_WORDS: usize;
    /// Whether the master's changes reach flash without HR92.
    const SAVES_UNASKED: bool;

    /// Room for the settings and all slots.
    type Saved: Words;
    /// The input registers that programs can write.
    type User: Words;

    /// The instruction with this type number; none for a NOP.
    fn instruction(number: u16) -> Option<Instruction<Self>>;

    /// How many registers, from R0 on, are code in a slot of this type. The rest can hold data.
    fn code_words(_number: u16) -> usize {
        Self::SLOT_WORDS
    }
}
