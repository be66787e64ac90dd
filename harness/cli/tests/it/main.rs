//! The `modrig` command, run as its users run it.

mod bad_specs;
mod docs;
mod interop;
mod lines;
mod odd_maps;
mod programs;
mod pulses;
mod putting_back;
mod simulated;
mod stalls;
mod support;
mod tools;
mod usage;
