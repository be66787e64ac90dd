//! The reports, tested on records made by hand.

mod json;
mod junit;
mod records;
mod terminal;
