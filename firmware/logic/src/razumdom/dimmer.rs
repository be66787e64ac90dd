//! The device: it joins the Modbus server, the registers, the scenario engine and the board.

use super::clock::MILLISECOND;
use super::edition::Edition;
use super::registers::{DISCRETE_INPUTS, Holding, Registers};
use super::scenario::Engine;
use super::settings;
use crate::host::{Board, Character, Firmware, Input, Instant, PWM_OUTPUTS};
use crate::modbus::{Device, Exception, Mode, Operation, Reply, Request, Server, Span};

/// An unasked save waits this long for more changes, so that a run of writes costs one erase.
const SAVE_LULL: u32 = 300 * MILLISECOND;
/// It waits no longer than this after the first change.
const SAVE_LIMIT: u32 = 2000 * MILLISECOND;

const fn discrete(name: &'static str) -> Input {
    Input { name, default: 0 }
}

/// A four-channel dimmer of either edition.
pub struct Dimmer<E: Edition> {
    server: Server,
    core: Core<E>,
    /// The PWM frequency and duties that the board was last given.
    shown: (u16, [u16; PWM_OUTPUTS]),
}

/// All that a request can reach.
struct Core<E: Edition> {
    /// The address since the start; HR0 holds the next one.
    unit: u8,
    now: Instant,
    registers: Registers<E>,
    engine: Engine,
    save: Option<PlannedSave>,
    restart: bool,
}

#[derive(Clone, Copy)]
struct PlannedSave {
    at: Instant,
    latest: Instant,
}

impl<E: Edition> Firmware for Dimmer<E> {
    const NAME: &'static str = E::NAME;
    const INPUTS: &'static [Input] = &[
        discrete("di0"),
        discrete("di1"),
        discrete("di2"),
        discrete("di3"),
        discrete("di4"),
        discrete("di5"),
        discrete("di6"),
        discrete("di7"),
        discrete("di8"),
    ];

    fn boot(board: &mut impl Board) -> Self {
        let mut registers = Registers::<E>::new(board.unique_id());
        registers.settings.load(board);
        if board.button() {
            registers.settings.reset();
        }
        let server = Server::new(board, registers.settings.port(), Mode::Rtu);
        let (unit, now) = (registers.settings.get(settings::UNIT) as u8, Instant(0));
        let save = registers.settings.is_unsaved().then_some(PlannedSave { at: now, latest: now });
        Self {
            server,
            core: Core { unit, now, registers, engine: Engine::new(), save, restart: false },
            shown: (0, [0; PWM_OUTPUTS]),
        }
    }

    fn receive(&mut self, at: Instant, character: Character) {
        self.server.receive(at, character);
    }

    fn poll(&mut self, now: Instant, board: &mut impl Board) -> Option<Instant> {
        let closed = |input: u16| u16::from(board.input(input.into()) != 0) << input;
        self.core.advance(now, (0..DISCRETE_INPUTS).map(closed).sum(), board.button());
        if let Some(reply) = self.server.poll(now, &mut self.core) {
            board.transmit(reply);
        }
        let next_pass = self.core.engine.run(now, &mut self.core.registers);
        self.core.registers.aim(now);
        self.show(board);

        // Last, because flash stalls the processor: the reply is already on its way.
        let Core { registers, save, restart, .. } = &mut self.core;
        if save.take_if(|save| save.at <= now || *restart).is_some() {
            registers.settings.save(board);
        }
        if core::mem::take(restart) {
            board.restart();
        }

        let steps = registers.ramps.iter().filter_map(|ramp| ramp.deadline());
        let others = [self.server.deadline(), next_pass, save.map(|save| save.at)];
        Some(steps.chain(others.into_iter().flatten()).fold(registers.clock.next_hour(), Ord::min))
    }
}

impl<E: Edition> Dimmer<E> {
    fn show(&mut self, board: &mut impl Board) {
        let (registers, (hertz, duties)) = (&self.core.registers, &mut self.shown);
        if *hertz != registers.settings.get(settings::FREQUENCY) {
            *hertz = registers.settings.get(settings::FREQUENCY);
            board.set_pwm_frequency(*hertz);
        }
        for (output, (duty, ramp)) in duties.iter_mut().zip(&registers.ramps).enumerate() {
            if *duty != ramp.output {
                *duty = ramp.output;
                board.set_pwm_duty(output, *duty);
            }
        }
    }
}

impl<E: Edition> Core<E> {
    fn advance(&mut self, now: Instant, discrete: u16, button: bool) {
        self.now = now;
        if now >= self.registers.clock.next_hour() && self.registers.settings.is_unsaved() {
            self.plan_save(0, 0);
        }
        self.registers.advance(now, discrete, button);
    }

    /// Plans a save in `lull` microseconds. Later calls can put it off, up to `limit` from now.
    fn plan_save(&mut self, lull: u32, limit: u32) {
        let limit = self.now.after(limit);
        let latest = self.save.map_or(limit, |save| save.latest.min(limit));
        self.save = Some(PlannedSave { at: self.now.after(lull).min(latest), latest });
    }

    fn write(&mut self, address: u16, value: u16) -> Result<(), Exception> {
        let register = Holding::at::<E>(address);
        let new = self.registers.set_holding(register, value)?;
        if let Holding::Slot { slot, register } = register {
            if register < E::code_words(self.registers.settings.slot(slot)[0]) {
                self.engine.edited(slot, new && register == 0);
            }
            self.registers.changed = true;
        }
        match register {
            Holding::Restart => self.restart = true,
            Holding::Save => self.plan_save(0, 0),
            Holding::Unit | Holding::Port if new => self.plan_save(0, 0),
            _ if new && E::SAVES_UNASKED && register.setting::<E>().is_some() => {
                self.plan_save(SAVE_LULL, SAVE_LIMIT);
            }
            _ => {}
        }
        Ok(())
    }
}

fn within(span: Span, count: u16) -> Result<Span, Exception> {
    if span.last() < count { Ok(span) } else { Err(Exception::Address) }
}

impl<E: Edition> Device for Core<E> {
    fn listens_to(&self, unit: u8) -> bool {
        unit == self.unit
    }

    fn supports(&self, function: u8) -> bool {
        matches!(function, 1..=6 | 15 | 16)
    }

    fn serve(&mut self, request: Request<'_>, reply: &mut Reply<'_>) -> Result<(), Exception> {
        let registers = &mut self.registers;
        match request.operation {
            Operation::ReadCoils(span) => {
                reply.bits(within(span, E::COILS)?, |coil| Ok(registers.coil(coil)))
            }
            Operation::ReadDiscrete(span) => {
                reply.bits(within(span, DISCRETE_INPUTS)?, |input| Ok(registers.discrete(input)))
            }
            Operation::ReadHolding(span) => {
                reply.registers(span, |address| Ok(registers.holding(Holding::at::<E>(address))))
            }
            Operation::ReadInput(span) => {
                reply.registers(span, |address| Ok(registers.input(address)))
            }
            Operation::WriteCoils(bits) => {
                within(bits.span, E::COILS)?;
                bits.iter().for_each(|(coil, on)| registers.set_coil(coil, on));
                Ok(())
            }
            Operation::WriteRegisters(words) => {
                // A refused value does not stop the others.
                let mut outcome = Ok(());
                for (address, value) in words.iter() {
                    outcome = outcome.and(self.write(address, value));
                }
                outcome
            }
            Operation::Other(_) => Err(Exception::Function),
        }
    }
}
