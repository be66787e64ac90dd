//! The modelled boiler, and an adapter's slow conversation with it (manual 5.1).
//!
//! The adapter reads one parameter or delivers one setting at a time, in turn. None of that shows
//! until a request comes, so [`Link::advance`] replays the exchanges and only a command needs a
//! deadline.

use super::wired::COMMON_INPUTS;
use crate::host::{Board, Input, Instant};
use crate::inputs::{Source, inputs, join};
use crate::ticker::{SECOND, Ticker};

// On the board these follow the common inputs, so they are read only through `Boiler::sample`.
inputs! {
    BoilerLink "boiler_link" = 1,
    BoilerReply "boiler_reply" = 0,
    HeatingMin "heating_min" = 30,
    HeatingMax "heating_max" = 80,
    HotWaterMin "hot_water_min" = 35,
    HotWaterMax "hot_water_max" = 60,
    HeatingTemperature "heating_temperature" = 455,
    HotWaterTemperature "hot_water_temperature" = 382,
    Pressure "pressure" = 15,
    HotWaterFlow "hot_water_flow" = 24,
    Modulation "modulation" = 40,
    BoilerState "boiler_state" = 3,
    ErrorCode "error_code" = 0,
    ErrorExtra "error_extra" = 0,
    OutdoorTemperature "outdoor_temperature" = 5,
    Manufacturer "manufacturer" = 9,
    Model "model" = 42,
    ErrorFlags "error_flags" = 0,
}

pub const INPUTS: &[Input] = &join::<20>(COMMON_INPUTS, In::TABLE);

/// What a register shows while its value is unknown.
const NO_WORD: u16 = 0x7FFF;
const NO_BYTE: u16 = 0xFF;
const NO_SIGNED_BYTE: u16 = 0x7F;
const NO_FLAGS: u16 = 0;

/// A value that is read from the boiler: its input, its range and its "unknown".
struct Parameter(In, i32, i32, u16);

/// In the order of the inputs, and of the second version's registers.
const PARAMETERS: [Parameter; PARAMETER_COUNT] = [
    Parameter(In::HeatingMin, 0, 100, NO_BYTE),
    Parameter(In::HeatingMax, 0, 100, NO_BYTE),
    Parameter(In::HotWaterMin, 0, 100, NO_BYTE),
    Parameter(In::HotWaterMax, 0, 100, NO_BYTE),
    Parameter(In::HeatingTemperature, -1000, 1000, NO_WORD),
    Parameter(In::HotWaterTemperature, 0, 1000, NO_WORD),
    Parameter(In::Pressure, 0, 50, NO_BYTE),
    Parameter(In::HotWaterFlow, 0, 255, NO_BYTE),
    Parameter(In::Modulation, 0, 100, NO_BYTE),
    Parameter(In::BoilerState, 0, 15, NO_FLAGS),
    Parameter(In::ErrorCode, 0, 65_535, NO_WORD),
    Parameter(In::ErrorExtra, 0, 65_535, NO_WORD),
    Parameter(In::OutdoorTemperature, -65, 100, NO_SIGNED_BYTE),
    Parameter(In::Manufacturer, 0, 65_535, NO_WORD),
    Parameter(In::Model, 0, 65_535, NO_WORD),
    Parameter(In::ErrorFlags, 0, 63, NO_FLAGS),
];
const PARAMETER_COUNT: usize = 16;
const ERRORS: [In; 3] = [In::ErrorCode, In::ErrorExtra, In::ErrorFlags];

/// Input values that stand for an answer without data.
const NOT_SUPPORTED: i32 = -9999;
const READ_ERROR: i32 = -9998;

/// How many settings an adapter can deliver.
pub const SETTINGS: usize = 10;
const TURNS: u32 = (PARAMETER_COUNT + SETTINGS) as u32;
const FIRST_EXCHANGE: u32 = 2 * SECOND;
const EXCHANGE_PERIOD: u32 = SECOND / 5;
const COMMAND_TIME: u32 = SECOND;

/// The outcome of the last exchange about a value, numbered as in manual 5.3.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Status {
    Failed = -2,
    Unsupported = -1,
    Valid = 0,
    NotYet = 1,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Command {
    Restart,
    ResetErrors,
    Unknown,
}

/// The outcome of the last command, numbered as in manual 5.3.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Outcome {
    Failed = -5,
    NotInBoiler = -4,
    NotInAdapter = -2,
    NoAnswer = -1,
    Done = 0,
    NoCommand = 1,
    InProgress = 2,
}

/// The boiler's side, as the inputs stood at the last poll.
struct Boiler {
    inputs: [i32; In::TABLE.len()],
    errors_are_reset: bool,
}

impl Boiler {
    fn sample(&mut self, board: &impl Board) {
        let errors = |boiler: &Self| ERRORS.map(|input| boiler.inputs[input.index()]);
        let before = errors(self);
        for (index, value) in self.inputs.iter_mut().enumerate() {
            *value = board.input(COMMON_INPUTS.len() + index);
        }
        self.errors_are_reset &= errors(self) == before;
    }

    fn answers(&self) -> bool {
        self.inputs[In::BoilerLink.index()] != 0
    }

