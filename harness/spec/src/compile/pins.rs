//! The steps that look at pins.

use super::Compiler;
use crate::map::name;
use crate::scope::Scope;
use crate::{Action, Pulse, Pwm, Ramp, format};
use modrig_yaml::{At, Problem, Text, parse_quantity};

const DUTY_TOLERANCE: f64 = 0.01;

impl Compiler<'_> {
    pub(super) fn pin_step(&mut self, step: &format::Step, scope: &Scope) -> Result<(), Problem> {
        if let Some(pins) = &step.capture {
            self.captured =
                pins.0.iter().map(|pin| name(&scope.text(pin)?)).collect::<Result<_, _>>()?;
            if let Some(first) = pins.0.first() {
                self.push(Action::Capture(self.captured.clone()), &first.place, scope);
            }
        }
        if let Some(pwm) = &step.pwm {
            self.push(Action::Pwm(self.pwm(pwm, scope)?), &pwm.place, scope);
        }
        if let Some(ramp) = &step.ramp {
            self.push(Action::Ramp(self.ramp(ramp, scope)?), &ramp.place, scope);
        }
        if let Some(pulse) = &step.pulse {
            self.push(Action::Pulse(self.pulse(pulse, scope)?), &pulse.pin.place, scope);
        }
        for (pin, level) in step.pin.iter().flat_map(|entries| &entries.0) {
            let levels = [("high", 1.0), ("low", 0.0), ("1", 1.0), ("0", 0.0)];
            let pwm = Pwm {
                pin: name(&scope.text(pin)?)?,
                duty: Some((scope.text(level)?.choose("a level", &levels)?, 0.0)),
                frequency: None,
                within: scope.duration(&step.within)?.unwrap_or_default(),
                stays: scope.duration(&step.stays)?.unwrap_or_default(),
            };
            self.push(Action::Pwm(pwm), &level.place, scope);
        }
        if step.pwm.is_some() || step.pin.is_some() {
            // These take recordings of their own, which end the one in progress.
            self.captured.clear();
        }
        Ok(())
    }

    pub(super) fn require_capture(&self, pin: &Text) -> Result<(), Problem> {
        if self.captured.contains(&pin.value) {
            return Ok(());
        }
        let problem = pin.problem(format!("`{}` is not being recorded", pin.value));
        Err(problem.help(
            "name it in a `capture` before the stimulus, with no `pwm` or `pin` step in between",
        ))
    }

    fn pwm(
        &self,
        At { value: pwm, place }: &At<format::Pwm>,
        scope: &Scope,
    ) -> Result<Pwm, Problem> {
        let hertz = |text: Text| {
            let value =
                parse_quantity(&text.value, &[("", 1.0), ("Hz", 1.0), ("kHz", 1e3), ("MHz", 1e6)]);
            value.filter(|hertz| *hertz >= 0.001).ok_or_else(|| {
                text.problem(format!("`{}` is not a frequency, such as 100Hz", text.value))
            })
        };
        let frequency = scope.optional(&pwm.frequency)?.map(hertz).transpose()?;
        let duty = scope.optional_fraction(&pwm.duty)?;
        match (duty, frequency) {
            (None, None) => return Err(place.problem("give a `duty`, a `frequency` or both")),
            (Some(0.0 | 1.0), Some(_)) => {
                return Err(place
                    .problem("a constant level has no frequency")
                    .help("use `stays` to watch it for longer"));
            }
            _ => {}
        }
        Ok(Pwm {
            pin: name(&scope.text(&pwm.pin)?)?,
            duty: duty.zip(scope.optional_fraction(&pwm.duty_tolerance)?.or(Some(DUTY_TOLERANCE))),
            frequency: frequency.zip(
                scope.optional_fraction(&pwm.tolerance)?.or(Some(self.context.device.tolerance)),
            ),
            within: scope.duration(&pwm.within)?.unwrap_or_default(),
            stays: scope.duration(&pwm.stays)?.unwrap_or_default(),
        })
    }

    fn pulse(&self, pulse: &format::Pulse, scope: &Scope) -> Result<Pulse, Problem> {
        let pin = scope.text(&pulse.pin)?;
        self.require_capture(&pin)?;
        let lasts = scope.text(&pulse.lasts)?.duration()?;
        if lasts.is_zero() {
            return Err(pulse.lasts.problem("a pulse must last some time"));
        }
        Ok(Pulse {
            pin: pin.value,
            high: scope.text(&pulse.level)?.choose("a level", &[("high", true), ("low", false)])?,
            lasts: self.give_or_take(lasts, &pulse.tolerance, scope)?,
        })
    }

    fn ramp(
        &self,
        At { value: ramp, place }: &At<format::Ramp>,
        scope: &Scope,
    ) -> Result<Ramp, Problem> {
        let pin = scope.text(&ramp.pin)?;
        self.require_capture(&pin)?;
        let (from, to) = (scope.fraction(&ramp.from)?, scope.fraction(&ramp.to)?);
        let takes = scope.text(&ramp.takes)?.duration()?;
        if from == to || takes.is_zero() {
            return Err(place.problem("a ramp must go somewhere, and take some time"));
        }
        Ok(Ramp {
            pin: pin.value,
            from,
            to,
            takes,
            tolerance: scope
                .optional_fraction(&ramp.tolerance)?
                .unwrap_or(self.context.device.tolerance),
            duty_tolerance: scope
                .optional_fraction(&ramp.duty_tolerance)?
                .unwrap_or(DUTY_TOLERANCE),
        })
    }
}
