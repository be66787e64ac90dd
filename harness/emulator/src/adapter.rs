//! The master's end of the RS-485 line: a UART with a deep buffer, as in a serial device server.

use crate::{
    time::{NEVER, Picos},
    uart::{Format, Received, Receiver, Transmitter},
};
use std::collections::VecDeque;

#[derive(Debug)]
pub(crate) struct Adapter {
    /// The format of what is heard, and of what is queued from now on.
    pub format: Format,
    pub heard: Vec<Received>,
    queue: VecDeque<(u8, Format)>,
    transmitter: Transmitter,
    receiver: Receiver,
    /// When a character was last on the bus.
    last_activity: Picos,
}

impl Adapter {
    pub fn new(format: Format) -> Self {
        Self {
            format,
            heard: Vec::new(),
            queue: VecDeque::new(),
            transmitter: Transmitter::IDLE,
            receiver: Receiver::default(),
            last_activity: 0,
        }
    }

    /// Queues characters. Those that meet in the queue go out back to back.
    pub fn send(&mut self, bytes: &[u8]) {
        self.queue.extend(bytes.iter().map(|&byte| (byte, self.format)));
    }

    pub fn backlog(&self) -> usize {
        self.queue.len()
    }

    pub fn next_event(&self) -> Picos {
        self.transmitter.next_event.min(self.receiver.next_event())
    }

    /// For how long nothing has been on the bus.
    pub fn silence(&self, now: Picos) -> Picos {
        if self.next_event() == NEVER { now - self.last_activity } else { 0 }
    }

    pub fn advance(&mut self, now: Picos) {
        if self.next_event() != NEVER {
            self.last_activity = now;
        }
        self.heard.extend(self.receiver.advance(now));
        self.transmitter.advance(now);
        if !self.transmitter.busy()
            && let Some((byte, format)) = self.queue.pop_front()
        {
            self.transmitter = Transmitter::sending(now, byte.into(), format);
        }
    }

    /// What the master puts on the bus. Bias resistors hold it high when nobody drives.
    pub fn level(&self) -> bool {
        self.transmitter.level()
    }

    /// Gives the level that the device drives, if it does. The master has no echo of its own
    /// characters, but they garble a reply that they collide with.
    pub fn listen(&mut self, now: Picos, device: Option<bool>) {
        self.receiver.listen(now, device.is_none_or(|high| high && self.level()), self.format);
    }
}