    fn read(&self, &Parameter(input, low, high, _): &Parameter) -> Result<u16, Status> {
        match self.inputs[input.index()] {
            _ if !self.answers() => Err(Status::Failed),
            READ_ERROR => Err(Status::Failed),
            NOT_SUPPORTED => Err(Status::Unsupported),
            _ if self.errors_are_reset && ERRORS.contains(&input) => Ok(0),
            value => Ok(value.clamp(low, high) as u16),
        }
    }

    /// How it takes a setting or a command.
    fn write(&self) -> Status {
        match self.inputs[In::BoilerReply.index()] {
            _ if !self.answers() => Status::Failed,
            1 => Status::Unsupported,
            2 => Status::Failed,
            _ => Status::Valid,
        }
    }
}

/// What an adapter knows of its boiler.
pub struct Link {
    boiler: Boiler,
    exchanges: Ticker,
    turn: u32,
    readings: [(Option<u16>, Status); PARAMETER_COUNT],
    /// None for a setting that has no value to deliver.
    deliveries: [Option<Status>; SETTINGS],
    command: Option<(Command, Instant)>,
    /// Whether the last exchange was answered.
    pub is_up: bool,
    pub outcome: Outcome,
}

impl Link {
    pub fn new() -> Self {
        Self {
            boiler: Boiler { inputs: [0; _], errors_are_reset: false },
            exchanges: Ticker::new(
                Instant((FIRST_EXCHANGE - EXCHANGE_PERIOD).into()),
                EXCHANGE_PERIOD,
            ),
            turn: 0,
            readings: [(None, Status::NotYet); _],
            deliveries: [None; _],
            command: None,
            is_up: false,
            outcome: Outcome::NoCommand,
        }
    }

    /// The parameter at `position` in the order of the second version's registers.
    pub(super) fn parameter(position: usize) -> Option<In> {
        PARAMETERS.get(position).map(|parameter| parameter.0)
    }

    fn position(parameter: In) -> usize {
        parameter.index() - In::HeatingMin.index()
    }

    /// The last value read, if any.
    pub(super) fn known(&self, parameter: In) -> Option<u16> {
        self.readings[Self::position(parameter)].0
    }

    /// The last value read, or the code for "unknown".
    pub(super) fn value(&self, parameter: In) -> u16 {
        self.known(parameter).unwrap_or(PARAMETERS[Self::position(parameter)].3)
    }

    pub(super) fn status(&self, parameter: In) -> Status {
        self.readings[Self::position(parameter)].1
    }

    /// Has `setting` sent to the boiler in each round from now on.
    pub fn deliver(&mut self, setting: usize) {
        self.deliveries[setting] = Some(Status::NotYet);
    }

    /// How the boiler took `setting`; none if it has no value.
    pub fn delivery(&self, setting: usize) -> Option<Status> {
        self.deliveries[setting]
    }

    /// Starts a command, in place of any that is under way.
    pub fn command(&mut self, command: Command, now: Instant) {
        self.command = Some((command, now.after(COMMAND_TIME)));
        self.outcome = Outcome::InProgress;
    }

    pub fn deadline(&self) -> Option<Instant> {
        self.command.map(|(_, end)| end)
    }

    pub fn advance(&mut self, now: Instant, board: &mut impl Board) {
        // All of the time since the last poll belongs to the inputs as they were then.
        if let Some((command, end)) = self.command.take_if(|(_, end)| *end <= now) {
            self.exchange_until(end);
            self.finish(command, board);
        }
        self.exchange_until(now);
        self.boiler.sample(board);
    }

    fn exchange_until(&mut self, now: Instant) {
        let due = self.exchanges.take(now);
        // With an unchanged boiler, whole rounds after the first change nothing.
        let needed = if due > TURNS { TURNS + due % TURNS } else { due };
        for _ in 0..needed {
            self.exchange(self.turn as usize);
            self.turn = if self.turn + 1 == TURNS { 0 } else { self.turn + 1 };
        }
    }

    fn exchange(&mut self, turn: usize) {
        self.is_up = self.boiler.answers();
        if let Some(parameter) = PARAMETERS.get(turn) {
            let reading = &mut self.readings[turn];
            *reading = match self.boiler.read(parameter) {
                Ok(value) => (Some(value), Status::Valid),
                Err(Status::Failed) => (reading.0, Status::Failed),
                Err(status) => (None, status),
            };
        } else if let Some(status) = &mut self.deliveries[turn - PARAMETER_COUNT] {
            *status = self.boiler.write();
        }
    }

    fn finish(&mut self, command: Command, board: &mut impl Board) {
        self.outcome = match (command, self.boiler.write()) {
            (Command::Restart, _) => return board.restart(),
            (Command::Unknown, _) => Outcome::NotInAdapter,
            (Command::ResetErrors, _) if !self.boiler.answers() => Outcome::NoAnswer,
            (Command::ResetErrors, Status::Unsupported) => Outcome::NotInBoiler,
            (Command::ResetErrors, Status::Valid) => {
                self.boiler.errors_are_reset = true;
                Outcome::Done
            }
            (Command::ResetErrors, _) => Outcome::Failed,
        };
    }
}
