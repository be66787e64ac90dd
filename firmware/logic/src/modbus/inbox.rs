//! Checked messages that wait for the next poll, followed by the frame that is still arriving.

use super::MAX_MESSAGE;

/// A message with its CRC.
const MAX_FRAME: usize = MAX_MESSAGE + 2;
/// Room for three of the longest frames, or a hundred short ones, during one flash erase.
const CAPACITY: usize = 3 * (1 + MAX_FRAME);

/// Each message is stored as its length and its bytes.
pub(super) struct Inbox {
    bytes: [u8; CAPACITY],
    /// Bytes taken by whole messages.
    queued: usize,
    /// Length of the frame in progress, which starts one byte after the messages.
    arriving: usize,
    /// No frame has begun since the last message, so the master still waits for its reply.
    last_is_awaited: bool,
}

impl Inbox {
    pub const fn new() -> Self {
        Self { bytes: [0; CAPACITY], queued: 0, arriving: 0, last_is_awaited: false }
    }

    /// Starts a frame, and forgets an unfinished one.
    pub fn begin(&mut self) {
        self.arriving = 0;
        self.last_is_awaited = false;
    }

    /// Adds a byte to the frame in progress; false if it is too long to keep.
    pub fn push(&mut self, byte: u8) -> bool {
        match self.bytes.get_mut(self.queued + 1 + self.arriving) {
            Some(slot) if self.arriving < MAX_FRAME => {
                *slot = byte;
                self.arriving += 1;
                true
            }
            _ => false,
        }
    }

    /// The frame in progress.
    pub fn frame(&self) -> &[u8] {
        self.bytes.get(self.queued + 1..self.queued + 1 + self.arriving).unwrap_or_default()
    }

    /// Queues the frame in progress without its `checksum` bytes, if a message is left.
    pub fn commit(&mut self, checksum: usize) {
        let length = self.arriving.saturating_sub(checksum);
        if (2..=MAX_MESSAGE).contains(&length) {
            self.bytes[self.queued] = length as u8;
            self.queued += 1 + length;
            self.last_is_awaited = true;
        }
        self.arriving = 0;
    }

    /// The oldest message, and whether the master still waits for its reply.
    pub fn front(&self) -> Option<(&[u8], bool)> {
        let (&length, rest) = self.bytes[..self.queued].split_first()?;
        let (message, later) = rest.split_at(length.into());
        Some((message, later.is_empty() && self.last_is_awaited))
    }

    /// Drops the oldest message.
    pub fn pop(&mut self) {
        if let Some((message, _)) = self.front() {
            let taken = 1 + message.len();
            let end = (self.queued + 1 + self.arriving).min(CAPACITY);
            self.bytes.copy_within(taken..end, 0);
            self.queued -= taken;
        }
    }
}
