//! modrig against Modbus software that others wrote.

mod clients;
mod findings;
mod servers;
