//! One control loop: PID, or on/off when its proportional band is 0.

use super::map::Settings;

/// The signal at full power, in tenths of a percent.
const FULL: i32 = 1000;
/// The integral is kept this much finer, so that the longest integral time still moves it.
const FINE: i32 = 3600;

/// A loop's settings.
pub struct Tuning {
    /// Tenths of a register unit.
    band: i32,
    integral_time: i32,
    derivative_time: i32,
    hysteresis: i32,
    /// Stands in for the integral when that is off.
    bias: i32,
}

impl Tuning {
    /// From the loop's five registers.
    pub fn read(settings: Settings<'_>, first: u16, bias: i32) -> Self {
        Self {
            band: settings.get(first) * settings.scale(),
            integral_time: settings.get(first + 1),
            derivative_time: settings.get(first + 2),
            hysteresis: settings.get(first + 4),
            bias,
        }
    }

    /// None under on/off control. The limit lies far past saturation, and keeps sums in 32 bits.
    fn proportional(&self, error: i32) -> Option<i32> {
        Some((error * 10 * FULL).checked_div(self.band)?.clamp(-100 * FULL, 100 * FULL))
    }
}

/// What a loop remembers from one second to the next.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Loop {
    integral: i32,
    derivative: i32,
    last_proportional: Option<i32>,
    is_on: bool,
}

impl Loop {
    /// Takes one second's `error`, in register units; a positive one calls for more signal.
    pub fn run(&mut self, error: i32, tuning: &Tuning) {
        self.is_on = self.switch(error, tuning);
        let proportional = tuning.proportional(error);
        if let Some(now) = proportional {
            let growth = (now * FINE).checked_div(tuning.integral_time).unwrap_or(0);
            self.integral = (self.integral + growth).clamp(0, FULL * FINE);
            self.derivative =
                (now - self.last_proportional.unwrap_or(now)) * tuning.derivative_time;
        }
        self.last_proportional = proportional;
    }

    pub fn signal(&self, error: i32, tuning: &Tuning) -> i32 {
        let Some(proportional) = tuning.proportional(error) else {
            return if self.switch(error, tuning) { FULL } else { 0 };
        };
        let integral = if tuning.integral_time == 0 { tuning.bias } else { self.integral / FINE };
        (proportional + integral + self.derivative).clamp(0, FULL)
    }

    fn switch(&self, error: i32, tuning: &Tuning) -> bool {
        if 2 * error.abs() > tuning.hysteresis { error > 0 } else { self.is_on }
    }
}
