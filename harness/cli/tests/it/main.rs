//! The `modrig` command, run as its users run it.

mod bad_specs;
mod docs;
mod bench_faults;
mod device_faults;
mod hostile;
mod injection;
mod doctor;
mod init;
mod interop;
mod lines;
mod odd_maps;
mod programs;
mod pulses;
mod pty;
mod putting_back;
mod safety;
mod shared_bus;
mod remote;
mod simulated;
mod stalls;
mod support;
mod tools;
mod usage;
