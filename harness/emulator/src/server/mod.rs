//! Runs a board in real time behind its connections.
//!
//! One thread does it all, in turns: read the wall clock, gather what has arrived, run the board up
//! to that reading with each arrival at its own moment, send what came out, sleep. The board thus
//! never passes a moment for which input could still turn up.

mod analyzer;
mod client;
mod control;
mod dap;
mod pace;
mod probe;
mod rfc2217;
mod socket;

pub use control::{Switch, control};

use crate::{
    board::Board,
    chip::Stop,
    time::{MICROSECOND, MILLISECOND, Picos},
    wiring::Signal,
};
use analyzer::Analyzer;
use client::{Client, Session};
use nix::{
    errno::Errno,
    poll::{PollFd, PollFlags, ppoll},
};
use socket::Listener;
use std::io::{self, Write};
use std::{convert::Infallible, fs::File, os::fd::AsFd, path::PathBuf, time::Instant};

/// The most work in one turn, in board time.
const SLICE: Picos = 5 * MILLISECOND;
/// Sleeping for less would cost more than the work between two sleeps.
const SHORTEST_SLEEP: Picos = 400 * MICROSECOND;
const LONGEST_SLEEP: Picos = 250 * MILLISECOND;
/// Once the line has been silent for this long, no reply is awaited, and a sleeping core's
/// wake-ups are run in batches.
const LULL: Picos = 2000 * MILLISECOND;
const LULL_BATCH: Picos = 50 * MILLISECOND;
/// How often samples are sent during a capture.
const SAMPLE_BATCH: Picos = 4 * MILLISECOND;

/// Why a board cannot start or go on.
#[derive(Debug, thiserror::Error)]
pub enum Error {
    /// The host refused something.
    #[error("cannot {action}: {source}")]
    Io {
        /// What was being done.
        action: String,
        /// The host's answer.
        source: io::Error,
    },
    /// More signals than the analyzer has channels.
    #[error("the analyzer has {most} channels, not {0}", most = analyzer::CHANNELS)]
    TooManyChannels(usize),
    /// The image left the model.
    #[error("the board stopped because {0}")]
    Stopped(#[from] Stop),
}

impl Error {
    fn io(action: impl Into<String>) -> impl FnOnce(io::Error) -> Self {
        |source| Self::Io { action: action.into(), source }
    }
}

/// How a board is connected.
#[derive(Clone, Debug)]
pub struct Options {
    /// A folder of the board's own for its sockets, `probe` and `control`, and for the log
    /// `stalls`. Made if missing.
    pub folder: PathBuf,
    /// The signals on the analyzer's channels, in order.
    pub channels: Vec<Signal>,
    /// Whether to offer the line as a pseudo-terminal too, linked at `tty` in the folder.
    pub pty: bool,
}

/// A board with its connections open.
pub struct Server {
    board: Board,
    dap: dap::Dap,
    pace: pace::Pace,
    /// Gets a line whenever the board is too far behind for its timing to be judged.
    stalls: File,
    channels: Vec<Signal>,
    listeners: [(Listener, fn() -> Session); 4],
    clients: Vec<Client>,
    line_port: u16,
    analyzer_port: u16,
}

impl Server {
    /// Opens the connections of `board`. Its time follows the wall clock from here on.
    pub fn open(board: Board, options: Options) -> Result<Self, Error> {
        let Options { folder, channels, pty } = options;
        if channels.len() > analyzer::CHANNELS {
            return Err(Error::TooManyChannels(channels.len()));
        }
        let create = |name| Error::io(format!("create {}", folder.join(name).display()));
        std::fs::create_dir_all(&folder).map_err(create(""))?;
        let unix = |name| Listener::unix(&folder.join(name)).map_err(create(name));
        let tcp = || Listener::tcp().map_err(Error::io("listen on the loopback interface"));
        let ((line, line_port), (analyzer, analyzer_port)) = (tcp()?, tcp()?);
        let listeners: [(Listener, fn() -> Session); 4] = [
            (line, || Session::Line(rfc2217::Rfc2217::new())),
            (analyzer, || Session::Analyzer(Analyzer::new())),
            (unix("probe")?, || Session::Probe(probe::Probe::default())),
            (unix(control::SOCKET)?, || Session::Control),
        ];
        let mut clients = Vec::new();
        if pty {
            let (file, _other_end) = socket::pty(&folder.join("tty")).map_err(create("tty"))?;
            clients.push(Client::new(file, Session::Pty { _other_end, listening: false }));
        }
        let stalls = File::create(folder.join("stalls")).map_err(create("stalls"))?;
        let pace = pace::Pace::new(Instant::now() - pace::duration(board.now()));
        let dap = dap::Dap::default();
        Ok(Self {
            board,
            dap,
            pace,
            stalls,
            channels,
            listeners,
            clients,
            line_port,
            analyzer_port,
        })
    }

    /// The loopback port of the line, which speaks RFC 2217.
    pub fn line_port(&self) -> u16 {
        self.line_port
    }

