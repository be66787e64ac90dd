//! The registers that are kept in flash, in version 1 of their arrangement: the words named here,
//! then each slot's registers.

use super::edition::{Edition, Words};
use crate::host::{Flash, Parity, Port};
use crate::storage::{Format, Store};

/// HR0.
pub const UNIT: usize = 0;
/// HR1.
pub const PORT: usize = 1;
/// HR10 to HR13.
pub const RAMPS: usize = 2;
/// HR14.
pub const FREQUENCY: usize = 6;
/// HR4.
pub const TRIM: usize = 7;
/// HR92.
pub const SAVES: usize = 8;
/// Where the slots start.
pub const SLOTS: usize = 9;

/// The words up to [`FREQUENCY`] as the button leaves them (DDL04R manual 2.3). The rest start as 0.
const DEFAULTS: [u16; 7] = [1, 0, 1, 1, 1, 1, 100];

pub struct Settings<E: Edition> {
    words: E::Saved,
    store: Store,
    unsaved: bool,
}

impl<E: Edition> Settings<E> {
    pub fn new() -> Self {
        let store = Store::new(Format { name: E::NAME, version: 1 });
        Self { words: E::Saved::ZERO, store, unsaved: false }
    }

    pub fn load(&mut self, flash: &mut impl Flash) {
        if !self.store.load(flash, self.words.as_mut()) {
            self.reset();
            self.unsaved = false;
        }
    }

    pub fn reset(&mut self) {
        for (index, value) in DEFAULTS.into_iter().enumerate() {
            self.set(index, value);
        }
    }

    /// A failure leaves the count as it was, which is all that a master can be told after the
    /// reply has gone, and the next hourly save tries again.
    pub fn save(&mut self, flash: &mut impl Flash) {
        let count = self.get(SAVES);
        self.set(SAVES, count.wrapping_add(1));
        match self.store.save(flash, self.words.as_ref()) {
            Ok(()) => self.unsaved = false,
            Err(_) => self.words.as_mut()[SAVES] = count,
        }
    }

    pub fn is_unsaved(&self) -> bool {
        self.unsaved
    }

    pub fn get(&self, index: usize) -> u16 {
        self.words.as_ref()[index]
    }

    /// Says whether that changed anything.
    pub fn set(&mut self, index: usize, value: u16) -> bool {
        let changed = core::mem::replace(&mut self.words.as_mut()[index], value) != value;
        self.unsaved |= changed;
        changed
    }

    pub fn slot(&self, slot: usize) -> &[u16] {
        &self.words.as_ref()[SLOTS + slot * E::SLOT_WORDS..][..E::SLOT_WORDS]
    }

    pub fn port(&self) -> Port {
        port(self.get(PORT)).unwrap_or(FACTORY_PORT)
    }
}

const FACTORY_PORT: Port = Port { baud: 9600, data_bits: 8, parity: Parity::None, stop_bits: 2 };

/// The meaning of a value of HR1, if it has one (DDL04R manual 2.2).
pub fn port(word: u16) -> Option<Port> {
    let [options, speed] = word.to_be_bytes();
    let parity = *[Parity::None, Parity::Even, Parity::Odd].get(usize::from(options >> 1))?;
    let baud = *[9600, 19_200, 38_400, 57_600, 115_200].get(usize::from(speed))?;
    Some(Port { baud, parity, stop_bits: 2 - (options & 1), ..FACTORY_PORT })
}
