//! Measurements of signals whose true shape is known, because the tests draw them.

mod capture;
mod draw;
mod exchange;
mod pwm;
mod ramp;
mod uart;
