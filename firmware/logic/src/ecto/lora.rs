//! The LoRa adapter, which answers for each paired radio sensor as a wired one would (manual 6).

use super::protocol::{self, Addressing, Header, PORT, report_address};
use super::radio::{self, Radio};
use super::sensors::{TEMPERATURE, sensor_register};
use crate::host::{Board, Character, Firmware, FlashError, Input, Instant};
use crate::modbus::{BROADCAST, Device, Exception, Mode, Operation, Reply, Request, Server};
use crate::storage::{Format, Store};
use crate::ticker::SECOND;

const SLOTS: usize = 32;
/// Where a newly paired sensor waits to be given an address.
const NEWCOMER: u8 = 0x7F;
const SEARCH_TIME: u32 = 60 * SECOND;
/// After this a silent sensor is lost, and one that nobody asks for may be replaced.
const PATIENCE: u32 = 150 * SECOND;
/// From a temperature sensor that has failed, or has not measured yet.
const NO_TEMPERATURE: i32 = 0x7E7E;

/// For each slot, its sensor's number and type, and its address; zeros for a free slot.
type Record = [[u16; 2]; SLOTS];

#[derive(Clone, Copy)]
struct Sensor {
    radio: Radio,
    kind: u8,
    address: u8,
    value: Option<i32>,
    silent_since: Option<Instant>,
    last_asked: Instant,
}

impl Sensor {
    fn new(radio: Radio, kind: u8, address: u8, now: Instant) -> Self {
        Self { radio, kind, address, value: None, silent_since: None, last_asked: now }
    }

    fn listen(&mut self, now: Instant, board: &impl Board) {
        match self.radio.value(board) {
            Some(value) => (self.value, self.silent_since) = (Some(value), None),
            None => self.silent_since = self.silent_since.or(Some(now)),
        }
    }

    fn is_lost(&self, now: Instant) -> bool {
        self.silent_since.is_some_and(|since| now >= since.after(PATIENCE))
    }

    fn input_register(&self, address: u16) -> Option<u16> {
        let register = sensor_register(self.kind, self.value.unwrap_or(0), address)?;
        let has_failed = self.kind == TEMPERATURE && self.value.is_none_or(|v| v == NO_TEMPERATURE);
        Some(if has_failed { NO_TEMPERATURE as u16 } else { register })
    }
}

/// The LoRa adapter.
pub struct Lora {
    server: Server,
    pairings: Pairings,
}

struct Pairings {
    slots: [Option<Sensor>; SLOTS],
    store: Store,
    /// Nothing was ever paired or addressed, so the inputs say what the slots hold.
    as_delivered: bool,
    search_ends: Instant,
    last_pressed: Option<Radio>,
}

impl Pairings {
    fn load(board: &mut impl Board) -> Self {
        let mut store = Store::new(Format { name: Lora::NAME, version: 1 });
        let mut record = Record::default();
        let as_delivered = !store.load(board, record.as_flattened_mut());
        let slots = record.map(|[identity, address]| {
            let [number, kind] = identity.to_be_bytes();
            Some(Sensor::new(Radio::numbered(number.into())?, kind, address as u8, Instant(0)))
        });
        let last_pressed = Radio::pressed(board);
        Self { slots, store, as_delivered, search_ends: Instant(0), last_pressed }
    }

    fn save(&mut self, board: &mut impl Board) -> Result<(), FlashError> {
        self.as_delivered = false;
        let words = |s: &Sensor| [u16::from_be_bytes([s.radio.number(), s.kind]), s.address.into()];
        let record: Record = self.slots.each_ref().map(|slot| slot.as_ref().map_or([0; 2], words));
        self.store.save(board, record.as_flattened())
    }

    fn position(&self, wanted: impl Fn(&Sensor) -> bool) -> Option<usize> {
        self.slots.iter().position(|slot| slot.as_ref().is_some_and(&wanted))
    }

    fn forget(&mut self, unwanted: impl Fn(&Sensor) -> bool) {
        for slot in &mut self.slots {
            slot.take_if(|sensor| unwanted(sensor));
        }
    }

    fn listen(&mut self, now: Instant, board: &mut impl Board) {
        if self.as_delivered {
            let (first, kind) = (Radio::FIRST, Radio::FIRST.kind(board));
            self.slots[0] = radio::delivered_address(board).map(|address| {
                let known = self.slots[0].unwrap_or(Sensor::new(first, kind, address, now));
                Sensor { kind, address, ..known }
            });
        }
        let pressed = Radio::pressed(board);
        if core::mem::replace(&mut self.last_pressed, pressed) != pressed
            && now < self.search_ends
            && let Some(radio) = pressed.filter(|radio| radio.value(board).is_some())
        {
            self.pair(radio, now, board);
        }
        self.slots.iter_mut().flatten().for_each(|sensor| sensor.listen(now, board));
    }

