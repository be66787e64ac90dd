//! The Modbus serial server that every device is built on.
//!
//! A device keeps a [`Server`], hands it every character, and polls it with something that
//! implements [`Device`]. The server does the framing, the timing and the checks on a request's
//! structure; the device sees a parsed [`Request`] and fills in a [`Reply`]. A device that needs the
//! board or the time to answer lends them to a short-lived struct that implements [`Device`].
//!
//! A broadcast is carried out in silence, and a broadcast read is dropped. When polling comes so
//! late that the master has started another frame, the earlier requests are still carried out in
//! order, but their replies are withheld: they would collide, or pass for the later one's.

mod ascii;
mod inbox;
mod reply;
mod request;
mod rtu;
mod server;
#[cfg(test)]
mod tests;
mod timing;

pub use reply::Reply;
pub use request::{Bits, Operation, Request, Span, Words};
pub use server::Server;

/// The address that reaches every device.
pub const BROADCAST: u8 = 0;

/// Bytes of address and PDU in the longest frame.
const MAX_MESSAGE: usize = 254;

/// The framing on the line.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mode {
    /// Binary, delimited by silence.
    Rtu,
    /// Hexadecimal text from `:` to CR LF.
    Ascii,
}

/// Why a request is refused.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Exception {
    /// The device has no such function.
    Function,
    /// Part of the range is outside the map.
    Address,
    /// A wrong quantity, byte count or length.
    Structure,
    /// A value that the coil or register does not take.
    Value,
    /// Any other code, sent as it is.
    Code(u8),
}

impl Exception {
    /// The standard's "server device failure".
    pub const FAILURE: Self = Self::Code(4);
}

/// Refuses a value unless it is `good`.
pub fn accept_if(good: bool) -> Result<(), Exception> {
    if good { Ok(()) } else { Err(Exception::Value) }
}

/// What a device adds to the server.
pub trait Device {
    /// Whether `unit` is an address of this device. Never asked about [`BROADCAST`].
    fn listens_to(&self, unit: u8) -> bool;

    /// Tells of every sound frame on the line, whichever `unit` it is for.
    fn overhear(&mut self, _unit: u8) {}

    /// Whether the device has `function`; if not, [`Device::serve`] never sees it.
    fn supports(&self, function: u8) -> bool;

    /// Carries out a request. The server itself composes the reply to a write.
    fn serve(&mut self, request: Request<'_>, reply: &mut Reply<'_>) -> Result<(), Exception>;

    /// The code on the wire; the standard's unless the device has its own.
    fn exception_code(&self, exception: Exception) -> u8 {
        match exception {
            Exception::Function => 1,
            Exception::Address => 2,
            Exception::Structure | Exception::Value => 3,
            Exception::Code(code) => code,
        }
    }
}
