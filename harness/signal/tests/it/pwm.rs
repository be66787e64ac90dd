use crate::draw::{GHZ, MHZ, Wave, assert_near, seeded};
use modrig_signal::Pwm;
use proptest::prelude::*;
use rstest::rstest;
use std::time::Duration;

fn measure(wave: Wave) -> Pwm {
    wave.sample(GHZ).trace("pin").unwrap().pwm().unwrap()
}

fn steady(duty: f64) -> Wave {
    Wave::default().pwm(100.0, 0.05, |_| duty)
}

#[rstest]
fn a_constant_level_has_no_edges(#[values(0.0, 1.0)] duty: f64) {
    let pwm = measure(steady(duty));
    assert_eq!((pwm.duty, pwm.edges, pwm.periods), (duty, 0, None));
}

#[test]
fn only_whole_periods_count() {
    let wave = Wave::default().high(5.0).low(1.0).high(1.0).low(3.0).high(3.0).low(3.0).high(9.0);
    let pwm = measure(wave);
    let periods = pwm.periods.unwrap();
    assert_eq!((periods.count, periods.frequency_hz, pwm.duty, pwm.edges), (2, 0.2, 0.4, 6));
    assert_eq!((periods.least_duty, periods.greatest_duty), (0.25, 0.5));
    assert_eq!((periods.shortest.as_secs(), periods.longest.as_secs()), (4, 6));
    assert_eq!(pwm.longest_still, Duration::from_secs(9));
}

#[test]
fn a_window_and_inversion_apply() {
    let capture = steady(0.9).pwm(200.0, 0.05, |_| 0.25).sample(MHZ);
    let later = capture.trace("pin").unwrap().between(Duration::from_millis(50), Duration::MAX);
    let pwm = later.inverted().pwm().unwrap();
    assert_eq!((pwm.duty, pwm.periods.unwrap().frequency_hz), (0.75, 200.0));
}

#[rstest]
#[case::narrowest_pulse(steady(1.0 / 1023.0), 0)]
#[case::narrowest_gap(steady(1022.0 / 1023.0), 0)]
#[case::jump_to_the_narrowest(steady(0.5).pwm(100.0, 0.05, |_| 1.0 / 1023.0), 0)]
#[case::double_frequency_and_back(steady(0.5).pwm(200.0, 0.05, |_| 0.5), 0)]
#[case::one_short_period(steady(0.5).high(0.005).low(0.004), 0)]
#[case::pause(steady(0.5).low(0.1), 0)]
#[case::spike(steady(0.5).high(0.005).low(0.002).high(1e-6).low(0.003), 1)]
#[case::dip(steady(0.5).high(0.002).low(1e-6).high(0.003).low(0.005), 1)]
#[case::spike_before_an_edge(steady(0.5).high(0.005).low(0.005).high(1e-6).low(1e-6), 1)]
#[case::two_spikes(steady(0.5).high(0.005).low(0.002).high(1e-6).low(1e-6).high(1e-6).low(0.003), 2)]
fn a_glitch_is_a_pulse_out_of_rhythm(#[case] wave: Wave, #[case] glitches: u64) {
    assert_eq!(measure(wave.pwm(100.0, 0.05, |_| 0.5)).glitches, glitches);
}

proptest! {
    #![proptest_config(seeded(256))]

    #[test]
    fn the_truth_is_within_the_resolution(hz in 1.0..4000.0, duty in 0.05..0.95) {
        let wave = Wave::default().pwm(hz, 12.0 / hz, |_| duty);
        let pwm = wave.sample(100_000).trace("pin").unwrap().pwm().unwrap();
        assert_near(pwm.duty, duty, 1.1 * pwm.duty_resolution(hz));
        let periods = pwm.periods.unwrap();
        assert_near(periods.frequency_hz, hz, 1.01 * periods.frequency_resolution_hz);
        prop_assert_eq!((periods.count, pwm.glitches), (10, 0));
    }
}
