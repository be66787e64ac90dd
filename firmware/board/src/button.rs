//! The blue button on PC13. Either edge wakes the core.

use core::sync::atomic::{AtomicBool, Ordering::Relaxed};
use embassy_stm32::{
    Peri,
    gpio::{Input, Pull},
    interrupt,
    interrupt::InterruptExt,
    pac::EXTI,
    peripherals::PC13,
};

const LINE: usize = 13;
const PORT_C: u8 = 2;

static MOVED: AtomicBool = AtomicBool::new(false);

/// The button.
pub struct Button(Input<'static>);

impl Button {
    pub(crate) fn new(pin: Peri<'static, PC13>) -> Self {
        let pin = Input::new(pin, Pull::Up);
        EXTI.exticr(LINE / 4).modify(|w| w.set_exti(LINE % 4, PORT_C));
        for register in [EXTI.rtsr(0), EXTI.ftsr(0), EXTI.imr(0)] {
            register.modify(|w| w.set_line(LINE, true));
        }
        // SAFETY: the handler shares only an atomic with other code.
        unsafe { interrupt::EXTI4_15.enable() };
        Self(pin)
    }

    /// Whether it is held down.
    pub fn held(&self) -> bool {
        self.0.is_low()
    }

    /// Whether it has been pressed or released since [`Self::forget`].
    pub(crate) fn moved(&self) -> bool {
        MOVED.load(Relaxed)
    }

    pub(crate) fn forget(&mut self) {
        MOVED.store(false, Relaxed);
    }
}

#[interrupt]
fn EXTI4_15() {
    EXTI.rpr(0).write(|w| w.set_line(LINE, true));
    EXTI.fpr(0).write(|w| w.set_line(LINE, true));
    MOVED.store(true, Relaxed);
}
