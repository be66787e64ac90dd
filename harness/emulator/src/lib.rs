//! An emulated NUCLEO-G071RB that runs an unchanged image and offers the connections of a real rig.
//!
//! A [`Server`] paces one [`Board`] to the wall clock and lets ordinary tools reach it: probe-rs
//! through a debug probe, sigrok-cli through a logic analyzer, and a master through the RS-485 line.
//! A `Board` alone has no I/O and no clock but its own, so a test of it is exact and repeatable.
//!
//! The model is strict. What would fail on the chip fails here, and what is not modelled stops the
//! board with a [`Stop`] that names it.

mod adapter;
mod board;
mod chip;
mod cpu;
mod server;
mod time;
mod uart;
mod wiring;

pub use board::{Board, Notice};
pub use chip::Stop;
pub use server::{Error, Options, Server, Switch, control};
pub use time::{MICROSECOND, MILLISECOND, Picos, SECOND};
pub use uart::{Format, Parity, Received};
pub use wiring::{Levels, Signal};
