//! The line as a serial device server: Telnet with the com port option of RFC 2217.

use crate::{
    board::Board,
    uart::{Format, Parity, Received},
};

const IAC: u8 = 255;
const DONT: u8 = 254;
const DO: u8 = 253;
const WONT: u8 = 252;
const WILL: u8 = 251;
const SB: u8 = 250;
const SE: u8 = 240;

const COM_PORT: u8 = 44;
/// Binary transmission, no go-ahead, and the com port.
const OPTIONS: [u8; 3] = [0, 3, COM_PORT];
const LONGEST_SUBNEGOTIATION: usize = 256;

const SIGNATURE: u8 = 0;
const SET_BAUDRATE: u8 = 1;
const SET_DATASIZE: u8 = 2;
const SET_PARITY: u8 = 3;
const SET_STOPSIZE: u8 = 4;
const SET_CONTROL: u8 = 5;
const NOTIFY_LINESTATE: u8 = 6;
const SET_LINESTATE_MASK: u8 = 10;
const SET_MODEMSTATE_MASK: u8 = 11;
const PURGE_DATA: u8 = 12;
/// A server's answer has the number of the command plus this.
const ANSWER: u8 = 100;

#[derive(Clone, Copy)]
enum State {
    Data,
    Command,
    Option(u8),
}

pub(super) struct Rfc2217 {
    state: State,
    subnegotiation: Option<Vec<u8>>,
    /// The requests already granted, which must not be answered again.
    agreed: Vec<[u8; 2]>,
    baud: u32,
    data_bits: u8,
    /// As the RFC numbers it: none, odd, even from 1.
    parity: u8,
    stop_bits: u8,
    line_state_mask: u8,
}

impl Rfc2217 {
    pub fn new() -> Self {
        Self {
            state: State::Data,
            subnegotiation: None,
            agreed: Vec::new(),
            baud: 9600,
            data_bits: 8,
            parity: 1,
            stop_bits: 1,
            line_state_mask: 0,
        }
    }

    fn format(&self) -> Format {
        let parity = [Parity::None, Parity::Odd, Parity::Even][usize::from(self.parity - 1)];
        Format::new(self.baud, self.data_bits, parity, self.stop_bits)
    }

    /// Takes one byte from the client.
    pub fn receive(&mut self, byte: u8, board: &mut Board, out: &mut Vec<u8>) {
        match (std::mem::replace(&mut self.state, State::Data), byte) {
            (State::Data, IAC) => self.state = State::Command,
            (State::Data, _) | (State::Command, IAC) => match &mut self.subnegotiation {
                Some(text) if text.len() < LONGEST_SUBNEGOTIATION => text.push(byte),
                Some(_) => {}
                None => {
                    board.set_format(self.format());
                    board.send(&[byte]);
                }
            },
            (State::Command, WILL..=DONT) => self.state = State::Option(byte),
            (State::Command, SB) => self.subnegotiation = Some(Vec::new()),
            (State::Command, SE) => {
                if let Some([COM_PORT, command, value @ ..]) = self.subnegotiation.take().as_deref()
                {
                    self.obey(*command, value, out);
                    board.set_format(self.format());
                }
            }
            (State::Command, _) => {}
            (State::Option(verb), option) => self.negotiate(verb, option, out),
        }
    }

    fn negotiate(&mut self, verb: u8, option: u8, out: &mut Vec<u8>) {
        let (yes, no) = match verb {
            WILL => (DO, DONT),
            DO => (WILL, WONT),
            _ => return,
        };
        if !OPTIONS.contains(&option) {
            out.extend([IAC, no, option]);
        } else if !self.agreed.contains(&[verb, option]) {
            self.agreed.push([verb, option]);
            out.extend([IAC, yes, option]);
        }
    }

    /// Answers with the setting in force, which is the old one if the new one cannot be had.
    fn obey(&mut self, command: u8, value: &[u8], out: &mut Vec<u8>) {
        match (command, value) {
            (SET_BAUDRATE, &[a, b, c, d]) => {
                if let baud @ 50..=12_000_000 = u32::from_be_bytes([a, b, c, d]) {
                    self.baud = baud;
                }
            }
            (SET_DATASIZE, &[bits @ 5..=8]) => self.data_bits = bits,
            (SET_PARITY, &[parity @ 1..=3]) => self.parity = parity,
            (SET_STOPSIZE, &[bits @ 1..=2]) => self.stop_bits = bits,
            (SET_LINESTATE_MASK, &[mask]) => self.line_state_mask = mask,
            _ => {}
        }
        let in_force = match (command, value) {
            (SIGNATURE, []) => b"modrig-emulator".as_slice(),
            (SET_BAUDRATE, _) => &self.baud.to_be_bytes(),
            (SET_DATASIZE, _) => &[self.data_bits],
            (SET_PARITY, _) => &[self.parity],
            (SET_STOPSIZE, _) => &[self.stop_bits],
            // There is no flow control, and the modem lines lead nowhere.
            (SET_CONTROL, [0..=3]) => &[1],
            (SET_CONTROL | SET_LINESTATE_MASK | SET_MODEMSTATE_MASK | PURGE_DATA, _) => value,
            _ => return,
        };
        answer(command, in_force, out);
    }

    /// Passes on a character, after a notice of its damage if the client has asked for those.
    pub fn forward(&self, character: Received, out: &mut Vec<u8>) {
        let state = u8::from(character.parity_error) << 2 | u8::from(character.framing_error) << 3;
        if state & self.line_state_mask != 0 {
            answer(NOTIFY_LINESTATE, &[state & self.line_state_mask], out);
        }
        escape(&[character.data as u8], out);
    }
}

fn answer(command: u8, value: &[u8], out: &mut Vec<u8>) {
    out.extend([IAC, SB, COM_PORT, command + ANSWER]);
    escape(value, out);
    out.extend([IAC, SE]);
}

fn escape(bytes: &[u8], out: &mut Vec<u8>) {
    for &byte in bytes {
        out.extend(std::iter::repeat_n(byte, if byte == IAC { 2 } else { 1 }));
    }
}
