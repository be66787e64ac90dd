//! What every ectoControl device has: the line, the header and the address functions (manual 1).

use crate::host::{Parity, Port};
use crate::modbus::{Exception, Reply, accept_if};

pub const PORT: Port = Port { baud: 19_200, data_bits: 8, parity: Parity::None, stop_bits: 1 };

pub const READ_ADDRESS: u8 = 0x46;
pub const WRITE_ADDRESS: u8 = 0x47;
pub const LAST_ADDRESS: u8 = 0x20;

/// Holding registers 0 to 3.
pub struct Header {
    pub uid: u32,
    pub address: u8,
    pub kind: u8,
    pub channels: u8,
}

impl Header {
    pub fn register(&self, address: u16) -> Option<u16> {
        match address {
            0 => Some((self.uid >> 16) as u16),
            1 => Some(self.uid as u16),
            2 => Some(self.address.into()),
            3 => Some(u16::from_be_bytes([self.kind, self.channels])),
            _ => None,
        }
    }
}

pub fn supports(function: u8, is_sensor: bool) -> bool {
    matches!(function, 3 | 16 | READ_ADDRESS | WRITE_ADDRESS) || (function == 4 && is_sensor)
}

/// A request of function 0x46 or 0x47.
pub enum Addressing {
    Read,
    Write(u8),
}

impl Addressing {
    pub fn parse(function: u8, data: &[u8]) -> Result<Self, Exception> {
        match (function, data) {
            (READ_ADDRESS, []) => Ok(Self::Read),
            (WRITE_ADDRESS, &[address]) => {
                accept_if((1..=LAST_ADDRESS).contains(&address)).map(|()| Self::Write(address))
            }
            _ => Err(Exception::Structure),
        }
    }
}

/// Answers either address function. Unlike any other, they answer a broadcast.
pub fn report_address(reply: &mut Reply<'_>, from: u8, address: u8) {
    reply.send_from(from);
    reply.bytes(&[address]);
}
