//! The line to the device: a local port, raw TCP or RFC 2217, locked for this run.

mod address;
mod marks;
mod remote;
mod rfc2217;
mod serial;
mod stream;
mod telnet;

pub use address::Address;

use crate::{Options, lock::Lock};
use modrig_modbus::Line;
use modrig_rig::{Burst, Chunk, RigError};
use modrig_yaml::show_duration;
use std::time::{Duration, Instant};
use std::{fmt, io, thread};
use stream::{Coding, Stream};
use tokio::runtime::{self, Runtime};

/// How long a port may refuse characters, and a server may take to answer.
const PATIENCE: Duration = Duration::from_secs(5);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ModemLine {
    Dtr,
    Rts,
}

impl fmt::Display for ModemLine {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(match self {
            Self::Dtr => "DTR",
            Self::Rts => "RTS",
        })
    }
}

enum Link {
    Serial(serial::Serial),
    Tcp,
    Rfc2217 { real: bool },
}

pub struct Port {
    name: String,
    latency: Duration,
    line: Option<Line>,
    /// When the last characters were handed over, and when their last stop bit leaves.
    written: Duration,
    busy_until: Duration,
    link: Link,
    stream: Stream,
    // Fields drop in order: the port is closed before the next run is let in.
    _reader: Runtime,
    _lock: Lock,
}

impl Port {
    pub fn open(address: &Address, latency: Duration, options: &Options) -> Result<Self, RigError> {
        let name = address.to_string();
        let lock = |identity: String| {
            Lock::take(&identity, &name, options.lock_timeout, &*options.on_wait)
        };
        let failed = |error| RigError::fatal(format!("cannot open {name}: {error}"));
        let reader = runtime::Builder::new_multi_thread().worker_threads(1).enable_io().build();
        let reader = reader.map_err(failed)?;
        let entered = reader.enter();
        let (lock, link, stream) = match address {
            Address::Local(path) => {
                let device = serial::Device::find(path)?;
                let lock = lock(device.identity())?;
                let serial = device.open()?;
                let coding =
                    if serial.pseudo { Coding::Plain } else { Coding::Marks(Default::default()) };
                let descriptor = serial.descriptor().map_err(failed)?;
                let stream = Stream::new(descriptor, coding, Instant::now()).map_err(failed)?;
                (lock, Link::Serial(serial), stream)
            }
            Address::Tcp(server) | Address::Rfc2217(server) => {
                let server = remote::Server::find(server)?;
                let lock = lock(server.identity())?;
                let (link, stream) = connect(&server, address, latency).map_err(|error| {
                    failed(error).advise(
                        "check that the server runs, offers this protocol, and has no other client",
                    )
                })?;
                (lock, link, stream)
            }
        };
        drop(entered);
        let (written, busy_until) = Default::default();
        let (_reader, _lock) = (reader, lock);
        Ok(Self { name, latency, line: None, written, busy_until, link, stream, _reader, _lock })
    }

    pub fn now(&self) -> Duration {
        self.stream.now()
    }

