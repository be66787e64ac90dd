//! From the peripherals through the ports to the wires of the board, and back.

use super::{Chip, gpio::Mode, map::Function};
use crate::{
    time::Picos,
    wiring::{BUTTON, Levels, Pin, Signal},
};

impl Chip {
    /// The level that the chip drives on a pin.
    fn driven(&self, pin: Pin) -> Option<bool> {
        let port = &self.gpio[pin.port];
        let level = match port.mode(pin.number) {
            Mode::Output(level) => level,
            Mode::Alternate(Some(Function::Channel { timer, channel })) => {
                self.timers[timer].output(channel)?
            }
            Mode::Alternate(Some(Function::Tx)) => self.usart.tx()?,
            Mode::Alternate(Some(Function::De)) => self.usart.de()?,
            _ => return None,
        };
        (!(level && port.open_drain(pin.number))).then_some(level)
    }

    /// The level that the rest of the board gives a pin. Its resistors outweigh the chip's own.
    fn outside(&self, pin: Pin) -> Option<bool> {
        if pin == Signal::RX.pin() {
            Some(self.level(Signal::DE.pin()) || self.adapter.level())
        } else if pin == BUTTON {
            Some(!self.button_held)
        } else if pin == Signal::TX.pin() {
            Some(true)
        } else {
            Signal::all().any(|signal| signal.pin() == pin).then_some(false)
        }
    }

    fn level(&self, pin: Pin) -> bool {
        let pulled = || self.outside(pin).or(self.gpio[pin.port].pull(pin.number));
        self.driven(pin).or_else(pulled).unwrap_or(false)
    }

    /// What the chip reads on a pin.
    fn input(&self, pin: Pin) -> bool {
        self.gpio[pin.port].mode(pin.number) != Mode::Analog && self.level(pin)
    }

    pub(super) fn input_register(&self, port: usize) -> u32 {
        (0..16).map(|number| u32::from(self.input(Pin { port, number })) << number).sum()
    }

    pub(super) fn exti_levels(&self) -> u32 {
        self.exti.watched().map(|pin| u32::from(self.input(pin)) << pin.number).sum()
    }

    /// Passes the present levels to all that listen.
    pub(super) fn settle_pins(&mut self, at: Picos) {
        let rx = Signal::RX.pin();
        let connected = self.gpio[rx.port].mode(rx.number) == Mode::Alternate(Some(Function::Rx));
        self.usart.listen(at, !connected || self.level(rx));
        let driving = self.level(Signal::DE.pin());
        self.adapter.listen(at, driving.then(|| self.level(Signal::TX.pin())));
        self.exti.sense(self.exti_levels());

        if self.trace.is_some() {
            let levels = self.signals();
            if levels != std::mem::replace(&mut self.levels, levels) {
                self.trace.iter_mut().for_each(|trace| trace.push((at, levels)));
            }
        }
    }

    pub fn signals(&self) -> Levels {
        Signal::all().fold(Levels::default(), |levels, signal| {
            levels.with(signal, self.powered && self.level(signal.pin()))
        })
    }
}
