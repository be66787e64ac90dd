//! Listening, and reading with the time at which each byte really arrived.
//!
//! Modbus RTU frames are told apart by silence. If the host runs something else for a while, two
//! frames can be waiting in the socket together. The kernel stamps each TCP segment as it comes in,
//! and reading the line one byte at a time gets every byte its own segment's stamp.

use nix::{
    fcntl::{FcntlArg, OFlag, fcntl},
    pty::openpty,
    sys::{
        socket::{ControlMessageOwned, MsgFlags, recvmsg, setsockopt, sockopt},
        termios::{SetArg, cfmakeraw, tcgetattr, tcsetattr},
        time::TimeSpec,
    },
    unistd::ttyname,
};
use std::{
    fs::File,
    io::{self, IoSliceMut, Read},
    net::{Ipv4Addr, TcpListener},
    os::{
        fd::{AsFd, AsRawFd, BorrowedFd, OwnedFd},
        unix::net::UnixListener,
    },
    path::Path,
    time::{Duration, Instant, SystemTime},
};

pub(super) enum Listener {
    Tcp(TcpListener),
    Unix(UnixListener),
}

impl Listener {
    /// Listens on a free port of the loopback interface, and says which.
    pub fn tcp() -> io::Result<(Self, u16)> {
        let listener = TcpListener::bind((Ipv4Addr::LOCALHOST, 0))?;
        listener.set_nonblocking(true)?;
        setsockopt(&listener, sockopt::ReceiveTimestampns, &true)?;
        // Loopback's own segment size is odd, and sigrok drops half a two-byte sample.
        setsockopt(&listener, sockopt::TcpMaxSeg, &32_000)?;
        let port = listener.local_addr()?.port();
        Ok((Self::Tcp(listener), port))
    }

    pub fn unix(path: &Path) -> io::Result<Self> {
        let listener = UnixListener::bind(path)?;
        listener.set_nonblocking(true)?;
        Ok(Self::Unix(listener))
    }

    pub fn accept(&self) -> io::Result<File> {
        let socket: OwnedFd = match self {
            Self::Tcp(listener) => {
                let (stream, _) = listener.accept()?;
                stream.set_nodelay(true)?;
                stream.into()
            }
            Self::Unix(listener) => listener.accept()?.0.into(),
        };
        nonblocking(socket)
    }
}

impl AsFd for Listener {
    fn as_fd(&self) -> BorrowedFd<'_> {
        match self {
            Self::Tcp(listener) => listener.as_fd(),
            Self::Unix(listener) => listener.as_fd(),
        }
    }
}

fn nonblocking(fd: OwnedFd) -> io::Result<File> {
    fcntl(&fd, FcntlArg::F_SETFL(OFlag::O_NONBLOCK))?;
    Ok(fd.into())
}

/// Opens a raw pseudo-terminal with a link to it at `link`. Returns the board's end, and the other
/// one, which has to stay open for the terminal to outlive its users.
pub(super) fn pty(link: &Path) -> io::Result<(File, OwnedFd)> {
    let pty = openpty(None, None)?;
    let mut settings = tcgetattr(&pty.slave)?;
    cfmakeraw(&mut settings);
    tcsetattr(&pty.slave, SetArg::TCSANOW, &settings)?;
    std::os::unix::fs::symlink(ttyname(&pty.slave)?, link)?;
    Ok((nonblocking(pty.master)?, pty.slave))
}

/// What is waiting, up to a limit; empty at the end of the stream.
pub(super) fn read(mut file: &File) -> io::Result<Vec<u8>> {
    let mut buffer = [0; 8192];
    let length = file.read(&mut buffer)?;
    Ok(buffer[..length].to_vec())
}

/// One byte, or none at the end of the stream, and when it arrived.
pub(super) fn read_stamped(socket: &File) -> io::Result<(Vec<u8>, Instant)> {
    let (mut byte, mut space) = ([0], nix::cmsg_space!(TimeSpec));
    let mut buffers = [IoSliceMut::new(&mut byte)];
    let message =
        recvmsg::<()>(socket.as_raw_fd(), &mut buffers, Some(&mut space), MsgFlags::empty())?;
    let stamp = message.cmsgs()?.find_map(|control| match control {
        ControlMessageOwned::ScmTimestampns(stamp) => Some(SystemTime::UNIX_EPOCH + stamp.into()),
        _ => None,
    });
    let length = message.bytes;
    Ok((byte[..length].to_vec(), stamp.map_or_else(Instant::now, monotonic)))
}

/// The kernel stamps with the calendar clock.
fn monotonic(stamp: SystemTime) -> Instant {
    loop {
        let (now, calendar) = (Instant::now(), SystemTime::now());
        // Otherwise the host was away between the two readings.
        if now.elapsed() < Duration::from_micros(20) {
            let age = calendar.duration_since(stamp).unwrap_or_default();
            return now.checked_sub(age).unwrap_or(now);
        }
    }
}
