//! One connection, of whichever kind.

use super::{analyzer::Analyzer, control, dap::Dap, probe::Probe, rfc2217::Rfc2217, socket};
use crate::{board::Board, uart::Received};
use std::{
    collections::VecDeque,
    fs::File,
    io::{ErrorKind, Write},
    os::fd::OwnedFd,
    time::Instant,
};

/// Reads that may wait for the board. A client with more, or with this many characters still to go
/// on the line, is left to wait in its socket.
const BACKLOG: usize = 4096;
const LONGEST_LINE: usize = 256;
/// What is held for a client that does not read. A serial port would drop the rest too.
const MOST_UNSENT: usize = 1 << 20;

pub(super) enum Session {
    Line(Rfc2217),
    /// It hears only replies to its own requests, so that none pile up for a later user.
    Pty {
        _other_end: OwnedFd,
        listening: bool,
    },
    Probe(Probe),
    Analyzer(Analyzer),
    Control,
}

pub(super) struct Client {
    pub file: File,
    pub session: Session,
    /// What has been read and waits for the board to reach its time. Empty bytes are the end.
    pub inbox: VecDeque<(Instant, Vec<u8>)>,
    pub outbox: Vec<u8>,
    pub closed: bool,
    /// The start of a line of text.
    text: Vec<u8>,
}

impl Client {
    pub fn new(file: File, session: Session) -> Self {
        let (inbox, outbox, text) = Default::default();
        Self { file, session, inbox, outbox, closed: false, text }
    }

    pub fn wants_input(&self, board: &Board) -> bool {
        let on_line = matches!(self.session, Session::Line(_) | Session::Pty { .. });
        let ended = self.inbox.back().is_some_and(|(_, bytes)| bytes.is_empty());
        !ended
            && self.inbox.len() < BACKLOG
            && (!on_line || board.chip().adapter.backlog() < BACKLOG)
    }

    /// Reads all that is waiting. What has no time of its own counts as arriving `now`.
    pub fn gather(&mut self, now: Instant, board: &Board) {
        while self.wants_input(board) {
            let read = match self.session {
                Session::Line(_) => socket::read_stamped(&self.file),
                _ => socket::read(&self.file).map(|bytes| (bytes, now)),
            };
            match read {
                Ok((bytes, at)) => self.inbox.push_back((at, bytes)),
                Err(error) if error.kind() == ErrorKind::WouldBlock => return,
                Err(error) if error.kind() == ErrorKind::Interrupted => {}
                Err(_) => self.inbox.push_back((now, Vec::new())),
            }
        }
    }

    /// Acts on the oldest read.
    pub fn deliver(&mut self, board: &mut Board, dap: &mut Dap) {
        let Some((_, bytes)) = self.inbox.pop_front() else { return };
        let out = &mut self.outbox;
        let understood = match &mut self.session {
            _ if bytes.is_empty() => None,
            Session::Line(line) => {
                bytes.iter().for_each(|&byte| line.receive(byte, board, out));
                Some(())
            }
            Session::Pty { listening, .. } => {
                // A pseudo-terminal has no parity, so the master is taken to match the device.
                if let Some(format) = board.device_format() {
                    board.set_format(format);
                }
                board.send(&bytes);
                *listening = true;
                Some(())
            }
            Session::Probe(probe) => probe.receive(&bytes, (board, dap), out),
            Session::Analyzer(analyzer) => {
                lines(&mut self.text, &bytes, |line| analyzer.command(line, board.now(), out))
            }
            Session::Control => {
                lines(&mut self.text, &bytes, |line| control::obey(line, board, out))
            }
        };
        if understood.is_none() {
            self.flush();
            self.closed = true;
        }
    }

    /// Another client has spoken on the line.
    pub fn yield_line(&mut self) {
        if let Session::Pty { listening, .. } = &mut self.session {
            *listening = false;
        }
    }

    pub fn hear(&mut self, character: Received) {
        match &self.session {
            _ if self.outbox.len() >= MOST_UNSENT => {}
            Session::Line(line) => line.forward(character, &mut self.outbox),
            Session::Pty { listening: true, .. } => self.outbox.push(character.data as u8),
            _ => {}
        }
    }

    /// Writes as much as the client takes, within a limit that leaves the others their turn.
    pub fn flush(&mut self) {
        for _ in 0..16 {
            if let Session::Analyzer(analyzer) = &mut self.session {
                analyzer.fill(&mut self.outbox);
            }
            if self.outbox.is_empty() {
                return;
            }
            match self.file.write(&self.outbox) {
                Ok(written) => _ = self.outbox.drain(..written),
                Err(error) if error.kind() == ErrorKind::WouldBlock => return,
                // The next read finds the end, after all that the client sent before it.
                Err(_) => return self.outbox.clear(),
            }
        }
    }
}

/// Adds `bytes` to `text` and hands over each line that is complete.
fn lines(text: &mut Vec<u8>, bytes: &[u8], mut obey: impl FnMut(&str) -> Option<()>) -> Option<()> {
    for piece in bytes.split_inclusive(|&byte| byte == b'\n') {
        text.extend(piece);
        if text.ends_with(b"\n") {
            obey(str::from_utf8(&std::mem::take(text)).ok()?)?;
        }
    }
    (text.len() <= LONGEST_LINE).then_some(())
}
