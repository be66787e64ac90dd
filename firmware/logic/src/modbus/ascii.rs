//! ASCII framing (Serial Line 2.5.2): `:`, pairs of hexadecimal digits, an LRC, CR LF.

use super::inbox::Inbox;
use super::timing::Timing;
use crate::host::Character;

/// Characters in the longest frame.
pub(super) const MAX_FRAME: usize = 513;

const DIGITS: &[u8; 16] = b"0123456789ABCDEF";

/// What the receiver waits for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Receiver {
    Colon,
    HighDigit,
    LowDigit { high: u8 },
    LineFeed,
}

impl Receiver {
    /// Takes a character that was delivered `since` microseconds after the one before.
    pub fn receive(
        &mut self,
        character: Character,
        since: u64,
        timing: &Timing,
        inbox: &mut Inbox,
    ) {
        *self = match character {
            Character::Byte(b':') => {
                inbox.begin();
                Self::HighDigit
            }
            Character::Byte(byte) if since <= timing.ascii_gap => {
                self.advance(byte, inbox).unwrap_or(Self::Colon)
            }
            _ => Self::Colon,
        };
    }

    /// The state after `byte`, or none when the frame is over, for good or ill.
    fn advance(self, byte: u8, inbox: &mut Inbox) -> Option<Self> {
        match self {
            Self::Colon => None,
            Self::HighDigit if byte == b'\r' => Some(Self::LineFeed),
            Self::HighDigit => Some(Self::LowDigit { high: digit(byte)? }),
            Self::LowDigit { high } => {
                inbox.push(high << 4 | digit(byte)?).then_some(Self::HighDigit)
            }
            Self::LineFeed => {
                if byte == b'\n' && lrc(inbox.frame()) == 0 {
                    inbox.commit(1);
                }
                None
            }
        }
    }
}

fn digit(character: u8) -> Option<u8> {
    match character {
        b'0'..=b'9' => Some(character - b'0'),
        b'A'..=b'F' => Some(character - b'A' + 10),
        _ => None,
    }
}

fn lrc(bytes: &[u8]) -> u8 {
    bytes.iter().fold(0, |sum, &byte| sum.wrapping_sub(byte))
}

/// Turns the first `length` bytes of `buffer` into a frame.
pub(super) fn seal(buffer: &mut [u8], length: usize) -> &[u8] {
    buffer[length] = lrc(&buffer[..length]);
    // From the end, so that each byte is read before its place is needed for digits.
    for index in (0..=length).rev() {
        let byte = usize::from(buffer[index]);
        buffer[2 * index + 1] = DIGITS[byte >> 4];
        buffer[2 * index + 2] = DIGITS[byte & 0xF];
    }
    buffer[0] = b':';
    let end = 2 * length + 3;
    buffer[end..end + 2].copy_from_slice(b"\r\n");
    &buffer[..end + 2]
}
