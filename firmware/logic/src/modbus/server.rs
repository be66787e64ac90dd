//! Joins a receiver, the request parser and a device.

use super::inbox::Inbox;
use super::timing::Timing;
use super::{BROADCAST, Device, Exception, Mode, Operation, Reply, Request, ascii, rtu};
use crate::host::{Board, Character, Instant, Port};

enum Receiver {
    Rtu(rtu::Receiver),
    Ascii(ascii::Receiver),
}

/// The serial side of a device.
pub struct Server {
    timing: Timing,
    receiver: Receiver,
    last_character: Instant,
    inbox: Inbox,
    outgoing: [u8; ascii::MAX_FRAME],
}

impl Server {
    /// Sets up the board's port and starts listening.
    pub fn new(board: &mut impl Board, port: Port, mode: Mode) -> Self {
        board.set_port(port);
        Self {
            timing: Timing::new(port),
            receiver: match mode {
                Mode::Rtu => Receiver::Rtu(rtu::Receiver::Idle),
                Mode::Ascii => Receiver::Ascii(ascii::Receiver::Colon),
            },
            last_character: Instant(0),
            inbox: Inbox::new(),
            outgoing: [0; ascii::MAX_FRAME],
        }
    }

    /// Takes one character; see [`Firmware::receive`](crate::Firmware::receive).
    pub fn receive(&mut self, at: Instant, character: Character) {
        let since = at.0.saturating_sub(self.last_character.0);
        self.last_character = at;
        match &mut self.receiver {
            Receiver::Rtu(rtu) => rtu.receive(character, since, &self.timing, &mut self.inbox),
            Receiver::Ascii(ascii) => {
                ascii.receive(character, since, &self.timing, &mut self.inbox)
            }
        }
    }

    /// Carries out the requests that are due, and returns the frame to transmit now, if any.
    ///
    /// The caller transmits it, so that `device` is free to borrow the board, and so that a setting
    /// can be saved before it is acknowledged.
    #[must_use]
    pub fn poll(&mut self, now: Instant, device: &mut impl Device) -> Option<&[u8]> {
        let line_is_free = now >= self.turnaround();
        if line_is_free && let Receiver::Rtu(rtu) = &mut self.receiver {
            rtu.end_frame(&mut self.inbox);
        }
        let mut to_send = None;
        while let Some((message, awaited)) = self.inbox.front() {
            if awaited && !line_is_free {
                break;
            }
            to_send = answer(message, device, &mut self.outgoing).filter(|_| awaited);
            self.inbox.pop();
        }
        to_send.map(|length| match self.receiver {
            Receiver::Rtu(_) => rtu::seal(&mut self.outgoing, length),
            Receiver::Ascii(_) => ascii::seal(&mut self.outgoing, length),
        })
    }

    /// When [`Server::poll`] next has something to do; none while the line is idle.
    pub fn deadline(&self) -> Option<Instant> {
        let receiving = matches!(self.receiver, Receiver::Rtu(rtu::Receiver::Receiving));
        (receiving || self.inbox.front().is_some()).then(|| self.turnaround())
    }

    fn turnaround(&self) -> Instant {
        Instant(self.last_character.0 + self.timing.turnaround)
    }
}

/// Carries out one message, and returns the length of the reply that it left in `buffer`.
fn answer(message: &[u8], device: &mut impl Device, buffer: &mut [u8]) -> Option<usize> {
    let (&[unit, function], data) = message.split_first_chunk()?;
    device.overhear(unit);
    let is_for_us = match unit {
        BROADCAST => !matches!(function, 1..=4),
        _ => device.listens_to(unit),
    };
    if !is_for_us {
        return None;
    }
    let mut reply = Reply::new(buffer, unit, function);
    if let Err(exception) = serve(unit, function, data, device, &mut reply) {
        reply.refuse(device.exception_code(exception));
    }
    reply.finish()
}

fn serve(
    unit: u8,
    function: u8,
    data: &[u8],
    device: &mut impl Device,
    reply: &mut Reply<'_>,
) -> Result<(), Exception> {
    if !device.supports(function) {
        return Err(Exception::Function);
    }
    let operation = Operation::parse(function, data)?;
    device.serve(Request { unit, function, operation }, reply)?;
    if let Operation::WriteCoils(_) | Operation::WriteRegisters(_) = operation {
        // The address, and the value of a single write or the quantity of a block.
        reply.bytes(&data[..4]);
    }
    Ok(())
}
