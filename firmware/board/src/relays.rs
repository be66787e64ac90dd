//! Ten on/off outputs on PC0 to PC9, high when closed.

use embassy_stm32::{
    Peri,
    gpio::{AnyPin, Level, Output, Speed},
    pac::{GPIOC, gpio::regs::Bsrr},
};
use modrig_firmware::host::RELAYS;

/// The relay outputs.
pub struct Relays {
    _pins: [Output<'static>; RELAYS],
}

impl Relays {
    pub(crate) fn new(pc0_to_pc9: [Peri<'static, AnyPin>; RELAYS]) -> Self {
        Self { _pins: pc0_to_pc9.map(|pin| Output::new(pin, Level::Low, Speed::Low)) }
    }

    /// Switches all outputs at the same moment; bit 0 is `relay1`.
    pub fn set(&mut self, closed: u16) {
        const ALL: u32 = (1 << RELAYS) - 1;
        let closed = u32::from(closed);
        GPIOC.bsrr().write_value(Bsrr((!closed & ALL) << 16 | closed & ALL));
    }
}
