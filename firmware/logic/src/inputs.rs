//! Declaring a device's rig inputs, and reading them as `docs/firmware-inputs.md` describes.
//!
//! [`inputs!`] makes the table for [`Firmware::INPUTS`](crate::Firmware::INPUTS) and an enum `In`
//! from one list, so that a name and its index cannot drift apart.

use crate::host::{Board, Input};
use core::ops::RangeInclusive;

/// One of a device's inputs.
pub trait Source: Copy {
    /// All of the device's inputs.
    const TABLE: &'static [Input];

    fn index(self) -> usize;

    fn raw(self, board: &impl Board) -> i32 {
        board.input(self.index())
    }

    fn is_on(self, board: &impl Board) -> bool {
        self.raw(board) != 0
    }

    /// The value, held to `range` as an instrument's reading is.
    fn measurement(self, board: &impl Board, range: RangeInclusive<i32>) -> i32 {
        self.raw(board).clamp(*range.start(), *range.end())
    }

    /// The value if the product offers it, and otherwise the default.
    fn setting(self, board: &impl Board, offered: RangeInclusive<i32>) -> i32 {
        let value = self.raw(board);
        if offered.contains(&value) { value } else { Self::TABLE[self.index()].default }
    }
}

/// Declares `enum In` from rows of `Variant "name" = default,`.
macro_rules! inputs {
    ($($variant:ident $name:literal = $default:expr,)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub(super) enum In {
            $($variant,)*
        }

        impl $crate::inputs::Source for In {
            const TABLE: &'static [$crate::host::Input] =
                &[$($crate::host::Input { name: $name, default: $default },)*];

            fn index(self) -> usize {
                self as usize
            }
        }
    };
}
pub(crate) use inputs;

/// `first` followed by `second`, for devices that share their first inputs.
pub const fn join<const N: usize>(first: &[Input], second: &[Input]) -> [Input; N] {
    let mut table = [first[0]; N];
    let (head, tail) = table.split_at_mut(first.len());
    head.copy_from_slice(first);
    tail.copy_from_slice(second);
    table
}
