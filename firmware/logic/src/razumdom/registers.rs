//! The register map (DDL04R manual 2 to 7), as the master and the programs both see it.

use super::clock::Clock;
use super::edition::{Edition, Words};
use super::ramp::Ramp;
use super::settings::{self, Settings};
use crate::host::{FULL_DUTY, Instant, PWM_OUTPUTS};
use crate::modbus::Exception;
use core::mem::replace;

pub const DISCRETE_INPUTS: u16 = 9;
const FIRST_SLOT: u16 = 100;
const SLOT_STRIDE: u16 = 20;
const FULL_MASTER: u16 = 100;
const REVISION: [u16; 2] = [1, 0];

/// What a holding register is.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Holding {
    Unit,
    Port,
    Trim,
    Level(usize),
    Master,
    Ramp(usize),
    Frequency,
    Save,
    Date(usize),
    Slot { slot: usize, register: usize },
    Restart,
    Unused,
}

impl Holding {
    pub fn at<E: Edition>(address: u16) -> Self {
        let from = |first: u16| usize::from(address.wrapping_sub(first));
        match address {
            0 => Self::Unit,
            1 => Self::Port,
            4 => Self::Trim,
            10..=13 => Self::Ramp(from(10)),
            14 => Self::Frequency,
            92 => Self::Save,
            93..=99 => Self::Date(from(93)),
            5678 => Self::Restart,
            FIRST_SLOT.. => {
                let slot = usize::from((address - FIRST_SLOT) / SLOT_STRIDE);
                let register = usize::from((address - FIRST_SLOT) % SLOT_STRIDE);
                let exists = slot < E::SLOTS && register < E::SLOT_WORDS;
                if exists { Self::Slot { slot, register } } else { Self::Unused }
            }
            _ if from(E::LEVELS) < PWM_OUTPUTS => Self::Level(from(E::LEVELS)),
            _ if from(E::LEVELS) == PWM_OUTPUTS => Self::Master,
            _ => Self::Unused,
        }
    }

    fn accepts(self, value: u16) -> bool {
        match self {
            Self::Unit => matches!(value, 1..=247),
            Self::Port => settings::port(value).is_some(),
            Self::Trim => matches!(value as i16, -127..=127),
            Self::Level(_) => value <= FULL_DUTY,
            Self::Master => value <= FULL_MASTER,
            Self::Ramp(_) => matches!(value, 1..=1000),
            Self::Frequency => matches!(value, 1..=4000),
            Self::Date(field) => matches!(
                (field, value),
                (0, 1..=31) | (1, 1..=7) | (2, 1..=12) | (3, 0..=99 | 2018..=2118) | (4, 0..=23) | (5 | 6, 0..=59)
            ),
            Self::Save | Self::Slot { .. } | Self::Restart | Self::Unused => true,
        }
    }

    /// Its place among the settings, if it is kept in flash.
    pub fn setting<E: Edition>(self) -> Option<usize> {
        Some(match self {
            Self::Unit => settings::UNIT,
            Self::Port => settings::PORT,
            Self::Trim => settings::TRIM,
            Self::Ramp(channel) => settings::RAMPS + channel,
            Self::Frequency => settings::FREQUENCY,
            Self::Save => settings::SAVES,
            Self::Slot { slot, register } => settings::SLOTS + slot * E::SLOT_WORDS + register,
            _ => return None,
        })
    }
}

pub struct Registers<E: Edition> {
    pub settings: Settings<E>,
    pub clock: Clock,
    pub ramps: [Ramp; PWM_OUTPUTS],
    /// Set whenever something that a program can read changes. The scenario engine clears it.
    pub changed: bool,
    levels: [u16; PWM_OUTPUTS],
    master: u16,
    /// The coils that are no channel's.
    plain_coils: u32,
    discrete: u16,
    button: bool,
    user: E::User,
    serial: [u8; 12],
    random: u32,
}

/// The channel that a coil switches.
fn channel_of(coil: u16) -> Option<usize> {
    usize::from(coil).checked_sub(1).filter(|&channel| channel < PWM_OUTPUTS)
}

impl<E: Edition> Registers<E> {
    pub fn new(serial: [u8; 12]) -> Self {
        Self {
            settings: Settings::new(),
            clock: Clock::new(),
            ramps: [Ramp::off(); PWM_OUTPUTS],
            changed: false,
            levels: [0; PWM_OUTPUTS],
            master: FULL_MASTER,
            plain_coils: 0,
            discrete: 0,
            button: false,
            user: E::User::ZERO,
            serial,
            random: serial.iter().fold(0, |seed: u32, &byte| seed.rotate_left(5) ^ u32::from(byte)),
        }
    }

