//! Reference Modbus devices, written from their manuals.
//!
//! A device is a [`Firmware`]: a state machine with no clock, heap or I/O of its own. Its host,
//! the simulated rig or the board crate, feeds it characters and the time and lends it a [`Board`].

#![cfg_attr(not(test), no_std)]

pub mod calendar;
pub mod host;
pub mod modbus;
pub mod razumdom;
pub mod storage;
#[cfg(test)]
mod testing;

pub use host::{Board, Firmware, Visitor};

/// Shows `visitor` every reference device.
pub fn visit_devices(visitor: &mut impl Visitor) {
    visitor.visit::<razumdom::Ddl04r>();
    visitor.visit::<razumdom::Razumdom128>();
}
