//! A reply, composed in place in the server's transmit buffer.

use super::{BROADCAST, Exception, Span};

/// The reply to one request. Its address and function code are already in place.
pub struct Reply<'a> {
    buffer: &'a mut [u8],
    length: usize,
    silent: bool,
}

impl<'a> Reply<'a> {
    pub(super) fn new(buffer: &'a mut [u8], unit: u8, function: u8) -> Self {
        buffer[..2].copy_from_slice(&[unit, function]);
        Self { buffer, length: 2, silent: unit == BROADCAST }
    }

    /// Answers a read of registers with the value at each address.
    pub fn registers(
        &mut self,
        span: Span,
        mut read: impl FnMut(u16) -> Result<u16, Exception>,
    ) -> Result<(), Exception> {
        self.bytes(&[(2 * span.count) as u8]);
        for address in span.addresses() {
            for byte in read(address)?.to_be_bytes() {
                self.push(byte);
            }
        }
        Ok(())
    }

    /// Answers a read of coils or discrete inputs with the value at each address.
    pub fn bits(
        &mut self,
        span: Span,
        mut read: impl FnMut(u16) -> Result<bool, Exception>,
    ) -> Result<(), Exception> {
        self.push(span.count.div_ceil(8) as u8);
        for (index, address) in span.addresses().enumerate() {
            if index % 8 == 0 {
                self.push(0);
            }
            self.buffer[self.length - 1] |= u8::from(read(address)?) << (index % 8);
        }
        Ok(())
    }

    /// Appends raw bytes, for functions that the server does not know. A PDU has room for 252.
    pub fn bytes(&mut self, bytes: &[u8]) {
        bytes.iter().for_each(|&byte| self.push(byte));
    }

    /// Sends the reply from `unit`, even when the request was a broadcast.
    pub fn send_from(&mut self, unit: u8) {
        self.buffer[0] = unit;
        self.silent = false;
    }

    fn push(&mut self, byte: u8) {
        self.buffer[self.length] = byte;
        self.length += 1;
    }

    /// Replaces whatever was composed by an exception.
    pub(super) fn refuse(&mut self, code: u8) {
        self.buffer[1] |= 0x80;
        self.length = 2;
        self.push(code);
    }

    /// The length of the message to send, if any.
    pub(super) fn finish(self) -> Option<usize> {
        (!self.silent).then_some(self.length)
    }
}