    /// Brings everything that moves by itself up to `now`. Bit N of `discrete` is input N.
    pub fn advance(&mut self, now: Instant, discrete: u16, button: bool) {
        self.changed |= self.clock.advance(now, self.settings.get(settings::TRIM) as i16);
        self.changed |= replace(&mut self.discrete, discrete) != discrete;
        self.changed |= replace(&mut self.button, button) != button;
        for ramp in &mut self.ramps {
            self.changed |= ramp.advance(now);
        }
    }

    /// Sends the outputs towards the levels as they now are.
    pub fn aim(&mut self, now: Instant) {
        for (channel, (ramp, level)) in self.ramps.iter_mut().zip(self.levels).enumerate() {
            let target = u32::from(level) * u32::from(self.master) / u32::from(FULL_MASTER);
            ramp.aim(now, target as u16, self.settings.get(settings::RAMPS + channel));
        }
    }

    pub fn coil(&self, coil: u16) -> bool {
        match channel_of(coil) {
            Some(channel) => self.levels[channel] > 0,
            None => coil < E::COILS && self.plain_coils >> coil & 1 == 1,
        }
    }

    pub fn set_coil(&mut self, coil: u16, on: bool) {
        if let Some(channel) = channel_of(coil) {
            self.set_level(channel, if on { FULL_DUTY } else { 0 });
        } else if (E::FIRST_LIVE_COIL..E::COILS).contains(&coil) && self.coil(coil) != on {
            self.plain_coils ^= 1 << coil;
            self.changed = true;
        }
    }

    pub fn set_level(&mut self, channel: usize, level: u16) {
        let level = level.min(FULL_DUTY);
        self.changed |= replace(&mut self.levels[channel], level) != level;
    }

    pub fn discrete(&self, input: u16) -> bool {
        input < DISCRETE_INPUTS && self.discrete >> input & 1 == 1
    }

    pub fn holding(&self, register: Holding) -> u16 {
        match register {
            Holding::Level(channel) => self.levels[channel],
            Holding::Master => self.master,
            Holding::Date(field) => self.clock.staged[field],
            _ => register.setting::<E>().map_or(0, |index| self.settings.get(index)),
        }
    }

    /// Stores a value, and says whether it is a new one. Saving and restarting are the caller's.
    pub fn set_holding(&mut self, register: Holding, value: u16) -> Result<bool, Exception> {
        if !register.accepts(value) {
            if let Holding::Level(channel) = register {
                self.set_level(channel, FULL_DUTY);
            }
            return Err(Exception::Value);
        }
        let new = match register {
            Holding::Level(channel) => replace(&mut self.levels[channel], value) != value,
            Holding::Master => replace(&mut self.master, value) != value,
            Holding::Date(6) => {
                self.clock.staged[6] = value;
                self.clock.set();
                true
            }
            Holding::Date(field) => replace(&mut self.clock.staged[field], value) != value,
            Holding::Save => false,
            _ => register.setting::<E>().is_some_and(|index| self.settings.set(index, value)),
        };
        self.changed |= new;
        Ok(new)
    }

    pub fn input(&mut self, address: u16) -> u16 {
        let from = |first: u16| usize::from(address.wrapping_sub(first));
        let date = &self.clock.date;
        match address {
            9000 | 9001 => REVISION[from(9000)],
            9003 => E::DEVICE_TYPE,
            9004 => date.day.into(),
            9005 => date.weekday.into(),
            9006 => date.month.into(),
            9007 => date.year % 100,
            9008 => date.hour.into(),
            9009 => date.minute.into(),
            9010 => date.second.into(),
            9011..=9016 => u16::from_be_bytes(self.serial.as_chunks().0[from(9011)]),
            9019 => self.button.into(),
            9020 => self.draw(),
            9021 => self.clock.hours,
            9022..=9025 => self.ramps[from(9022)].output,
            _ => self.user.as_ref().get(from(E::FIRST_USER)).copied().unwrap_or(0),
        }
    }

    /// Writes a user register. All other input registers ignore it.
    pub fn set_input(&mut self, address: u16, value: u16) {
        let index = usize::from(address.wrapping_sub(E::FIRST_USER));
        if let Some(register) = self.user.as_mut().get_mut(index) {
            self.changed |= replace(register, value) != value;
        }
    }

    pub fn timer(&self, timer: u16) -> Option<u16> {
        self.clock.timers.get(usize::from(timer)).copied()
    }

    pub fn set_timer(&mut self, timer: u16, tenths: u16) {
        if let Some(timer) = self.clock.timers.get_mut(usize::from(timer)) {
            self.changed |= replace(timer, tenths) != tenths;
        }
    }

    /// A congruential generator, stirred with the time so that two starts do not repeat.
    fn draw(&mut self) -> u16 {
        let stirred = self.random ^ self.clock.millis;
        self.random = stirred.wrapping_mul(1_664_525).wrapping_add(1_013_904_223);
        self.changed = true;
        (self.random >> 16) as u16
    }
}
