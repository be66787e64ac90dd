//! The supply and the button, worked through one line of text on a Unix socket.

use super::Error;
use crate::board::Board;
use clap::ValueEnum;
use std::{
    io::{self, BufRead, BufReader, Write},
    os::unix::net::UnixStream,
    path::Path,
};

pub(super) const SOCKET: &str = "control";

/// Something to do to a running board.
#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub enum Switch {
    /// Turn the supply on.
    PowerOn,
    /// Cut the supply.
    PowerOff,
    /// Hold the button down.
    Press,
    /// Let go of the button.
    Release,
}

/// Works a switch of the board that is served from `folder`, and waits until that has happened.
pub fn control(folder: &Path, switch: Switch) -> Result<(), Error> {
    let path = folder.join(SOCKET);
    let exchange = || {
        let mut socket = UnixStream::connect(&path)?;
        let name = switch.to_possible_value().expect("no switch is hidden");
        socket.write_all(format!("{}\n", name.get_name()).as_bytes())?;
        let mut answer = String::new();
        BufReader::new(socket).read_line(&mut answer)?;
        if answer == "ok\n" { Ok(()) } else { Err(io::Error::other("it did not confirm")) }
    };
    exchange().map_err(Error::io(format!("reach a board at {}", path.display())))
}

/// Obeys one command and answers into `out`. `None` if there is no such command.
pub(super) fn obey(line: &str, board: &mut Board, out: &mut Vec<u8>) -> Option<()> {
    match Switch::from_str(line.trim(), false).ok()? {
        Switch::PowerOn => board.set_power(true),
        Switch::PowerOff => board.set_power(false),
        Switch::Press => board.set_button(true),
        Switch::Release => board.set_button(false),
    }
    out.extend(b"ok\n");
    Some(())
}
