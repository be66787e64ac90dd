use crate::draw::{GHZ, MHZ, Wave, assert_near, seeded};
use modrig_signal::{Direction, Ramp};
use proptest::prelude::*;
use rstest::rstest;

const LEAD: f64 = 0.0437;

/// The duty of a dimmer that moves one level of 1023 every `step` seconds, starting at `lead`.
fn dimmer(from: u32, to: u32, step: f64, lead: f64) -> impl Fn(f64) -> f64 {
    move |time| {
        let moved = ((time - lead) / step).floor().clamp(0.0, from.abs_diff(to).into());
        (f64::from(from) + if to > from { moved } else { -moved }) / 1023.0
    }
}

fn measure(rate: u64, seconds: f64, duty: impl Fn(f64) -> f64) -> Ramp {
    Wave::default().pwm(100.0, seconds, duty).sample(rate).trace("pin").unwrap().ramp().unwrap()
}

#[rstest]
#[case::from_low_to_high(0, 1023, 0.01)]
#[case::from_high_to_low(1023, 0, 0.01)]
#[case::ten_steps_a_period(0, 1023, 0.001)]
#[case::a_step_and_a_half(1023, 0, 0.015)]
#[case::partial(256, 512, 0.002)]
#[case::staircase(500, 510, 1.0)]
#[case::staircase_from_low(0, 10, 1.0)]
#[case::staircase_to_low(10, 0, 1.0)]
#[case::staircase_from_high(1023, 1013, 1.0)]
#[case::staircase_to_high(1013, 1023, 1.0)]
fn n_steps_of_t_take_n_times_t(
    #[case] from: u32,
    #[case] to: u32,
    #[case] step: f64,
    #[values(MHZ, GHZ)] rate: u64,
) {
    let takes = f64::from(from.abs_diff(to)) * step;
    let ramp = measure(rate, takes + 2.0 * step + 0.1, dimmer(from, to, step, LEAD));
    assert_near(ramp.start_duty, f64::from(from) / 1023.0, 0.0001);
    assert_near(ramp.end_duty, f64::from(to) / 1023.0, 0.0001);
    assert_near(ramp.duration.as_secs_f64(), takes, 0.0101);
    assert!(ramp.duration_resolution.as_secs_f64() < 0.015);
    assert_near(ramp.start.as_secs_f64(), LEAD, 0.0201);
    assert_eq!(ramp.direction, if to > from { Direction::Up } else { Direction::Down });
    assert!(ramp.finished && ramp.is_monotonic() && ramp.departure <= ramp.departure_resolution);
    assert!(ramp.points.len() <= 200 && ramp.points.is_sorted_by_key(|point| point.0));
    assert_eq!(ramp.points[0].1, ramp.start_duty);
    assert_eq!(ramp.points.last().unwrap().1, ramp.end_duty);
}

#[rstest]
fn a_jump_takes_no_time(
    #[values(0.0, 0.25, 1.0)] from: f64,
    #[values(0.0, 0.25, 0.75, 1.0)] to: f64,
) {
    let ramp = measure(MHZ, 0.2, |time| if time < LEAD { from } else { to });
    assert_eq!((ramp.start_duty, ramp.end_duty), (from, to));
    assert_eq!(ramp.direction == Direction::Flat, from == to);
    assert!(ramp.duration <= ramp.duration_resolution && ramp.finished && ramp.is_monotonic());
    assert!(ramp.duration_resolution.as_secs_f64() < 0.0101);
}

#[rstest]
#[case::fast(0.001, 0.55, 0.5)]
#[case::slow(1.0, 5.9, 5.0)]
fn a_ramp_that_outlasts_the_capture_is_unfinished(
    #[case] step: f64,
    #[case] seconds: f64,
    #[case] seen: f64,
) {
    let ramp = measure(MHZ, seconds, dimmer(0, 1023, step, LEAD));
    assert!(!ramp.finished);
    assert_near(ramp.duration.as_secs_f64(), seen, 0.02);
    assert_near(ramp.end_duty, seen / step / 1023.0, 0.02);
}

