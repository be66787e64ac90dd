//! Line settings and modem lines on a remote port (RFC 2217).

use super::stream::{Coding, Inbox, Stream};
use super::telnet::{self, Telnet};
use super::{ModemLine, PATIENCE};
use modrig_modbus::{Line, Parity};
use std::io::{self, ErrorKind};
use std::time::Duration;

const SET_BAUDRATE: u8 = 1;
const SET_DATASIZE: u8 = 2;
const SET_PARITY: u8 = 3;
const SET_STOPSIZE: u8 = 4;
const SET_CONTROL: u8 = 5;
const SET_LINESTATE_MASK: u8 = 10;

const NO_FLOW_CONTROL: u8 = 1;
const ASK: u8 = 0;
const DTR_ON: u8 = 8;

/// Agrees on the protocol, and says whether a real port seems to be behind the server.
pub fn greet(stream: &Stream, latency: Duration) -> io::Result<bool> {
    stream.write(telnet::GREETING.as_flattened(), PATIENCE)?;
    if stream.wait(stream.now() + PATIENCE, |inbox| session(inbox)?.accepted)? != Some(true) {
        return Err(io::Error::other("the server does not speak RFC 2217"));
    }
    write(stream, &telnet::command(SET_LINESTATE_MASK, &[telnet::CHARACTER_ERRORS]))?;
    write(stream, &telnet::command(SET_CONTROL, &[NO_FLOW_CONTROL]))?;
    // ser2net confirms a parity that its pseudo-terminal has dropped, but not a modem line that is
    // missing. Opening the port has asserted DTR already, so this changes nothing.
    write(stream, &telnet::command(SET_CONTROL, &[DTR_ON]))?;
    // Once a later question is answered, that one has had its chance.
    ask(stream, SET_PARITY, &[ASK])?;
    confirms(stream, DTR_ON, latency)
}

/// Sets the line, and says whether the server confirmed all of it.
pub fn set_line(stream: &Stream, line: Line) -> io::Result<bool> {
    let parity = match line.format.parity {
        Parity::None => 1,
        Parity::Odd => 2,
        Parity::Even => 3,
    };
    let settings: [(u8, &[u8]); 4] = [
        (SET_BAUDRATE, &line.baud.0.to_be_bytes()),
        (SET_DATASIZE, &[line.format.data_bits]),
        (SET_PARITY, &[parity]),
        (SET_STOPSIZE, &[line.format.stop_bits]),
    ];
    let mut confirmed = true;
    for (code, value) in settings {
        confirmed &= ask(stream, code, value)? == value;
    }
    Ok(confirmed)
}

pub fn set_modem_line(stream: &Stream, line: ModemLine, asserted: bool) -> io::Result<()> {
    let value = match (line, asserted) {
        (ModemLine::Dtr, true) => DTR_ON,
        (ModemLine::Dtr, false) => 9,
        (ModemLine::Rts, true) => 11,
        (ModemLine::Rts, false) => 12,
    };
    forget(stream, SET_CONTROL);
    write(stream, &telnet::command(SET_CONTROL, &[value]))?;
    match confirms(stream, value, PATIENCE)? {
        true => Ok(()),
        false => Err(io::Error::other("the server did not confirm it")),
    }
}

/// Flow control and both modem lines share a code, so only the same value is an answer.
fn confirms(stream: &Stream, value: u8, within: Duration) -> io::Result<bool> {
    let answer = |inbox: &mut Inbox| {
        session(inbox)?.answers.remove(&SET_CONTROL).filter(|answer| *answer == [value])
    };
    Ok(stream.wait(stream.now() + within, answer)?.is_some())
}

pub fn send(stream: &Stream, bytes: &[u8]) -> io::Result<()> {
    write(stream, &telnet::escape(bytes))
}

fn ask(stream: &Stream, code: u8, value: &[u8]) -> io::Result<Vec<u8>> {
    forget(stream, code);
    write(stream, &telnet::command(code, value))?;
    stream
        .wait(stream.now() + PATIENCE, |inbox| session(inbox)?.answers.remove(&code))?
        .ok_or_else(|| io::Error::new(ErrorKind::InvalidData, "the server ignores line settings"))
}

fn forget(stream: &Stream, code: u8) {
    if let Some(session) = session(&mut stream.inbox()) {
        session.answers.remove(&code);
    }
}

fn write(stream: &Stream, encoded: &[u8]) -> io::Result<()> {
    let owed = session(&mut stream.inbox()).map(|session| std::mem::take(&mut session.owed));
    stream.write(&[&owed.unwrap_or_default(), encoded].concat(), PATIENCE)
}

fn session(inbox: &mut Inbox) -> Option<&mut Telnet> {
    match &mut inbox.coding {
        Coding::Telnet(session) => Some(session),
        _ => None,
    }
}
