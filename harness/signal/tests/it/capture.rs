use crate::draw::{GHZ, MHZ, Wave, sample, seeded};
use modrig_signal::{Capture, Change, EdgeFinder, Error, Recorder};
use proptest::prelude::*;
use rstest::rstest;
use std::time::Duration;

fn vcd(capture: &Capture) -> String {
    let mut text = Vec::new();
    capture.write_vcd(&mut text).unwrap();
    String::from_utf8(text).unwrap()
}

#[test]
fn a_recorder_keeps_the_last_change_at_a_sample_and_refuses_to_go_back() {
    let change = |(sample, levels)| Change { sample, levels };
    let mut recorder = Recorder::new(MHZ, vec!["a".into(), "b".into()]);
    for pushed in [(0, 0), (5, 1), (5, 3), (7, 3), (9, 2)] {
        recorder.push(change(pushed)).unwrap();
    }
    assert!(recorder.push(change((8, 0))).is_err());
    let kept: Vec<_> = recorder.finish(10).unwrap().changes().map(Result::unwrap).collect();
    assert_eq!(kept, [(0, 0), (5, 3), (9, 2)].map(change));
}

#[test]
fn stretches_follow_one_channel_through_a_window() {
    let pin = Wave::default().low(1.0).high(2.0).low(3.0);
    let capture = sample(MHZ, [("other", Wave::default().pwm(10.0, 6.0, |_| 0.5)), ("pin", pin)]);
    let window = capture.trace("pin").unwrap().between(Duration::from_secs(2), Duration::MAX);
    let stretches = window.inverted().stretches().map(Result::unwrap);
    let found: Vec<_> = stretches.map(|s| (s.high, s.start.as_secs(), s.end.as_secs())).collect();
    assert_eq!(found, [(false, 2, 3), (true, 3, 6)]);
}

#[test]
fn an_unknown_channel_and_an_empty_window_are_errors() {
    let capture = Wave::default().low(1.0).sample(MHZ);
    let unknown = capture.trace("out").unwrap_err().to_string();
    assert_eq!(unknown, r#"the capture has no channel "out"; it has ["pin"]"#);
    let after = capture.trace("pin").unwrap().between(Duration::from_secs(2), Duration::MAX);
    assert!(matches!((after.pwm(), after.ramp()), (Err(Error::Empty), Err(Error::Empty))));
}

#[rstest]
#[case::as_fine_as_a_sample(MHZ, 1.0, 1e-5, "1 us")]
#[case::finer_than_an_odd_sample(24 * MHZ, 0.01, 1e-5, "10 ns")]
#[case::coarser_for_a_long_capture(GHZ, 10.0, 1e-5, "1 us")]
#[case::fine_enough_for_a_short_pulse(GHZ, 10.0, 1e-6, "100 ns")]
#[case::never_billions_of_ticks(GHZ, 3600.0, 1e-6, "10 us")]
fn a_vcd_tick_suits_the_capture(
    #[case] rate: u64,
    #[case] seconds: f64,
    #[case] pulse: f64,
    #[case] tick: &str,
) {
    let text = vcd(&Wave::default().low(seconds).high(pulse).low(0.001).sample(rate));
    assert!(text.contains(&format!("$timescale {tick} $end")), "{text}");
}

#[test]
fn a_pulse_shorter_than_a_vcd_tick_is_kept() {
    let wave = Wave::default().low(100.0).high(1e-9).low(100.0);
    let text = vcd(&sample(GHZ, [("my $end", wave)]));
    assert!(text.contains("$var wire 1 % my__end $end"), "{text}");
    assert!(text.ends_with("#0\n0%\n#100000000\n1%\n#100000001\n0%\n#200000000\n"), "{text}");
}

proptest! {
    #![proptest_config(seeded(256))]

    #[test]
    fn raw_samples_give_the_same_changes_however_they_are_cut(
        unit in 1..=8_usize,
        mask in prop_oneof![any::<u64>(), (0..64).prop_map(|bit| 1_u64 << bit)],
        runs in prop::collection::vec((any::<u64>(), prop_oneof![1..4_usize, 1..400_usize]), 1..12),
        piece in prop_oneof![1..12_usize, 100..5000_usize],
    ) {
        let (mut bytes, mut right) = (Vec::new(), Vec::<Change>::new());
        for (value, count) in runs {
            let levels = value & mask & u64::MAX >> (64 - 8 * unit);
            if right.last().is_none_or(|last| last.levels != levels) {
                right.push(Change { sample: (bytes.len() / unit) as u64, levels });
            }
            bytes.extend(value.to_le_bytes()[..unit].repeat(count));
        }
        let (mut finder, mut found) = (EdgeFinder::new(unit, mask), Vec::new());
        for piece in bytes.chunks(piece) {
            finder.feed(piece, |change| { found.push(change); Ok::<_, ()>(()) }).unwrap();
        }
        prop_assert_eq!(found, right);
        prop_assert_eq!(finder.samples() as usize, bytes.len() / unit);
        prop_assert!(!finder.is_mid_sample());
    }
}
