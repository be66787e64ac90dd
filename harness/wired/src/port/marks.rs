//! The marks that a terminal in `PARMRK` mode puts on damaged characters.
//!
//! A character with a parity or framing error arrives as `FF 00 xx`, and a good `FF` as `FF FF`.
//! The other modes would drop the character or turn it into `00`.

use modrig_rig::Damage;

/// How much of a mark has been read.
#[derive(Clone, Copy, Default)]
pub enum Marks {
    #[default]
    Outside,
    Escaped,
    Marked,
}

impl Marks {
    pub fn decode(&mut self, raw: &[u8]) -> (Vec<u8>, Option<Damage>) {
        let (mut bytes, mut damage) = (Vec::with_capacity(raw.len()), None);
        for &byte in raw {
            *self = match (*self, byte) {
                (Self::Outside, 0xFF) => Self::Escaped,
                (Self::Escaped, 0x00) => Self::Marked,
                (state, _) => {
                    if matches!(state, Self::Marked) {
                        damage = Some(Damage::Character);
                    }
                    bytes.push(byte);
                    Self::Outside
                }
            };
        }
        (bytes, damage)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_damaged_character_is_kept_and_flagged_even_across_reads() {
        let mut marks = Marks::default();
        assert_eq!(marks.decode(&[1, 0xFF, 0xFF, 0, 0xFF]), (vec![1, 0xFF, 0], None));
        assert_eq!(marks.decode(&[0]), (vec![], None));
        assert_eq!(marks.decode(&[0xFF, 2]), (vec![0xFF, 2], Some(Damage::Character)));
    }
}
