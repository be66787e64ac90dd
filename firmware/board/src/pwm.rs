//! Four PWM outputs on TIM3, high when on.
//!
//! Prescaler, period and compare values are all preloaded, so a change takes effect between two
//! periods and never makes a stray pulse.

use crate::CORE_HERTZ;
use embassy_stm32::{
    Peri,
    gpio::OutputType::PushPull,
    pac::TIM3,
    peripherals::{self, PA6, PA7, PB0, PB1},
    timer::{
        Ch1, Ch2, Ch3, Ch4, Channel,
        low_level::{OutputCompareMode, Timer},
        simple_pwm::PwmPin,
    },
};
use modrig_firmware::host::{FULL_DUTY, PWM_OUTPUTS};

const CHANNELS: [Channel; PWM_OUTPUTS] = [Channel::Ch1, Channel::Ch2, Channel::Ch3, Channel::Ch4];
/// One short of what the counter can do: always on takes a compare value past the last count.
const LONGEST_PERIOD: u32 = 0xFFFF;
/// The highest frequency, so that the device's own choice takes effect soon after boot.
const BOOT_HERTZ: u16 = 4000;

type Pin<C> = PwmPin<'static, peripherals::TIM3, C>;

/// The PWM outputs.
pub struct Pwm {
    timer: Timer<'static, peripherals::TIM3>,
    _pins: (Pin<Ch1>, Pin<Ch2>, Pin<Ch3>, Pin<Ch4>),
    /// Counts in one period.
    period: u32,
    duties: [u16; PWM_OUTPUTS],
}

impl Pwm {
    pub(crate) fn new(
        timer: Peri<'static, peripherals::TIM3>,
        out1: Peri<'static, PA6>,
        out2: Peri<'static, PA7>,
        out3: Peri<'static, PB0>,
        out4: Peri<'static, PB1>,
    ) -> Self {
        let timer = Timer::new(timer);
        timer.set_autoreload_preload(true);
        for channel in CHANNELS {
            timer.set_output_compare_mode(channel, OutputCompareMode::PwmMode1);
            timer.set_output_compare_preload(channel, true);
            timer.enable_channel(channel, true);
        }
        let _pins = (
            PwmPin::new(out1, PushPull),
            PwmPin::new(out2, PushPull),
            PwmPin::new(out3, PushPull),
            PwmPin::new(out4, PushPull),
        );
        let mut pwm = Self { timer, _pins, period: 0, duties: [0; PWM_OUTPUTS] };
        pwm.set_frequency(BOOT_HERTZ);
        pwm.timer.generate_update_event();
        pwm.timer.start();
        pwm
    }

    /// Sets the frequency of all outputs, keeping their duties.
    pub fn set_frequency(&mut self, hertz: u16) {
        let clocks = CORE_HERTZ / u32::from(hertz.max(1));
        let divider = clocks.div_ceil(LONGEST_PERIOD);
        self.period = (clocks + divider / 2) / divider;
        // No update may load some of the new values without the others.
        TIM3.cr1().modify(|w| w.set_udis(true));
        TIM3.psc().write_value((divider - 1) as u16);
        TIM3.arr().write(|w| w.set_arr((self.period - 1) as u16));
        (0..PWM_OUTPUTS).for_each(|output| self.load(output));
        TIM3.cr1().modify(|w| w.set_udis(false));
    }

    /// Sets one output to `duty` parts of [`FULL_DUTY`].
    pub fn set_duty(&mut self, output: usize, duty: u16) {
        let duty = duty.min(FULL_DUTY);
        if self.duties[output] != duty {
            self.duties[output] = duty;
            self.load(output);
        }
    }

    fn load(&self, output: usize) {
        let full = u32::from(FULL_DUTY);
        let counts = (u32::from(self.duties[output]) * self.period + full / 2) / full;
        self.timer.set_compare_value(CHANNELS[output], counts as u16);
    }
}
