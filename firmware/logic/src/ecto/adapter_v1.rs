//! The first version of the boiler adapter, which controls the heating itself (manual 5.2).

use super::boiler::{self, Command, In, Link};
use super::wired::{Kind, Saved};
use crate::host::{Board, Input, Instant};
use crate::modbus::{Exception, accept_if};

/// The modes in the high byte, the highest modulation in the low.
const CONTROL: u16 = 0x10;
/// The weather curve in the high byte, the thermostat's hysteresis in the low.
const TUNING: u16 = 0x12;
/// Written, the room's setpoint; read, the heating setpoint.
const ROOM_SETPOINT: u16 = 0x13;
const HEATING_MAX: u16 = 0x14;
const HEATING_MIN: u16 = 0x15;
const EMERGENCY_SETPOINT: u16 = 0x18;
const ROOM_TEMPERATURE: u16 = 0x19;
const OUTDOOR_TEMPERATURE: u16 = 0x1A;

/// Registers [`CONTROL`] to [`EMERGENCY_SETPOINT`] in a new adapter.
const DEFAULTS: [u16; 9] = [100, 45, 0x0505, 20, 80, 30, 60, 35, 50];

const HEATING_ON: u16 = 1 << 8;
const WEATHER_MODE: u16 = 1 << 11;
const RESET_ERRORS: u16 = 1 << 12;
const RESERVE_MODE: u16 = 1 << 13;
const TWO_SENSORS: u16 = 1 << 14;
const RESTART: u16 = 1 << 15;

/// The adapter.
pub struct Adapter {
    link: Link,
    settings: [u16; DEFAULTS.len()],
    /// Tenths of a degree; none until the master has sent one.
    room: Option<i16>,
    outdoor: Option<i16>,
    thermostat_calls: bool,
}

impl Adapter {
    fn setting(&self, address: u16) -> u16 {
        self.settings[usize::from(address - CONTROL)]
    }

    /// A setting in whole degrees, as tenths.
    fn tenths(&self, address: u16) -> i32 {
        10 * i32::from(self.setting(address))
    }

    /// How much too cold the room is.
    fn shortfall(&self) -> Option<i32> {
        Some(self.tenths(ROOM_SETPOINT) - i32::from(self.room?))
    }

    fn run_thermostat(&mut self) {
        let hysteresis = i32::from(self.setting(TUNING) & 0xFF);
        if let Some(shortfall) = self.shortfall().filter(|s| s.abs() >= hysteresis) {
            self.thermostat_calls = shortfall > 0;
        }
    }

    /// Curve n adds n fifths of a degree for each degree that it is colder outside than wanted inside.
    fn weather_setpoint(&self) -> Option<i32> {
        let wanted = self.tenths(ROOM_SETPOINT);
        let curve = i32::from(self.setting(TUNING) >> 8);
        let correction = match self.setting(CONTROL) & TWO_SENSORS {
            0 => 0,
            _ => 2 * self.shortfall()?,
        };
        Some(wanted + curve * (wanted - i32::from(self.outdoor?)) / 5 + correction)
    }

    /// What the boiler is told to heat to, in tenths of a degree.
    fn heating_setpoint(&self) -> i32 {
        let (lowest, highest) = (self.tenths(HEATING_MIN), self.tenths(HEATING_MAX));
        let is_set = |mode| self.setting(CONTROL) & mode != 0;
        let wanted = if !is_set(HEATING_ON) {
            return 0;
        } else if is_set(RESERVE_MODE) {
            Some(highest)
        } else if is_set(WEATHER_MODE) {
            self.weather_setpoint()
        } else {
            self.room.map(|_| if self.thermostat_calls { highest } else { lowest })
        };
        wanted.map_or(self.tenths(EMERGENCY_SETPOINT), |value| value.max(lowest).min(highest))
    }

    fn state_bits(&self) -> u16 {
        let reports = |error| self.link.known(error).is_some_and(|code| code != 0);
        let has_error = reports(In::ErrorFlags) || reports(In::ErrorCode);
        self.link.value(In::BoilerState)
            | u16::from(has_error) << 4
            | u16::from(self.link.is_up) << 5
    }
}

impl Kind for Adapter {
    const NAME: &'static str = "ecto-boiler-v1";
    const INPUTS: &'static [Input] = boiler::INPUTS;
    const TYPE: u8 = 0x11;

    /// The first saved word tells settings from the zeros of a new adapter.
    fn start(&[is_set, settings @ .., _]: &Saved) -> Self {
        let settings = if is_set == 0 { DEFAULTS } else { settings };
        Self { link: Link::new(), settings, room: None, outdoor: None, thermostat_calls: false }
    }

    fn saved(&self) -> Saved {
        let mut saved = Saved::default();
        if self.settings != DEFAULTS {
            saved[0] = 1;
            saved[1..=DEFAULTS.len()].copy_from_slice(&self.settings);
        }
        saved
    }

    fn advance(&mut self, now: Instant, board: &mut impl Board) {
        self.link.advance(now, board);
    }

    fn drive(&self, _: &mut impl Board) -> Option<Instant> {
        self.link.deadline()
    }

    fn holding_register(&self, address: u16, _: Instant) -> Option<u16> {
        let value = |parameter| self.link.value(parameter);
        let bytes = |high: u16, low: u16| high << 8 | low & 0xFF;
        Some(match address {
            ROOM_SETPOINT => self.heating_setpoint() as u16,
            CONTROL..=EMERGENCY_SETPOINT => self.setting(address),
            ROOM_TEMPERATURE => self.room.unwrap_or(0) as u16,
            OUTDOOR_TEMPERATURE => self.outdoor.unwrap_or(0) as u16,
            0x20 => value(In::Manufacturer),
            0x21 => bytes(self.state_bits(), value(In::Modulation)),
            0x22 => value(In::HeatingTemperature),
            0x23 => value(In::HotWaterTemperature),
            0x24 => bytes(value(In::HotWaterFlow), value(In::Pressure)),
            0x25 => bytes(value(In::ErrorFlags), value(In::ErrorCode)),
            0x26 => value(In::ErrorExtra),
            0x27 => (self.heating_setpoint() * 256 / 10) as u16,
            _ => return None,
        })
    }

    fn check_write(address: u16, value: u16) -> Result<(), Exception> {
        let [high, low] = value.to_be_bytes();
        accept_if(match address {
            CONTROL => low <= 100,
            TUNING => high <= 15 && (1..=50).contains(&low),
            0x11 | ROOM_SETPOINT..=EMERGENCY_SETPOINT => value <= 80,
            ROOM_TEMPERATURE | OUTDOOR_TEMPERATURE => (-400..=1000).contains(&(value as i16)),
            _ => return Err(Exception::Address),
        })
    }

    fn write(&mut self, address: u16, value: u16, now: Instant) {
        match address {
            CONTROL => {
                self.settings[0] = value & !(RESET_ERRORS | RESTART);
                if value & RESTART != 0 {
                    self.link.command(Command::Restart, now);
                } else if value & RESET_ERRORS != 0 {
                    self.link.command(Command::ResetErrors, now);
                }
            }
            ROOM_TEMPERATURE => self.room = Some(value as i16),
            OUTDOOR_TEMPERATURE => self.outdoor = Some(value as i16),
            _ => self.settings[usize::from(address - CONTROL)] = value,
        }
        self.run_thermostat();
    }
}
