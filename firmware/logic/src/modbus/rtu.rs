//! RTU framing (Serial Line 2.5.1): a frame is whatever lies between two silences.

use super::inbox::Inbox;
use super::timing::Timing;
use crate::host::Character;

static CRC: crc::Crc<u16> = crc::Crc::<u16>::new(&crc::CRC_16_MODBUS);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Receiver {
    Idle,
    Receiving,
    /// Damaged, broken by a gap or too long: all is ignored up to the next silence.
    Spoiled,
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
        if since >= timing.silence {
            self.end_frame(inbox);
        }
        match self {
            Self::Idle => inbox.begin(),
            Self::Receiving if since <= timing.rtu_gap => {}
            Self::Receiving | Self::Spoiled => return *self = Self::Spoiled,
        }
        *self = match character {
            Character::Byte(byte) if inbox.push(byte) => Self::Receiving,
            _ => Self::Spoiled,
        };
    }

    /// The line has been silent for 3.5 characters.
    pub fn end_frame(&mut self, inbox: &mut Inbox) {
        // The CRC of a frame that includes its own CRC is zero.
        if *self == Self::Receiving && CRC.checksum(inbox.frame()) == 0 {
            inbox.commit(2);
        }
        *self = Self::Idle;
    }
}

/// Turns the first `length` bytes of `buffer` into a frame.
pub(super) fn seal(buffer: &mut [u8], length: usize) -> &[u8] {
    let crc = CRC.checksum(&buffer[..length]);
    buffer[length..length + 2].copy_from_slice(&crc.to_le_bytes());
    &buffer[..length + 2]
}
