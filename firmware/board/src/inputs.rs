//! The block of RAM in which a rig sets the device's inputs, through the probe.
//!
//! Start-up does not clear it, so the values outlive a reset. `docs/board.md` has the layout.

use core::sync::atomic::{AtomicI32, AtomicU32, Ordering::Relaxed};
use modrig_firmware::host::{Input, MAX_INPUTS};

/// Marks the block as written by a rig, and names this layout: `MRI1`.
const MAGIC: u32 = 0x4D52_4931;
const SET: u32 = 1;

#[repr(C)]
struct Block {
    magic: AtomicU32,
    _reserved: u32,
    slots: [Slot; MAX_INPUTS],
}

#[repr(C)]
struct Slot {
    flag: AtomicU32,
    value: AtomicI32,
}

// The section is never loaded, so these zeros go nowhere. Any bit pattern is a valid block.
#[unsafe(no_mangle)]
#[unsafe(link_section = ".rig_inputs")]
static MODRIG_INPUTS: Block = Block {
    magic: AtomicU32::new(0),
    _reserved: 0,
    slots: [const { Slot { flag: AtomicU32::new(0), value: AtomicI32::new(0) } }; MAX_INPUTS],
};

/// The value that the rig has given input `index`, if any.
pub fn get(index: usize) -> Option<i32> {
    // Without this the optimiser may conclude that nothing ever writes the block.
    let block = core::hint::black_box(&MODRIG_INPUTS);
    let slot = block.slots.get(index)?;
    let set = block.magic.load(Relaxed) == MAGIC && slot.flag.load(Relaxed) == SET;
    set.then(|| slot.value.load(Relaxed))
}

/// The size of what [`names`] returns.
pub const fn names_size(inputs: &[Input]) -> usize {
    match inputs {
        [] => 1,
        _ => {
            let (mut size, mut index) = (0, 0);
            while index < inputs.len() {
                size += inputs[index].name.len() + 1;
                index += 1;
            }
            size
        }
    }
}

/// The names of `inputs`, with spaces between them and a NUL at the end.
pub const fn names<const SIZE: usize>(inputs: &[Input]) -> [u8; SIZE] {
    assert!(inputs.len() <= MAX_INPUTS);
    let mut text = [b' '; SIZE];
    let (mut at, mut index) = (0, 0);
    while index < inputs.len() {
        let name = inputs[index].name.as_bytes();
        text.split_at_mut(at).1.split_at_mut(name.len()).0.copy_from_slice(name);
        at += name.len() + 1;
        index += 1;
    }
    text[SIZE - 1] = 0;
    text
}
