//! A wired device: one address, the header, and the registers of its [`Kind`].

use super::protocol::{self, Addressing, Header, PORT, report_address};
use crate::host::{Board, Character, Firmware, Input, Instant};
use crate::inputs::{Source, inputs};
use crate::modbus::{Device, Exception, Mode, Operation, Reply, Request, Server};
use crate::storage::{Format, Store};
use crate::ticker::earliest;

inputs! {
    Unit "unit" = 0xF0,
    Uid "uid" = 0,
}

/// The inputs that come before those of a kind.
pub const COMMON_INPUTS: &[Input] = In::TABLE;

/// The words that a kind keeps in flash; all zero in a new device.
pub type Saved = [u16; 11];
/// The programmed address or 0, then [`Saved`].
type Record = [u16; 12];

/// What sets one wired device apart. The defaults are those of a device without the feature.
pub trait Kind {
    const NAME: &'static str;
    const INPUTS: &'static [Input];
    /// The header's TYPE.
    const TYPE: u8;
    const CHANNELS: u8 = 1;
    /// Whether it has input registers.
    const IS_SENSOR: bool = false;

    fn start(saved: &Saved) -> Self;

    fn saved(&self) -> Saved {
        Saved::default()
    }

    /// Catches up with the time; comes before any request.
    fn advance(&mut self, _now: Instant, _board: &mut impl Board) {}

    /// Sets the outputs, and says when they next change; comes after any request.
    fn drive(&self, _board: &mut impl Board) -> Option<Instant> {
        None
    }

    fn input_register(&self, _address: u16, _board: &impl Board) -> Option<u16> {
        None
    }

    fn holding_register(&self, _address: u16, _now: Instant) -> Option<u16> {
        None
    }

    fn check_write(_address: u16, _value: u16) -> Result<(), Exception> {
        Err(Exception::Address)
    }

    /// Takes a value that has passed [`Kind::check_write`].
    fn write(&mut self, _address: u16, _value: u16, _now: Instant) {}
}

/// An ectoControl device on a cable.
pub struct Wired<K> {
    server: Server,
    state: State<K>,
}

struct State<K> {
    kind: K,
    store: Store,
    record: Record,
}

impl<K: Kind> Firmware for Wired<K> {
    const NAME: &'static str = K::NAME;
    const INPUTS: &'static [Input] = K::INPUTS;

    fn boot(board: &mut impl Board) -> Self {
        let mut store = Store::new(Format { name: K::NAME, version: 1 });
        let mut record = Record::default();
        // Zeros are the defaults.
        let _ = store.load(board, &mut record);
        let [_address, saved @ ..] = &record;
        let state = State { kind: K::start(saved), store, record };
        Self { server: Server::new(board, PORT, Mode::Rtu), state }
    }

    fn receive(&mut self, at: Instant, character: Character) {
        self.server.receive(at, character);
    }

    fn poll(&mut self, now: Instant, board: &mut impl Board) -> Option<Instant> {
        self.state.kind.advance(now, board);
        let frame = self.server.poll(now, &mut Access { state: &mut self.state, board, now });
        let next_change = self.state.kind.drive(board);
        if let Some(frame) = frame {
            board.transmit(frame);
        }
        earliest(self.server.deadline(), next_change)
    }
}

struct Access<'a, K, B> {
    state: &'a mut State<K>,
    board: &'a mut B,
    now: Instant,
}

impl<K: Kind, B: Board> Access<'_, K, B> {
    fn address(&self) -> u8 {
        match self.state.record[0] {
            0 => In::Unit.setting(self.board, 1..=247) as u8,
            programmed => programmed as u8,
        }
    }

    fn uid(&self) -> u32 {
        match In::Uid.setting(self.board, 0x80_0000..=0xFF_FFFF) {
            0 => {
                let mix = |hash: u32, &byte: &u8| hash.wrapping_mul(251).wrapping_add(byte.into());
                self.board.unique_id().iter().fold(0, mix) & 0xFF_FFFF | 0x80_0000
            }
            uid => uid as u32,
        }
    }

    /// Stores the kind's words beside `address`, unless nothing has changed.
    fn save(&mut self, address: u16) -> Result<(), Exception> {
        let mut record: Record = [address; _];
        record[1..].copy_from_slice(&self.state.kind.saved());
        if record != self.state.record {
            self.state.store.save(self.board, &record).map_err(|_| Exception::FAILURE)?;
            self.state.record = record;
        }
        Ok(())
    }
}

impl<K: Kind, B: Board> Device for Access<'_, K, B> {
    fn listens_to(&self, unit: u8) -> bool {
        unit == self.address()
    }

    fn supports(&self, function: u8) -> bool {
        protocol::supports(function, K::IS_SENSOR)
    }

    fn serve(&mut self, request: Request<'_>, reply: &mut Reply<'_>) -> Result<(), Exception> {
        match request.operation {
            Operation::ReadHolding(span) => {
                let (uid, address) = (self.uid(), self.address());
                let header = Header { uid, address, kind: K::TYPE, channels: K::CHANNELS };
                reply.registers(span, |address| {
                    let own = || self.state.kind.holding_register(address, self.now);
                    header.register(address).or_else(own).ok_or(Exception::Address)
                })
            }
            Operation::ReadInput(span) => reply.registers(span, |address| {
                self.state.kind.input_register(address, self.board).ok_or(Exception::Address)
            }),
            Operation::WriteRegisters(words) => {
                words.check(K::check_write)?;
                for (address, value) in words.iter() {
                    self.state.kind.write(address, value, self.now);
                }
                self.save(self.state.record[0])
            }
            Operation::Other(data) => {
                match Addressing::parse(request.function, data)? {
                    Addressing::Read => report_address(reply, request.unit, self.address()),
                    Addressing::Write(address) => {
                        self.save(address.into())?;
                        report_address(reply, address, address);
                    }
                }
                Ok(())
            }
            _ => Err(Exception::Function),
        }
    }
}
