//! The emulated board from the outside. Addresses and bits come from RM0444, not from the model.

mod core;
mod flash;
mod image;
mod peripherals;
mod server;
mod support;
