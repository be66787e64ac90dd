//! The second version of the boiler adapter (manual 5.3).

use super::boiler::{self, Command, In, Link, SETTINGS, Status};
use super::wired::{Kind, Saved};
use crate::host::{Board, Input, Instant};
use crate::modbus::{Exception, accept_if};
use crate::ticker::{SECOND, Ticker};

pub const OPENTHERM: u8 = 0;
pub const EBUS: u8 = 1;
pub const NAVIEN: u8 = 2;

const STATE: u16 = 0x10;
const VERSIONS: u16 = 0x11;
const UPTIME_HIGH: u16 = 0x12;
const UPTIME_LOW: u16 = 0x13;
const FIRST_READING: u16 = 0x14;
const FIRST_SETTING: u16 = 0x30;
const FIRST_STATUS: u16 = 0x40;
const LAST_STATUS: u16 = 0x6F;
const COMMAND: u16 = 0x80;
const OUTCOME: u16 = 0x81;

/// From a register to its status.
const STATUS_OFFSET: u16 = 0x30;
const LINK_UP: u8 = 1 << 3;
/// Hardware 2, software 1.
const OUR_VERSIONS: u16 = 0x0201;

struct Setting {
    highest: u16,
    saved: bool,
}

const SETTING_MAP: [Setting; SETTINGS] = [
    Setting { highest: 1, saved: true }, // 0x30 what the boiler is connected to
    Setting { highest: 1000, saved: true }, // 0x31 heating setpoint
    Setting { highest: 1000, saved: true }, // 0x32 the same in an emergency
    Setting { highest: 100, saved: false }, // 0x33 lowest heating setpoint
    Setting { highest: 100, saved: false }, // 0x34 highest heating setpoint
    Setting { highest: 100, saved: false }, // 0x35 lowest hot water setpoint
    Setting { highest: 100, saved: false }, // 0x36 highest hot water setpoint
    Setting { highest: 100, saved: true }, // 0x37 hot water setpoint
    Setting { highest: 100, saved: true }, // 0x38 highest modulation
    Setting { highest: 7, saved: true }, // 0x39 circuits that are on
];

fn setting_at(address: u16) -> Option<usize> {
    address.checked_sub(FIRST_SETTING).map(usize::from).filter(|&index| index < SETTINGS)
}

fn reading_at(address: u16) -> Option<In> {
    Link::parameter(address.checked_sub(FIRST_READING)?.into())
}

/// An adapter for the boiler interface `BUS`.
pub struct Adapter<const BUS: u8> {
    link: Link,
    settings: [u16; SETTINGS],
    last_command: u16,
    seconds: Ticker,
    uptime: u32,
}

impl<const BUS: u8> Adapter<BUS> {
    fn has(parameter: In) -> bool {
        parameter != In::ErrorFlags || BUS == OPENTHERM
    }

    fn reading(&self, parameter: In) -> u16 {
        let value = self.link.value(parameter);
        match parameter {
            _ if !Self::has(parameter) => 0,
            In::BoilerState => value & 0b111,
            In::OutdoorTemperature => value & 0xFF,
            _ => value,
        }
    }

    fn status(&self, address: u16) -> Status {
        match (reading_at(address), setting_at(address)) {
            (Some(parameter), _) if Self::has(parameter) => self.link.status(parameter),
            (_, Some(setting)) => self.link.delivery(setting).unwrap_or(Status::NotYet),
            _ if address < FIRST_READING => Status::Valid,
            _ => Status::Unsupported,
        }
    }
}

impl<const BUS: u8> Kind for Adapter<BUS> {
    const NAME: &'static str = ["ecto-opentherm", "ecto-ebus", "ecto-navien"][BUS as usize];
    const INPUTS: &'static [Input] = boiler::INPUTS;
    const TYPE: u8 = 0x14 + BUS;

    /// The first saved word has a bit for each setting that was ever given.
    fn start(&[given, settings @ ..]: &Saved) -> Self {
        let mut link = Link::new();
        (0..SETTINGS).filter(|index| given >> index & 1 == 1).for_each(|index| link.deliver(index));
        let seconds = Ticker::new(Instant(0), SECOND);
        Self { link, settings, last_command: 0, seconds, uptime: 0 }
    }

    fn saved(&self) -> Saved {
        let mut saved = Saved::default();
        for (index, setting) in SETTING_MAP.iter().enumerate() {
            if setting.saved && self.link.delivery(index).is_some() {
                saved[0] |= 1 << index;
                saved[1 + index] = self.settings[index];
            }
        }
        saved
    }

    fn advance(&mut self, now: Instant, board: &mut impl Board) {
        self.uptime = self.uptime.wrapping_add(self.seconds.take(now));
        self.link.advance(now, board);
    }

    fn drive(&self, _: &mut impl Board) -> Option<Instant> {
        self.link.deadline()
    }

    fn holding_register(&self, address: u16, _: Instant) -> Option<u16> {
        Some(match address {
            STATE => u16::from_be_bytes([BUS | if self.link.is_up { LINK_UP } else { 0 }, 0]),
            VERSIONS => OUR_VERSIONS,
            UPTIME_HIGH => (self.uptime >> 16) as u16,
            UPTIME_LOW => self.uptime as u16,
            FIRST_READING..FIRST_SETTING => self.reading(reading_at(address)?),
            FIRST_SETTING..FIRST_STATUS => self.settings[setting_at(address)?],
            FIRST_STATUS..=LAST_STATUS => self.status(address - STATUS_OFFSET) as u16,
            COMMAND => self.last_command,
            OUTCOME => self.link.outcome as u16,
            _ => return None,
        })
    }

    fn check_write(address: u16, value: u16) -> Result<(), Exception> {
        match setting_at(address) {
            Some(index) => accept_if(value <= SETTING_MAP[index].highest),
            None if address == COMMAND => Ok(()),
            None => Err(Exception::Address),
        }
    }

    fn write(&mut self, address: u16, value: u16, now: Instant) {
        if let Some(index) = setting_at(address) {
            self.settings[index] = value;
            self.link.deliver(index);
        } else {
            self.last_command = value;
            match value {
                0 => {}
                2 => self.link.command(Command::Restart, now),
                3 => self.link.command(Command::ResetErrors, now),
                _ => self.link.command(Command::Unknown, now),
            }
        }
    }
}