    /// The loopback port of the analyzer.
    pub fn analyzer_port(&self) -> u16 {
        self.analyzer_port
    }

    /// Runs the board until it stops. What its owner should know goes to `warn`, once each.
    pub fn run(mut self, mut warn: impl FnMut(&str)) -> Result<Infallible, Error> {
        let mut told = Vec::new();
        let mut tell = |text: String| {
            if !told.contains(&text) {
                warn(&text);
                told.push(text);
            }
        };
        loop {
            let now = Instant::now();
            self.gather(now);
            self.advance(now)?;
            self.clients.iter_mut().for_each(Client::flush);
            self.board.take_notices().iter().for_each(|notice| tell(notice.to_string()));

            let now = Instant::now();
            let in_step = self.pace.observe(now, self.board.now());
            let next = self.next_arrival().map_or(now, |(at, _)| at);
            if self.pace.shed(next, self.board.now(), self.board.between_frames()) {
                tell(
                    "the host cannot keep up with the image, so the board's clock loses time"
                        .into(),
                );
            }
            if let Some(stall) = self.pace.take_stall(now, self.board.now()) {
                let line = format!("{} ms behind\n", stall.as_millis());
                self.stalls.write_all(line.as_bytes()).map_err(Error::io("log a stall"))?;
            }
            if in_step && self.next_arrival().is_none() {
                self.sleep(now)?;
            }
        }
    }

    fn gather(&mut self, now: Instant) {
        for (listener, session) in &self.listeners {
            while let Ok(file) = listener.accept() {
                self.clients.push(Client::new(file, session()));
            }
        }
        self.clients.iter_mut().for_each(|client| client.gather(now, &self.board));
    }

    /// The earliest read that waits, and whose it is.
    fn next_arrival(&self) -> Option<(Instant, usize)> {
        let clients = self.clients.iter().enumerate();
        clients.filter_map(|(index, client)| Some((client.inbox.front()?.0, index))).min()
    }

    fn advance(&mut self, now: Instant) -> Result<(), Stop> {
        let most_work = self.board.dormant_until().max(self.board.now()).saturating_add(SLICE);
        let mut goal = self.pace.board_time(now).min(most_work);
        while let Some((at, index)) = self.next_arrival()
            && let at = self.pace.board_time(at)
            && at <= goal
        {
            self.run_board(at)?;
            if matches!(self.clients[index].session, Session::Line(_)) {
                self.clients.iter_mut().for_each(Client::yield_line);
            }
            let was_capturing = capturing(&self.clients[index]);
            self.clients[index].deliver(&mut self.board, &mut self.dap);
            if capturing(&self.clients[index]) && !was_capturing {
                self.board.set_recording(true);
            }
            self.clients.retain(|client| !client.closed);
            if !self.board.chip().powered {
                self.dap = dap::Dap::default();
            }
            goal = goal.min(self.board.now() + SLICE);
        }
        self.run_board(goal)
    }

    /// Runs the board and hands out what it says and shows.
    fn run_board(&mut self, until: Picos) -> Result<(), Stop> {
        self.board.run_until(until)?;
        let (heard, changes) = (self.board.take_heard(), self.board.take_recording());
        for client in &mut self.clients {
            heard.iter().for_each(|&character| client.hear(character));
            if let Session::Analyzer(analyzer) = &mut client.session
                && analyzer.record(&changes, self.board.now(), &self.channels).is_none()
            {
                (*analyzer, client.inbox) = (Analyzer::new(), [(Instant::now(), vec![])].into());
            }
        }
        if self.board.chip().trace.is_some() && !self.clients.iter().any(capturing) {
            self.board.set_recording(false);
        }
        Ok(())
    }

    fn sleep(&self, now: Instant) -> Result<(), Error> {
        let longest = if self.clients.iter().any(capturing) { SAMPLE_BATCH } else { LONGEST_SLEEP };
        let lull =
            self.board.chip().adapter.silence(self.board.now()) >= LULL && self.board.asleep();
        let shortest = if lull { LULL_BATCH } else { SHORTEST_SLEEP };
        let rest = self.board.dormant_until().saturating_sub(self.pace.board_time(now));
        let timeout = pace::duration(rest.max(shortest).min(longest));

        let listeners =
            self.listeners.iter().map(|(fd, _)| PollFd::new(fd.as_fd(), PollFlags::POLLIN));
        let clients = self.clients.iter().filter_map(|client| {
            let mut events = PollFlags::empty();
            events.set(PollFlags::POLLIN, client.wants_input(&self.board));
            events.set(PollFlags::POLLOUT, !client.outbox.is_empty());
            (!events.is_empty()).then(|| PollFd::new(client.file.as_fd(), events))
        });
        match ppoll(&mut listeners.chain(clients).collect::<Vec<_>>(), Some(timeout.into()), None) {
            Ok(_) | Err(Errno::EINTR) => Ok(()),
            Err(errno) => Err(Error::io("wait for the board's clients")(errno.into())),
        }
    }
}

fn capturing(client: &Client) -> bool {
    matches!(&client.session, Session::Analyzer(analyzer) if analyzer.capturing())
}
