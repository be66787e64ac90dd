//! Timing, speed, character format and driver enable.

use super::terms::*;
use modrig_sim::{Release, host::Parity};

pub const FAULTS: &[Fault] = &[
    Fault {
        name: "driver-off-early",
        description: "drops driver enable in the middle of the last character",
        clause: Section("SL 2.5.1.1"),
        functions: ALL,
        sight: Sight::Line,
        effect: Frame(|turn| release(turn, Release::Early, 0.5)),
    },
    Fault {
        name: "driver-off-in-stop-bit",
        description: "drops driver enable before the last stop bit",
        clause: Section("SL 2.5.1.1"),
        functions: ALL,
        sight: Sight::Line,
        effect: Frame(|turn| release(turn, Release::Early, 0.09)),
    },
    Fault {
        name: "driver-off-late",
        description: "still drives the bus when the next request starts",
        clause: Section("SL 2.5.1.1"),
        functions: ALL,
        sight: Sight::Line,
        effect: Frame(|turn| release(turn, Release::Late, 6.0)),
    },
    Fault {
        name: "driver-off-very-late",
        description: "holds driver enable for 20 characters after a reply",
        clause: Section("SL 2.5.1.1"),
        sight: Sight::Line,
        effect: Frame(|turn| release(turn, Release::Late, 20.0)),
        ..USUAL
    },
    Fault {
        name: "replies-too-soon",
        description: "replies 3 characters after the request",
        clause: Section("SL 2.5.1.1"),
        sight: Sight::Line,
        effect: Silence(|line| line.characters(3.0)),
        ..USUAL
    },
    Fault {
        name: "frame-gap-scaled",
        description: "counts 3.5 characters above 19200 baud too, in place of 1.75 ms",
        clause: Section("SL 2.5.1.1"),
        sight: Sight::FastLine,
        effect: Silence(|line| line.characters(3.5)),
        ..USUAL
    },
    Fault {
        name: "frame-gap-too-long",
        description: "needs 10 characters of silence to end a frame",
        clause: Section("SL 2.5.1.1"),
        sight: Sight::Line,
        effect: Frame(|turn| {
            turn.characters(Mode::Rtu)?;
            when(turn.pause()? < turn.line().characters(10.0))?;
            turn.keep_silent()
        }),
        ..USUAL
    },
    Fault {
        name: "character-gap-ignored",
        description: "takes a frame with a gap of over 1.5 characters",
        clause: Section("SL 2.5.1.1"),
        sight: Sight::Line,
        effect: Frame(|turn| {
            when(longest_gap(turn)? > 1.5)?;
            turn.take_for(&turn.request()?)
        }),
        ..USUAL
    },
    Fault {
        name: "character-gap-too-strict",
        description: "drops a frame with a gap of half a character",
        clause: Section("SL 2.5.1.1"),
        sight: Sight::Line,
        effect: Frame(|turn| {
            when(longest_gap(turn)? > 0.5)?;
            turn.keep_silent()
        }),
        ..USUAL
    },
    Fault {
        name: "gap-in-reply",
        description: "pauses for 2 characters inside a reply",
        clause: Section("SL 2.5.1.1"),
        functions: ALL,
        sight: Sight::Line,
        effect: Frame(|turn| pause_in_reply(turn, turn.line().characters(2.0))),
    },
    Fault {
        name: "reply-in-two-parts",
        description: "pauses for 300 ms inside a reply",
        clause: Section("SL 2.5.1.1"),
        functions: &[3, 16],
        effect: Frame(|turn| pause_in_reply(turn, Duration::from_millis(300))),
        ..USUAL
    },
    Fault {
        name: "sends-too-fast",
        description: "sends 1.5% too fast",
        clause: Section("SL 3.2"),
        sight: Sight::Line,
        effect: Frame(|turn| {
            turn.wire().map(|reply| reply.port.baud += reply.port.baud * 15 / 1000)
        }),
        ..USUAL
    },
    Fault {
        name: "sends-too-slowly",
        description: "sends 1.5% too slowly",
        clause: Section("SL 3.2"),
        sight: Sight::Line,
        effect: Frame(|turn| {
            turn.wire().map(|reply| reply.port.baud -= reply.port.baud * 15 / 1000)
        }),
        ..USUAL
    },
    Fault {
        name: "receiver-intolerant",
        description: "misses a request that is 2% too fast",
        clause: Section("SL 3.2"),
        sight: Sight::Line,
        effect: Frame(|turn| {
            when(longest_gap(turn)? < -0.015)?;
            turn.keep_silent()
        }),
        ..USUAL
    },
    Fault {
        name: "ten-bit-characters",
        description: "sends one stop bit and no parity",
        clause: Section("SL 2.5.1"),
        sight: Sight::Line,
        effect: Frame(|turn| {
            turn.wire().map(|reply| (reply.port.parity, reply.port.stop_bits) = (Parity::None, 1))
        }),
        ..USUAL
    },
    Fault {
        name: "sends-odd-parity",
        description: "sends odd parity for even",
        clause: Section("SL 2.5.1"),
        sight: Sight::Parity,
        effect: Frame(|turn| {
            when(turn.line().format.parity == modrig_modbus::Parity::Even)?;
            turn.wire().map(|reply| reply.port.parity = Parity::Odd)
        }),
        ..USUAL
    },
];

fn release(turn: &mut Turn, how: fn(Duration) -> Release, characters: f64) -> Option<()> {
    let time = turn.line().characters(characters);
    turn.wire().map(|reply| reply.release = how(time))
}

/// Breaks the reply with a silence before its checksum.
fn pause_in_reply(turn: &mut Turn, pause: Duration) -> Option<()> {
    turn.characters(Mode::Rtu)?;
    let bytes = &mut turn.wire()?.bytes;
    let rest = bytes.split_off(bytes.len() - 2);
    turn.follow_with(pause, rest)
}

/// The longest silence inside a request, in characters.
fn longest_gap(turn: &Turn) -> Option<f64> {
    turn.characters(Mode::Rtu).and(turn.request())?;
    Some(turn.heard.spacings().max()?.div_duration_f64(turn.line().characters(1.0)) - 1.0)
}
