//! The `modrig` command, run as its users run it.

mod bad_specs;
mod putting_back;
mod simulated;
mod support;
mod usage;