    /// What the port is, if a wrong baud rate or parity would not reach the device through it.
    pub fn hides_settings(&self) -> Option<&'static str> {
        match &self.link {
            Link::Serial(serial) => serial.pseudo.then_some("a pseudo-terminal"),
            Link::Tcp => Some("raw TCP"),
            Link::Rfc2217 { real } => (!real).then_some("remote, and may be a pseudo-terminal"),
        }
    }

    pub fn is_controllable(&self) -> bool {
        !matches!(self.link, Link::Tcp)
    }

    /// Throws away what has arrived so far.
    pub fn discard(&mut self) -> Result<(), RigError> {
        let now = self.now();
        while self.receive(now)?.is_some_and(|chunk| chunk.at <= now) {}
        Ok(())
    }

    pub fn set_line(&mut self, line: Line) -> Result<(), RigError> {
        let electrical = |line: Line| (line.baud, line.format);
        if self.line.map(electrical) != Some(electrical(line)) {
            self.drain()?;
            let granted = match &self.link {
                Link::Serial(serial) => serial.set_line(line),
                Link::Tcp => Ok(true),
                Link::Rfc2217 { .. } => rfc2217::set_line(&self.stream, line),
            };
            if !granted.map_err(|error| self.lost(&error))? && self.hides_settings().is_none() {
                // Some of it may have been taken, so the next line is set in full.
                let first = self.line.take().is_none();
                let cause = format!("{} cannot run at {} {}", self.name, line.baud, line.format);
                let error = RigError::passing(cause).advise("use an adapter that can");
                return Err(RigError { fatal: first, ..error });
            }
        }
        self.line = Some(line);
        Ok(())
    }

    /// Lets everything that was sent leave the wire.
    pub fn drain(&self) -> Result<(), RigError> {
        if !self.busy_until.is_zero() {
            thread::sleep((self.free_at() + self.latency).saturating_sub(self.now()));
        }
        match &self.link {
            Link::Serial(serial) => serial.drain().map_err(|error| self.lost(&error)),
            _ => Ok(()),
        }
    }

    /// When the last character sent leaves. A line with no real baud rate can be quicker than its
    /// nominal one, and an answer proves that it was.
    fn free_at(&self) -> Duration {
        let answered = self.stream.inbox().heard.filter(|&heard| heard > self.written);
        match answered {
            Some(heard) if self.hides_settings().is_some() => self.busy_until.min(heard),
            _ => self.busy_until,
        }
    }

    pub fn send(&mut self, bursts: &[Burst]) -> Result<Duration, RigError> {
        let line = self.line.ok_or_else(|| RigError::fatal("the line has not been set"))?;
        self.busy_until = self.free_at();
        for burst in bursts {
            if !burst.pause.is_zero() {
                self.busy_until += burst.pause;
                thread::sleep(self.busy_until.saturating_sub(self.now()));
            }
            self.written = self.now();
            let outcome = match self.link {
                Link::Rfc2217 { .. } => rfc2217::send(&self.stream, burst.bytes),
                _ => self.stream.write(burst.bytes, PATIENCE),
            };
            outcome.map_err(|error| self.lost(&error))?;
            // Counting from after the write, a stalled host lengthens a silence or a timeout.
            let start = self.busy_until.max(self.now());
            self.busy_until = start + line.characters(burst.bytes.len() as f64);
        }
        Ok(self.busy_until)
    }

    pub fn receive(&mut self, deadline: Duration) -> Result<Option<Chunk>, RigError> {
        self.stream.wait(deadline, |inbox| inbox.pop()).map_err(|error| self.lost(&error))
    }

    pub fn set_modem_line(&mut self, line: ModemLine, asserted: bool) -> Result<(), RigError> {
        let outcome = match &mut self.link {
            Link::Serial(serial) => serial.set_modem_line(line, asserted),
            Link::Tcp => Err(io::Error::other("raw TCP has no modem lines")),
            Link::Rfc2217 { .. } => rfc2217::set_modem_line(&self.stream, line, asserted),
        };
        outcome.map_err(|error| {
            RigError::fatal(format!("cannot switch {line} of {}: {error}", self.name))
                .advise("use a port that has this line, or commands for the switch")
        })
    }

    fn lost(&self, error: &io::Error) -> RigError {
        let name = &self.name;
        if error.kind() == io::ErrorKind::TimedOut {
            return RigError::fatal(format!(
                "{name} took no output for {}",
                show_duration(PATIENCE)
            ))
            .advise("check that the other end is reading, or replug the adapter");
        }
        RigError::fatal(format!("the port {name} vanished: {error}")).advise(match self.link {
            Link::Serial(_) => "check the adapter and its cable, or the program behind the port",
            _ => "check the server and the network, and that the port has no other client",
        })
    }
}

fn connect(
    server: &remote::Server,
    address: &Address,
    latency: Duration,
) -> io::Result<(Link, Stream)> {
    let socket = server.connect()?.into();
    let (link, stream) = if matches!(address, Address::Rfc2217(_)) {
        let stream = Stream::new(socket, Coding::Telnet(Default::default()), Instant::now())?;
        (Link::Rfc2217 { real: rfc2217::greet(&stream, latency)? }, stream)
    } else {
        (Link::Tcp, Stream::new(socket, Coding::Plain, Instant::now())?)
    };
    // A banner, stale characters or a refusal may be on the way.
    stream.wait(stream.now() + latency, |_| None::<()>)?;
    Ok((link, stream))
}
