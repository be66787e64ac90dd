//! Reference Modbus devices, written from their manuals.
//!
//! A device is a [`Firmware`]: a state machine with no clock, heap or I/O of its own. Its host,
//! the simulated rig or the board crate, feeds it characters and the time and lends it a [`Board`].

#![cfg_attr(not(test), no_std)]

pub mod calendar;
pub mod host;
pub mod storage;

pub use host::{Board, Firmware};
