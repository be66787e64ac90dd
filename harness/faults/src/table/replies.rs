//! Replies of the wrong form, and replies that do not always come.

use super::terms::*;

pub const FAULTS: &[Fault] = &[
    Fault {
        name: "no-byte-count",
        description: "leaves the byte count out of its reply",
        clause: OfFunction,
        functions: &[1, 2, 3, 4, 17, 23],
        effect: Frame(|turn| turn.edit_reply(|reply| drop(reply.drain(1..2)))),
        ..USUAL
    },
    Fault {
        name: "byte-count-is-quantity",
        description: "sends the quantity as the byte count",
        clause: OfFunction,
        functions: &[1, 2, 3, 4, 23],
        effect: Frame(|turn| {
            let quantity = pdu::reads(&turn.request()?)?.quantity;
            turn.edit_reply(|reply| reply[1] = quantity as u8)
        }),
        ..USUAL
    },
    Fault {
        name: "byte-count-counts-itself",
        description: "sends a byte count that is one too large",
        clause: OfFunction,
        functions: &[1, 2, 3, 4, 17, 23],
        effect: Frame(|turn| turn.edit_reply(|reply| reply[1] += 1)),
        ..USUAL
    },
    Fault {
        name: "spare-byte",
        description: "sends a byte too many when the bits fill their last one",
        clause: OfFunction,
        functions: &[1, 2],
        effect: Frame(|turn| {
            when(pdu::reads(&turn.request()?)?.quantity.is_multiple_of(8))?;
            turn.edit_reply(|reply| {
                reply[1] += 1;
                reply.push(0);
            })
        }),
        ..USUAL
    },
    Fault {
        name: "reads-fewer",
        description: "sends no more than 32 bytes of data, and does not say so",
        clause: OfFunction,
        functions: &[1, 2, 3, 4, 23],
        effect: Frame(|turn| {
            turn.edit_reply(|reply| {
                reply[1] = reply[1].min(32);
                reply.truncate(34);
            })
        }),
        ..USUAL
    },
    Fault {
        name: "echo-address-high-byte",
        description: "echoes the address without its high byte",
        clause: OfFunction,
        functions: &[5, 15],
        effect: Frame(|turn| turn.edit_reply(|reply| reply[1] = 0)),
        ..USUAL
    },
    Fault {
        name: "echo-address-from-1",
        description: "echoes the address plus one",
        clause: OfFunction,
        functions: &[5, 6, 15, 16, 22],
        effect: Frame(|turn| turn.edit_reply(|reply| reply[2] = reply[2].wrapping_add(1))),
        ..USUAL
    },
    Fault {
        name: "echo-value-wrong",
        description: "echoes a value or a quantity low byte first",
        clause: OfFunction,
        functions: &[5, 6, 15, 16, 22],
        effect: Frame(|turn| turn.edit_reply(|reply| reply.swap(3, 4))),
        ..USUAL
    },
    Fault {
        name: "echo-too-short",
        description: "echoes the address alone",
        clause: OfFunction,
        functions: &[5, 6, 15, 16, 22],
        effect: Frame(|turn| turn.edit_reply(|reply| reply.truncate(3))),
        ..USUAL
    },
    Fault {
        name: "echo-whole-request",
        description: "echoes the data of a block write too",
        clause: OfFunction,
        functions: &[15, 16],
        effect: Frame(|turn| {
            let request = turn.accepted()?;
            turn.answer(&request)
        }),
        ..USUAL
    },
    Fault {
        name: "wrong-reply-function",
        description: "replies with the code of the next function",
        clause: Section("AP 4.1"),
        functions: ALL,
        effect: Frame(|turn| turn.edit_reply(|reply| reply[0] += 1)),
        ..USUAL
    },
    Fault {
        name: "trailing-zeros",
        description: "sends three zeros after a good reply",
        clause: Section("SL 2.1"),
        functions: SIZED,
        effect: Frame(|turn| {
            turn.accepted()?;
            turn.wire()?.bytes.extend([0; 3]);
            Some(())
        }),
        ..USUAL
    },
    Fault {
        name: "trailing-zero",
        description: "sends one zero after an exception",
        clause: Section("SL 2.1"),
        effect: Frame(|turn| {
            when(turn.reply()?[0] >= 0x80)?;
            turn.wire()?.bytes.push(0);
            Some(())
        }),
        ..USUAL
    },
    Fault {
        name: "trailing-zero-later",
        description: "sends a zero 10 ms after a reply",
        clause: Section("SL 2.1"),
        functions: SIZED,
        effect: Frame(|turn| {
            turn.accepted()?;
            turn.follow_with(Duration::from_millis(10), vec![0])
        }),
        ..USUAL
    },
    Fault {
        name: "replies-twice",
        description: "sends each reply again after 25 ms",
        clause: Section("SL 2.1"),
        functions: ALL,
        effect: Frame(|turn| {
            turn.accepted()?;
            let again = turn.wire()?.bytes.clone();
            turn.follow_with(Duration::from_millis(25), again)
        }),
        ..USUAL
    },
    Fault {
        name: "leading-byte",
        description: "sends FF before a reply",
        clause: Section("SL 2.5.1.1"),
        functions: ALL,
        effect: Frame(|turn| {
            turn.accepted()?;
            turn.wire()?.bytes.insert(0, 0xFF);
            Some(())
        }),
        ..USUAL
    },
    Fault {
        name: "last-byte-lost",
        description: "does not send the last byte of a reply",
        clause: Section("SL 2.5.1.1"),
        functions: SIZED,
        effect: Frame(|turn| {
            turn.accepted()?;
            turn.wire()?.bytes.pop().map(drop)
        }),
        ..USUAL
    },
    Fault {
        name: "long-reply-cut",
        description: "sends no more than 128 characters",
        clause: Section("SL 2.5.1.1"),
        functions: &[1, 2, 3, 4, 23],
        effect: Frame(|turn| {
            when(turn.reply()?.len() > 128)?;
            turn.wire()?.bytes.truncate(128);
            Some(())
        }),
        ..USUAL
    },
    Fault {
        name: "reply-checksum-wrong",
        description: "sends a wrong checksum",
        clause: Section("SL 2.5.1.2"),
        functions: ALL,
        effect: Frame(|turn| {
            turn.accepted()?;
            spoil_checksum(turn)
        }),
        ..USUAL
    },
    Fault {
        name: "exception-checksum-wrong",
        description: "sends a wrong checksum with an exception",
        clause: Section("SL 2.5.1.2"),
        effect: Frame(|turn| {
            when(turn.reply()?[0] >= 0x80)?;
            spoil_checksum(turn)
        }),
        ..USUAL
    },
    Fault {
        name: "no-reply",
        description: "carries a write out and does not acknowledge it",
        clause: OfFunction,
        functions: WRITES,
        effect: Frame(|turn| {
            turn.accepted()?;
            turn.keep_silent()
        }),
        ..USUAL
    },
    Fault {
        name: "slow-reply",
        description: "replies after 350 ms",
        clause: Section("SL 2.4.1"),
        functions: ALL,
        effect: Frame(|turn| {
            turn.accepted()?;
            turn.wire()?.delay += Duration::from_millis(350);
            Some(())
        }),
        ..USUAL
    },
    Fault {
        name: "sometimes-silent",
        description: "loses every 19th reply",
        clause: Section("SL 2.4.2"),
        effect: Frame(|turn| {
            every(turn, 19)?;
            turn.keep_silent()
        }),
        ..USUAL
    },
    Fault {
        name: "sometimes-damaged",
        description: "sends every 50th reply with a wrong checksum",
        clause: Section("SL 2.5.1.2"),
        effect: Frame(|turn| {
            every(turn, 50)?;
            spoil_checksum(turn)
        }),
        ..USUAL
    },
];

/// Goes on for every `period`th reply.
fn every(turn: &mut Turn, period: usize) -> Option<()> {
    turn.reply()?;
    turn.memory().count += 1;
    when(turn.memory().count.is_multiple_of(period))
}

fn spoil_checksum(turn: &mut Turn) -> Option<()> {
    let (mode, message) = (turn.line().mode, [vec![turn.unit()?], turn.reply()?].concat());
    let mut checksum = modrig_modbus::frame::checksum(mode, &message);
    checksum[0] ^= 0x10;
    turn.transmit(&modrig_modbus::frame::encode_with(mode, &message, &checksum))
}
