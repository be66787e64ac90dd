//! RTU receivers that take damaged frames, or stumble over them.

use super::terms::*;
use modrig_modbus::frame::{self, FrameError};

pub const FAULTS: &[Fault] = &[
    Fault {
        name: "crc-unchecked",
        description: "does not check the CRC",
        clause: Section("SL 2.5.1.2"),
        functions: ALL,
        effect: Frame(|turn| excuse(turn, |_, _| true)),
        ..USUAL
    },
    Fault {
        name: "crc-low-byte-only",
        description: "checks only the low byte of the CRC",
        clause: Section("SL 2.5.1.2"),
        effect: Frame(|turn| excuse(turn, |found, right| found[0] == right[0])),
        ..USUAL
    },
    Fault {
        name: "crc-high-byte-only",
        description: "checks only the high byte of the CRC",
        clause: Section("SL 2.5.1.2"),
        effect: Frame(|turn| excuse(turn, |found, right| found[1] == right[1])),
        ..USUAL
    },
    Fault {
        name: "crc-either-order",
        description: "takes the CRC in either order",
        clause: Section("SL 2.5.1.2"),
        effect: Frame(|turn| excuse(turn, |found, right| found == [right[1], right[0]])),
        ..USUAL
    },
    Fault {
        name: "crc-sent-high-first",
        description: "sends its CRC high byte first",
        clause: Section("SL 2.5.1.2"),
        effect: Frame(|turn| {
            turn.characters(Mode::Rtu)?;
            turn.wire()?.bytes.last_chunk_mut::<2>()?.reverse();
            Some(())
        }),
        ..USUAL
    },
    Fault {
        name: "exception-for-bad-crc",
        description: "answers a bad CRC with an exception",
        clause: Section("SL 2.4.2"),
        functions: ALL,
        effect: Frame(|turn| {
            damaged_for(turn, turn.unit()?)?;
            turn.refuse(8)
        }),
        ..USUAL
    },
    Fault {
        name: "obeys-bad-crc",
        description: "silently carries out a write with a bad CRC",
        clause: Section("SL 2.4.2"),
        functions: WRITES,
        effect: Frame(|turn| turn.do_quietly(&damaged_for(turn, turn.unit()?)?)),
        ..USUAL
    },
    Fault {
        name: "obeys-bad-broadcast",
        description: "does not check the CRC of a broadcast",
        clause: Section("SL 2.4.2"),
        functions: &[5, 6, 15, 16, 22],
        effect: Frame(|turn| turn.do_quietly(&damaged_for(turn, 0)?)),
        ..USUAL
    },
    Fault {
        name: "loses-step",
        description: "misses the request after a stray byte",
        clause: Section("SL 2.4.2"),
        effect: Frame(|turn| miss_after(turn, |noise| noise.len() == 1)),
        ..USUAL
    },
    Fault {
        name: "stays-out-of-step",
        description: "counts characters, so that a stray byte shifts all later requests",
        clause: Section("SL 2.4.2"),
        effect: Frame(count_characters),
        ..USUAL
    },
    Fault {
        name: "deaf-after-bad-crc",
        description: "misses the request after a damaged one",
        clause: Section("SL 2.4.2"),
        effect: Frame(|turn| miss_after(turn, |noise| noise.len() == 8)),
        ..USUAL
    },
    Fault {
        name: "deaf-after-overflow",
        description: "misses the request after a frame that is too long",
        clause: Section("SL 2.4.2"),
        effect: Frame(|turn| miss_after(turn, |noise| noise.len() > 256)),
        ..USUAL
    },
    Fault {
        name: "joins-pieces",
        description: "waits for the rest of a frame for ever",
        clause: Section("SL 2.5.1.1"),
        effect: Frame(|turn| {
            let joined = [turn.memory().previous.bytes()?, noise(turn)?].concat();
            when(is_frame(&joined))?;
            turn.mishear(&joined)
        }),
        ..USUAL
    },
    Fault {
        name: "ignores-bytes-after",
        description: "answers a request that other characters follow at once",
        clause: Section("SL 2.5.1.1"),
        effect: Frame(|turn| {
            let bytes = noise(turn)?;
            turn.mishear(bytes.get(..8).filter(|start| is_frame(start))?)
        }),
        ..USUAL
    },
    Fault {
        name: "ignores-bytes-before",
        description: "finds a request behind other characters",
        clause: Section("SL 2.5.1.1"),
        effect: Frame(|turn| {
            let bytes = noise(turn)?;
            turn.mishear(bytes.get(1..).filter(|rest| is_frame(rest))?)
        }),
        ..USUAL
    },
];

/// A frame whose CRC is wrong: its message, the CRC that it has, and the right one.
fn damaged(turn: &Turn) -> Option<(Vec<u8>, Vec<u8>, Vec<u8>)> {
    let bytes = turn.characters(Mode::Rtu)?;
    match frame::decode(Mode::Rtu, &bytes) {
        Err(FrameError::Checksum { found, right }) => {
            Some((bytes[..bytes.len() - 2].to_vec(), found, right))
        }
        _ => None,
    }
}

/// The request in a damaged frame to `unit`.
fn damaged_for(turn: &Turn, unit: u8) -> Option<Vec<u8>> {
    Some(damaged(turn)?.0.strip_prefix(&[unit])?.to_vec())
}

/// Takes a wrong CRC for the right one if the two pass `test`.
fn excuse(turn: &mut Turn, test: fn(&[u8], &[u8]) -> bool) -> Option<()> {
    let (message, found, right) = damaged(turn)?;
    when(test(&found, &right))?;
    turn.mishear(&[message, right].concat())
}

fn is_frame(bytes: &[u8]) -> bool {
    frame::decode(Mode::Rtu, bytes).is_ok()
}

/// The characters of a frame that is not sound.
fn noise(turn: &Turn) -> Option<Vec<u8>> {
    turn.characters(Mode::Rtu).filter(|bytes| !is_frame(bytes))
}

/// Misses a request if the frame before it was not sound and passes `test`.
fn miss_after(turn: &mut Turn, test: fn(&[u8]) -> bool) -> Option<()> {
    turn.characters(Mode::Rtu).and(turn.request())?;
    let previous = turn.memory().previous.bytes()?;
    when(!previous.is_empty() && !is_frame(&previous) && test(&previous))?;
    turn.keep_silent()
}

/// Cuts what comes into requests by the lengths that their functions give, and knows no silence.
fn count_characters(turn: &mut Turn) -> Option<()> {
    let came = turn.characters(Mode::Rtu)?;
    let mut waiting = std::mem::take(&mut turn.memory().bytes);
    when(!waiting.is_empty() || came.len() == 1)?;
    waiting.extend(came);
    let length = |bytes: &[u8]| match bytes {
        [_, 15 | 16, _, _, _, _, count, ..] => 9 + usize::from(*count),
        _ => 8,
    };
    while waiting.len() >= length(&waiting) {
        waiting.drain(..length(&waiting));
    }
    turn.memory().bytes = waiting;
    turn.keep_silent()
}
