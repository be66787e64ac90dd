//! The ILR-MBUS module and its PRO-Relay base unit, from the module's Modbus RTU guide.
//!
//! `map` turns an address into a place in the base unit; `coils`, `presets`, `current` and `clock`
//! are those places, each shared by the old and the V3 addresses. `setup` is the world outside.
//!
//! Where the manual is silent:
//!
//! - A write to anything read-only or reserved, or by a function that the table does not list, gives
//!   51H. Function 10H also writes 0000H to 0009H, as in the manual's example.
//! - A refused block write changes nothing. Reserved bits in a word are ignored, and read 0.
//! - In 02xxH and 04xxH, one-word blocks of a kind can be read and written together; longer blocks
//!   take exactly their length. A request may cross kinds in 00xxH and 05xxH.
//! - The run register takes only 0 and 1. The interval of a counter in mode 8 is 0 to 9999.
//! - Function 08H is the module's own, so it answers whatever state the base unit is in.
//! - A preset that a change of mode leaves out of range reads as the nearest value in range.

mod clock;
mod coils;
mod current;
mod map;
mod presets;
mod setup;
#[cfg(test)]
mod tests;

use crate::host::{Board, Character, Firmware, Input, Instant};
use crate::inputs::Source;
use crate::modbus::{
    Device, Exception, Mode, Operation, Reply, Request, Server, Span, Words, accept_if,
};
use clock::Clock;
use coils::Coils;
use map::{Content, Place};
use presets::Presets;
use setup::{In, Setup};

const DIAGNOSTICS: u8 = 8;

/// Exception codes (manual 3.5).
const BAD_FRAME: u8 = 0x51;
const BAD_VALUE: u8 = 0x54;
const WRONG_IO_NUMBER: u8 = 0x55;
const NOT_CONNECTED: u8 = 0x56;
const LINK_ERROR: u8 = 0x59;
const BAD_DIAGNOSTIC: u8 = 0x20;

/// The ILR-MBUS.
pub struct IlrMbus {
    server: Server,
    base: BaseUnit,
}

struct BaseUnit {
    coils: Coils,
    presets: Presets,
    clock: Clock,
    is_running: bool,
    run_switch: bool,
}

impl Firmware for IlrMbus {
    const NAME: &'static str = "ilr-mbus";
    const INPUTS: &'static [Input] = In::TABLE;

    fn boot(board: &mut impl Board) -> Self {
        let (port, run_switch) = (setup::port(board), In::Run.is_on(board));
        Self {
            server: Server::new(board, port, Mode::Rtu),
            base: BaseUnit {
                coils: Coils::default(),
                presets: Presets::new(),
                clock: Clock::new(),
                is_running: run_switch,
                run_switch,
            },
        }
    }

    fn receive(&mut self, at: Instant, character: Character) {
        self.server.receive(at, character);
    }

    fn poll(&mut self, now: Instant, board: &mut impl Board) -> Option<Instant> {
        let base = &mut self.base;
        base.clock.advance(now);
        if In::Run.is_on(board) != base.run_switch {
            base.run_switch = !base.run_switch;
            base.is_running = base.run_switch;
        }
        let frame = self.server.poll(now, &mut Access { base, board, now });
        board.set_relays(if base.is_running { base.coils.outputs() } else { 0 });
        if let Some(frame) = frame {
            board.transmit(frame);
        }
        self.server.deadline()
    }
}

struct Access<'a, B> {
    base: &'a mut BaseUnit,
    board: &'a B,
    now: Instant,
}

impl<B: Board> Access<'_, B> {
    /// How the base unit is set up, provided that it can be reached.
    fn setup(&self) -> Result<Setup, Exception> {
        match In::BaseFault.raw(self.board) {
            1 => Err(Exception::Code(WRONG_IO_NUMBER)),
            2 => Err(Exception::Code(NOT_CONNECTED)),
            3 => Err(Exception::Code(LINK_ERROR)),
            _ => Ok(Setup::read(self.board)),
        }
    }

    fn read(&self, span: Span, reply: &mut Reply<'_>) -> Result<(), Exception> {
        let (base, setup) = (&*self.base, self.setup()?);
        let Place { content, offset, .. } = map::locate(span, &setup)?;
        reply.registers(span, |address| {
            let index = offset + (address - span.start);
            Ok(match content {
                Content::Coils(view) => base.coils.word(view, index, &setup),
                Content::Run => base.is_running.into(),
                Content::Clock => base.clock.word(index),
                Content::Current(kind) => kind.word(index, &setup, self.board),
                Content::Preset(view) => base.presets.word(view, index, &setup),
            })
        })
    }

    fn write(&mut self, function: u8, words: Words<'_>) -> Result<(), Exception> {
        let setup = self.setup()?;
        let Place { content, offset, writers } = map::locate(words.span, &setup)?;
        match content {
            Content::Coils(view) if writers.contains(&function) => {
                self.base.coils.write_words(view, offset, words, &setup)
            }
            Content::Run => {
                words.check(|_, value| accept_if(value <= 1))?;
                self.base.is_running = words.get(words.span.start) == Some(1);
                Ok(())
            }
            Content::Clock if offset == 0 => self.base.clock.set(words, self.now),
            Content::Preset(view) if writers.contains(&function) => {
                self.base.presets.write(view, offset, words, &setup)
            }
            _ => Err(Exception::Address),
        }
    }
}

impl<B: Board> Device for Access<'_, B> {
    fn listens_to(&self, unit: u8) -> bool {
        i32::from(unit) == In::Unit.setting(self.board, 1..=99)
    }

    fn supports(&self, function: u8) -> bool {
        matches!(function, 1 | 3 | 5 | 6 | DIAGNOSTICS | 16)
    }

    fn serve(&mut self, request: Request<'_>, reply: &mut Reply<'_>) -> Result<(), Exception> {
        match request.operation {
            Operation::ReadCoils(span) => {
                let setup = self.setup()?;
                let (view, first) = map::locate_bits(span, &setup)?;
                if !span.start.is_multiple_of(16) || !span.count.is_multiple_of(16) {
                    return Err(Exception::Structure);
                }
                reply.bytes(&[(span.count / 8) as u8]);
                for index in first..first + span.count / 16 {
                    reply.bytes(&self.base.coils.word(view, index, &setup).to_le_bytes());
                }
                Ok(())
            }
            Operation::WriteCoils(bits) => {
                let setup = self.setup()?;
                let (view, index) = map::locate_bits(bits.span, &setup)?;
                bits.iter().try_for_each(|(address, on)| {
                    self.base.coils.write_bit(view, index, address % 16, on, &setup)
                })
            }
            Operation::ReadHolding(span) => self.read(span, reply),
            Operation::WriteRegisters(words) => self.write(request.function, words),
            Operation::Other(echo @ [0, 0, ..]) => {
                reply.bytes(echo);
                Ok(())
            }
            _ => Err(Exception::Code(BAD_DIAGNOSTIC)),
        }
    }

    fn exception_code(&self, exception: Exception) -> u8 {
        match exception {
            Exception::Function | Exception::Address | Exception::Structure => BAD_FRAME,
            Exception::Value => BAD_VALUE,
            Exception::Code(code) => code,
        }
    }
}