#[rstest]
#[case(0, 1023, 0.001)]
#[case(1023, 0, 0.001)]
#[case(0, 1023, 0.01)]
#[case(1023, 0, 0.01)]
#[case(256, 512, 0.002)]
#[case(500, 510, 1.0)]
#[case(10, 0, 1.0)]
fn pulses_in_the_middle_or_at_the_end_of_the_period_ramp_alike(
    #[case] from: u32,
    #[case] to: u32,
    #[case] step: f64,
    #[values(0.5, 1.0)] low_first: f64,
    #[values(MHZ, GHZ)] rate: u64,
) {
    let takes = f64::from(from.abs_diff(to)) * step;
    let (duty, mut wave) = (dimmer(from, to, step, LEAD), Wave::default());
    while wave.now < takes + 2.0 * step + 0.1 {
        let low = 0.01 * (1.0 - duty(wave.now));
        wave = wave.low(low * low_first).high(0.01 - low).low(low * (1.0 - low_first));
    }
    let ramp = wave.sample(rate).trace("pin").unwrap().ramp().unwrap();
    // A full sweep does not show where the pulse sits.
    let doubt = if from.abs_diff(to) == 1023 { 0.02 } else { 0.0 };
    assert_near(ramp.duration.as_secs_f64(), takes, ramp.duration_resolution.as_secs_f64() + doubt);
    assert!(ramp.duration_resolution.as_secs_f64() < 0.03, "{:?}", ramp.duration_resolution);
    assert_near(ramp.start_duty, f64::from(from) / 1023.0, ramp.duty_resolution);
    assert_near(ramp.end_duty, f64::from(to) / 1023.0, ramp.duty_resolution);
    assert_near(ramp.departure, 0.0, ramp.departure_resolution + doubt / takes);
    assert!(ramp.is_monotonic() && ramp.finished, "{}", ramp.reversal);
}

#[test]
fn a_curve_departs_from_the_line() {
    let ramp = measure(MHZ, 2.2, |time| 0.1 + 0.8 * ((time - LEAD) / 2.0).clamp(0.0, 1.0).powi(2));
    assert_near(ramp.departure, 0.2, 0.015);
    assert!(ramp.is_monotonic() && ramp.departure_resolution < 0.01);
}

#[test]
fn a_step_back_is_a_reversal() {
    let even = dimmer(0, 1023, 0.001, LEAD);
    let ramp = measure(MHZ, 1.2, |time| even(time) - if time > 0.5 { 0.11 } else { 0.0 });
    assert_near(ramp.reversal, 0.1, 0.001);
    assert!(!ramp.is_monotonic());
}

#[test]
fn a_dip_to_constant_low_and_back_is_flat_but_not_monotonic() {
    let ramp = measure(MHZ, 1.0, |time| if (0.3..0.6).contains(&time) { 0.0 } else { 0.5 });
    assert_eq!((ramp.direction, ramp.reversal), (Direction::Flat, 0.5));
}

#[test]
fn steps_too_small_for_the_sample_rate_widen_the_resolution() {
    let ramp = measure(100_000, 14.0, dimmer(500, 510, 1.0, LEAD));
    assert!(ramp.duration_resolution.as_secs_f64() > 1.0);
}

proptest! {
    #![proptest_config(seeded(400))]

    #[test]
    fn the_truth_is_within_the_resolution(
        from in prop_oneof![Just(0), Just(1023), 0..1024_u32],
        to in prop_oneof![Just(0), Just(1023), 0..1024_u32],
        periods_a_step in prop_oneof![0.002..0.1, 0.1..3.0],
        hz in 50.0..4000.0,
        rate in prop::sample::select(&[MHZ, 24 * MHZ, GHZ]),
        lead in 3.0..4.0,
        phase in 0.0..1.0,
    ) {
        prop_assume!(from.abs_diff(to) > 30);
        let step: f64 = periods_a_step / hz;
        let takes = f64::from(from.abs_diff(to)) * step;
        let seconds = takes + 40.0 * step + 10.0 / hz;
        let capture = Wave::default().pwm(hz, seconds, dimmer(from, to, step, lead / hz)).sample(rate);
        let skip = std::time::Duration::from_secs_f64(phase / hz);
        let trace = capture.trace("pin").unwrap().between(skip, capture.duration() - skip);
        let ramp = trace.ramp().unwrap();
        assert_near(ramp.duration.as_secs_f64(), takes, ramp.duration_resolution.as_secs_f64());
        assert_near(ramp.start_duty, f64::from(from) / 1023.0, ramp.duty_resolution);
        assert_near(ramp.end_duty, f64::from(to) / 1023.0, ramp.duty_resolution);
        prop_assert!(ramp.finished && ramp.is_monotonic(), "{ramp:?}");
        prop_assert!(ramp.departure <= ramp.departure_resolution, "{ramp:?}");
    }
}