    fn pair(&mut self, radio: Radio, now: Instant, board: &mut impl Board) {
        // A newcomer that is still here during a search was lost before it got an address.
        self.forget(|sensor| sensor.radio == radio || sensor.address == NEWCOMER);
        let free = self.slots.iter().position(Option::is_none);
        let abandoned = || self.position(|sensor| now > sensor.last_asked.after(PATIENCE));
        if let Some(index) = free.or_else(abandoned) {
            self.slots[index] = Some(Sensor::new(radio, radio.kind(board), NEWCOMER, now));
            self.search_ends = now;
            // There is nobody to tell of a failure; setting the address saves again, and reports it.
            let _ = self.save(board);
        }
    }
}

impl Firmware for Lora {
    const NAME: &'static str = "ecto-lora";
    const INPUTS: &'static [Input] = radio::INPUTS;

    fn boot(board: &mut impl Board) -> Self {
        Self { pairings: Pairings::load(board), server: Server::new(board, PORT, Mode::Rtu) }
    }

    fn receive(&mut self, at: Instant, character: Character) {
        self.server.receive(at, character);
    }

    fn poll(&mut self, now: Instant, board: &mut impl Board) -> Option<Instant> {
        self.pairings.listen(now, board);
        let mut access = Access { pairings: &mut self.pairings, board, now };
        if let Some(frame) = self.server.poll(now, &mut access) {
            board.transmit(frame);
        }
        self.server.deadline()
    }
}

struct Access<'a, B> {
    pairings: &'a mut Pairings,
    board: &'a mut B,
    now: Instant,
}

impl<B: Board> Access<'_, B> {
    /// The sensor that answers at `unit`. A broadcast concerns the newcomer only.
    fn sensor(&self, unit: u8) -> Option<Sensor> {
        let address = if unit == BROADCAST { NEWCOMER } else { unit };
        let mut sensors = self.pairings.slots.iter().flatten();
        sensors.find(|sensor| sensor.address == address && !sensor.is_lost(self.now)).copied()
    }

    fn move_to(&mut self, radio: Radio, address: u8) -> Result<(), Exception> {
        self.pairings.forget(|other| other.address == address && other.radio != radio);
        for sensor in self.pairings.slots.iter_mut().flatten().filter(|s| s.radio == radio) {
            (sensor.address, sensor.last_asked) = (address, self.now);
        }
        self.pairings.save(self.board).map_err(|_| Exception::FAILURE)
    }
}

impl<B: Board> Device for Access<'_, B> {
    fn listens_to(&self, unit: u8) -> bool {
        self.sensor(unit).is_some()
    }

    /// A lost sensor does not answer, yet keeps its slot as long as the system asks for it.
    fn overhear(&mut self, unit: u8) {
        for sensor in self.pairings.slots.iter_mut().flatten().filter(|s| s.address == unit) {
            sensor.last_asked = self.now;
        }
    }

    fn supports(&self, function: u8) -> bool {
        protocol::supports(function, true)
    }

    fn serve(&mut self, request: Request<'_>, reply: &mut Reply<'_>) -> Result<(), Exception> {
        match (request.operation, self.sensor(request.unit)) {
            (Operation::ReadHolding(span), Some(Sensor { radio, address, kind, .. })) => {
                let header = Header { uid: radio.uid(), address, kind, channels: 1 };
                reply.registers(span, |address| header.register(address).ok_or(Exception::Address))
            }
            (Operation::ReadInput(span), Some(sensor)) => reply.registers(span, |address| {
                sensor.input_register(address).ok_or(Exception::Address)
            }),
            (Operation::Other(data), sensor) => {
                match (Addressing::parse(request.function, data)?, sensor) {
                    (Addressing::Read, Some(s)) => report_address(reply, request.unit, s.address),
                    (Addressing::Read, None) => {
                        self.pairings.search_ends = self.now.after(SEARCH_TIME)
                    }
                    (Addressing::Write(address), Some(sensor)) => {
                        self.move_to(sensor.radio, address)?;
                        report_address(reply, address, address);
                    }
                    (Addressing::Write(_), None) => {}
                }
                Ok(())
            }
            _ => Err(Exception::Address),
        }
    }
}
