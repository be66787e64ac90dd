//! Mistakes that only one value, one address or one way of writing brings out.

use super::terms::*;

pub const FAULTS: &[Fault] = &[
    Fault {
        name: "broadcast-only-clears",
        description: "does not switch a coil on by broadcast",
        clause: Section("SL 2.1"),
        functions: &[5],
        effect: Frame(|turn| {
            when(turn.broadcast()?.ends_with(&[0xFF, 0]))?;
            turn.keep_silent()
        }),
        ..USUAL
    },
    Fault {
        name: "broadcast-exception-read-only",
        description: "sends an exception to a broadcast to a read-only register",
        clause: Section("SL 2.1"),
        functions: &[6, 16],
        effect: Frame(|turn| {
            let request = turn.broadcast()?;
            refused_value(turn, &request, 2)?;
            turn.refuse(2)
        }),
        ..USUAL
    },
    Fault {
        name: "broadcast-writes-read-only",
        description: "lets a broadcast write a read-only register",
        clause: Section("register map"),
        effect: Frame(|turn| {
            keep(turn, |turn| {
                let request = turn.broadcast()?;
                refused_value(turn, &request, 2)
            })
        }),
        ..USUAL
    },
    Fault {
        name: "broadcast-skips-range",
        description: "does not check the range of a value in a broadcast of function 16",
        clause: Section("register map"),
        effect: Frame(|turn| {
            keep(turn, |turn| {
                let request = turn.broadcast().filter(|it| it[0] == 16)?;
                refused_value(turn, &request, 3)
            })
        }),
        ..USUAL
    },
    Fault {
        name: "range-first-only",
        description: "checks the range of only the first value of a block",
        clause: Section("register map"),
        effect: Frame(|turn| keep(turn, |turn| overlook(turn, 3, 1))),
        ..USUAL
    },
    Fault {
        name: "range-error-overwritten",
        description: "forgets a value out of range if the next in the block is valid",
        clause: Section("register map"),
        effect: Frame(|turn| keep(turn, |turn| overlook(turn, 3, 0))),
        ..USUAL
    },
    Fault {
        name: "access-first-only",
        description: "checks only the first register of a block for being read-only",
        clause: Section("register map"),
        effect: Frame(|turn| keep(turn, |turn| overlook(turn, 2, 1))),
        ..USUAL
    },
    Fault {
        name: "range-ignores-top-bit",
        description: "drops the top bit of a value before it checks the range",
        clause: Section("register map"),
        functions: &[6, 16],
        effect: Frame(|turn| {
            let request = turn.refused(3)?;
            let value = only_value(&request).filter(|value| *value >= 0x8000)?;
            let mended = pdu::write(request[0], extent(&request)?.address, &[value & 0x7FFF]);
            when(turn.ask(&mended)?[0] == request[0])?;
            turn.pretend(&request)
        }),
        ..USUAL
    },
    Fault {
        name: "loses-8000",
        description: "takes 8000 hex for no value, and does not store it",
        clause: OfFunction,
        functions: &[6, 16],
        effect: Frame(|turn| {
            when(only_value(&turn.request()?)? == 0x8000)?;
            turn.distort_write(|old, new| *new = old.to_vec())
        }),
        ..USUAL
    },
    Fault {
        name: "swallows-xoff",
        description: "takes the value 1113 hex for flow control",
        clause: OfFunction,
        functions: &[6, 16],
        effect: Frame(|turn| {
            when(only_value(&turn.request()?)? == 0x1113)?;
            turn.keep_silent()
        }),
        ..USUAL
    },
    Fault {
        name: "one-write-spills",
        description: "also clears address 8 when address 7 is written",
        clause: OfFunction,
        functions: &[6],
        effect: Frame(|turn| {
            when(pdu::writes(&turn.request()?)?.address == 7)?;
            turn.distort_write(|_, new| new.push(0))
        }),
        ..USUAL
    },
    Fault {
        name: "read-clears",
        description: "clears register 3 when it is read alone",
        clause: OfFunction,
        functions: &[3],
        effect: Frame(|turn| {
            let read =
                pdu::reads(&turn.accepted()?).filter(|it| (it.address, it.quantity) == (3, 1))?;
            turn.store(read, &[0])
        }),
        ..USUAL
    },
    Fault {
        name: "reads-64-badly",
        description: "gets the last value wrong in a read of exactly 64",
        clause: OfFunction,
        functions: &[1, 3],
        effect: Frame(|turn| {
            turn.distort_read(|values| {
                if values.len() == 64 {
                    values[63] ^= 1;
                }
            })
        }),
        ..USUAL
    },
    Fault {
        name: "ignores-repeated-write",
        description: "takes a write that is like the frame before for an echo",
        clause: OfFunction,
        functions: &[5, 6, 15, 16],
        effect: Frame(|turn| {
            turn.request()?;
            when(turn.heard.bytes() == turn.memory().previous.bytes())?;
            turn.keep_silent()
        }),
        ..USUAL
    },
];

/// The value in a well-formed write of one register.
fn only_value(request: &[u8]) -> Option<u16> {
    let [value] = values(request)?[..] else { return None };
    let register = pdu::writes(request).filter(|extent| !extent.table.is_bits())?;
    (request == pdu::write(request[0], register.address, &[value])).then_some(value)
}

/// The address and value in a write to one register that the device has, and refuses with `code`.
fn refused_value(turn: &mut Turn, request: &[u8], code: u8) -> Option<(u16, u16)> {
    let (register, value) = (pdu::writes(request)?, only_value(request)?);
    when(turn.has(register, 0) && turn.ask(request)? == [request[0] | 0x80, code])?;
    Some((register.address, value))
}

/// Acknowledges a write of two registers, of which the device refuses the one at `index`.
fn overlook(turn: &mut Turn, code: u8, index: u16) -> Option<(u16, u16)> {
    let request = turn.refused(code).filter(|request| request[0] == 16)?;
    let (block, values) = (pdu::writes(&request)?, values(&request)?);
    when(values.len() == 2 && request == pdu::write(16, block.address, &values))?;
    turn.load(block)?;
    let alone = pdu::write(16, block.address + index, &[values[usize::from(index)]]);
    let kept = refused_value(turn, &alone, code)?;
    turn.pretend(&request).map(|()| kept)
}

/// Shows reads the address and value that `slips` lets through, until the next write.
fn keep(turn: &mut Turn, slips: fn(&mut Turn) -> Option<(u16, u16)>) -> Option<()> {
    let (_, request) = turn.message()?;
    if pdu::writes(&request).is_some() {
        let kept = slips(turn).map(|(address, value)| pdu::write(6, address, &[value]));
        turn.memory().bytes = kept.unwrap_or_default();
        return None;
    }
    let kept = turn.memory().bytes.clone();
    when(pdu::reads(&request)? == extent(&kept)?)?;
    let kept = values(&kept)?;
    turn.distort_read(|values| *values = kept)
}
