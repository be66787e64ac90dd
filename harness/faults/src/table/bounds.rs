//! Quantities, and the edges of the map.

use super::terms::*;

pub const FAULTS: &[Fault] = &[
    Fault {
        name: "limit-too-low",
        description: "refuses the greatest quantity",
        clause: OfFunction,
        functions: BLOCKS,
        effect: Frame(|turn| {
            let request = turn.request()?;
            when(extent(&request)?.quantity == limit(request[0]))?;
            turn.refuse(3)
        }),
        ..USUAL
    },
    Fault {
        name: "limit-too-high",
        description: "takes one more than the greatest quantity",
        clause: OfFunction,
        functions: &[1, 2, 3, 4, 15],
        effect: Frame(|turn| {
            let request = turn.refused(3)?;
            let extent =
                extent(&request).filter(|extent| extent.quantity == limit(request[0]) + 1)?;
            when(turn.has(extent, 0) && turn.has(extent, limit(request[0]).into()))?;
            turn.pretend(&request)
        }),
        ..USUAL
    },
    Fault {
        name: "small-buffer",
        description: "drops a frame of more than 128 characters",
        clause: OfFunction,
        functions: &[15, 16, 23],
        effect: Frame(|turn| {
            turn.request()?;
            when(turn.heard.0.len() > 128)?;
            turn.keep_silent()
        }),
        ..USUAL
    },
    Fault {
        name: "quantity-0-accepted",
        description: "takes a quantity of 0",
        clause: OfFunction,
        functions: BLOCKS,
        effect: Frame(|turn| {
            let request = turn.refused(3)?;
            when(
                extent(&request)?.quantity == 0
                    && values(&request).is_none_or(|all| all.is_empty()),
            )?;
            turn.pretend(&request)
        }),
        ..USUAL
    },
    Fault {
        name: "quantity-is-a-byte",
        description: "ignores the high byte of the quantity",
        clause: OfFunction,
        functions: &[1, 2, 3, 4, 15, 16, 23],
        effect: Frame(|turn| {
            let request = turn.request()?;
            let quantity = pdu::word(&request, 3).filter(|quantity| *quantity > 255)?;
            turn.take_for(&with_word(&request, 3, quantity & 0xFF)?)
        }),
        ..USUAL
    },
    Fault {
        name: "first-address-only",
        description: "checks only the first address",
        clause: Section("AP 7"),
        functions: BLOCKS,
        effect: Frame(|turn| overlook(turn, |turn, extent, _| turn.has(extent, 0))),
        ..USUAL
    },
    Fault {
        name: "last-address-only",
        description: "checks only the last address",
        clause: Section("AP 7"),
        functions: BLOCKS,
        effect: Frame(|turn| overlook(turn, |turn, extent, last| turn.has(extent, last))),
        ..USUAL
    },
    Fault {
        name: "both-ends-only",
        description: "misses a hole between the first address and the last",
        clause: Section("AP 7"),
        functions: BLOCKS,
        effect: Frame(|turn| {
            overlook(turn, |turn, extent, last| turn.has(extent, 0) && turn.has(extent, last))
        }),
        ..USUAL
    },
    Fault {
        name: "one-past-the-end",
        description: "takes the address after the last",
        clause: Section("AP 7"),
        functions: ACCESSES,
        effect: Frame(|turn| {
            overlook(turn, |turn, extent, last| {
                !turn.has(extent, last) && turn.has(extent, last - 1)
            })
        }),
        ..USUAL
    },
    Fault {
        name: "one-before-the-start",
        description: "takes the address before the first",
        clause: Section("AP 7"),
        functions: ACCESSES,
        effect: Frame(|turn| {
            overlook(turn, |turn, extent, _| !turn.has(extent, 0) && turn.has(extent, 1))
        }),
        ..USUAL
    },
    Fault {
        name: "last-address-refused",
        description: "refuses the last address of the map",
        clause: Section("register map"),
        functions: &[1, 2, 3, 4, 5, 6, 15, 16],
        effect: Frame(|turn| {
            let extent = extent(&turn.request()?)?;
            let after = i32::from(extent.quantity);
            when(turn.load(extent).is_some() && !turn.has(extent, after))?;
            turn.refuse(2)
        }),
        ..USUAL
    },
    Fault {
        name: "block-to-the-end-refused",
        description: "refuses a block that ends at the last address",
        clause: OfFunction,
        functions: BLOCKS,
        effect: Frame(|turn| {
            let extent = extent(&turn.request()?).filter(|extent| extent.quantity > 1)?;
            when(turn.load(extent).is_some() && !turn.has(extent, extent.quantity.into()))?;
            turn.refuse(2)
        }),
        ..USUAL
    },
    Fault {
        name: "end-wraps",
        description: "adds the address and the quantity in 16 bits",
        clause: Section("AP 7"),
        functions: BLOCKS,
        effect: Frame(|turn| overlook(turn, |_, extent, _| extent.end() > 0x10000)),
        ..USUAL
    },
    Fault {
        name: "address-is-15-bits",
        description: "ignores the top bit of the address",
        clause: Section("AP 7"),
        functions: ACCESSES,
        effect: Frame(|turn| mask_address(turn, 0x7FFF)),
        ..USUAL
    },
    Fault {
        name: "address-is-a-byte",
        description: "ignores the high byte of an address outside the map",
        clause: Section("AP 7"),
        functions: ACCESSES,
        effect: Frame(|turn| mask_address(turn, 0x00FF)),
        ..USUAL
    },
    Fault {
        name: "no-address-check",
        description: "takes any address",
        clause: Section("AP 7"),
        functions: ACCESSES,
        effect: Frame(|turn| overlook(turn, |_, _, _| true)),
        ..USUAL
    },
];

/// The greatest quantity of a function (AP 6), and for function 23 of its write.
fn limit(function: u8) -> u16 {
    match function {
        1 | 2 => 2000,
        15 => 1968,
        16 => 123,
        23 => 121,
        _ => 125,
    }
}

/// Accepts a request that the device refused for its address, if `test` of its extent holds.
fn overlook(turn: &mut Turn, test: fn(&mut Turn, Extent, i32) -> bool) -> Option<()> {
    let request = turn.refused(2)?;
    let extent = extent(&request)?;
    let last = i32::from(extent.quantity) - 1;
    when(turn.load(extent).is_none() && test(turn, extent, last))?;
    turn.pretend(&request)
}

/// Carries out a request at the address that `mask` leaves of its own.
fn mask_address(turn: &mut Turn, mask: u16) -> Option<()> {
    let request = turn.refused(2)?;
    let masked = with_word(&request, 1, pdu::word(&request, 1)? & mask)?;
    when(turn.ask(&masked)?[0] == request[0])?;
    turn.pretend(&request)
}
