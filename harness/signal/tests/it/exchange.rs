use crate::draw::{MHZ, Wave, assert_near, rtu, sample};
use modrig_modbus::Line;
use modrig_signal::{Exchange, exchanges};
use rstest::rstest;

/// At 10000 baud 8N1 it takes 8 ms.
const FRAME: [u8; 8] = [0x01, 0x06, 0x00, 0x05, 0x04, 0x00, 0x9B, 0x0B];
const MS: f64 = 0.001;

fn line() -> Line {
    rtu(10_000, "8N1")
}

/// A frame at each of these milliseconds.
fn frames_at(starts: &[f64]) -> Wave {
    let send = |wave: Wave, start: &f64| {
        let wait = start * MS - wave.now;
        wave.high(wait).send(line(), &FRAME)
    };
    starts.iter().fold(Wave::default(), send).high(20.0 * MS)
}

/// Low, then an edge at each of these milliseconds.
fn edges_at(times: &[f64]) -> Wave {
    let mut wave = Wave::default();
    for (index, time) in times.iter().chain(&[200.0]).enumerate() {
        let wait = time * MS - wave.now;
        wave = wave.hold(index & 1 == 1, wait);
    }
    wave
}

fn measure(rx: Wave, tx: Wave, de: Wave) -> Vec<Exchange> {
    let capture = sample(MHZ, [("rx", rx), ("tx", tx), ("de", de)]);
    let [rx, tx, de] = ["rx", "tx", "de"].map(|name| capture.trace(name).unwrap());
    exchanges(rx, tx, Some(de), line()).unwrap().map(Result::unwrap).collect()
}

#[rstest]
#[case::right(&[21.9, 30.2], 0.1, 0.2, 0, true)]
#[case::raised_late(&[22.3, 30.2], -0.3, 0.2, 0, true)]
#[case::dropped_early(&[21.9, 29.9], 0.1, -0.1, 0, true)]
#[case::dropped_between(&[21.9, 25.0, 25.1, 30.2], 0.1, 0.2, 1, true)]
#[case::never_dropped(&[21.9], 0.1, 170.0, 0, false)]
fn driver_enable_is_measured_round_the_reply(
    #[case] edges: &[f64],
    #[case] lead: f64,
    #[case] lag: f64,
    #[case] dropouts: u64,
    #[case] released: bool,
) {
    let found = measure(frames_at(&[10.0]), frames_at(&[22.0]), edges_at(edges));
    let [exchange] = &found[..] else { panic!("{found:?}") };
    let driver = exchange.driver.unwrap();
    assert_near(exchange.turnaround.unwrap().seconds, 4.0 * MS, 1e-6);
    assert_near(driver.lead.seconds, lead * MS, 1e-6);
    assert_near(driver.lag.seconds, lag * MS, 1e-6);
    assert_eq!((driver.dropouts, driver.released), (dropouts, released));
    assert!(exchange.driven_without_reply.is_zero() && exchange.resolution.as_micros() < 4);
}

#[rstest]
fn a_reply_cut_off_by_driver_enable_shows_a_negative_lag(#[values(true, false)] floats_high: bool) {
    let tx = frames_at(&[22.0]).cut(29.56 * MS).hold(floats_high, 20.0 * MS);
    let exchange = &measure(frames_at(&[10.0]), tx, edges_at(&[21.9, 29.56]))[0];
    assert_near(exchange.driver.unwrap().lag.seconds, -0.44 * MS, 1e-6);
    let reply = exchange.reply.as_ref().unwrap();
    assert!(!reply.check_ok || reply.framing_errors == 1);
    assert_near(reply.baud_error.unwrap().ratio, 0.0, 1e-6);
}

#[test]
fn a_fast_sender_that_releases_on_time_is_not_early() {
    let tx = Wave::default().high(22.0 * MS).send(rtu(10_090, "8N1"), &FRAME);
    let de = edges_at(&[22.0, tx.now / MS]);
    let exchange = &measure(frames_at(&[10.0]), tx, de)[0];
    assert_near(exchange.driver.unwrap().lag.seconds, 0.0, exchange.resolution.as_secs_f64());
}

#[test]
fn silence_stray_pulses_and_unasked_frames_are_each_reported() {
    let (rx, tx) = (frames_at(&[20.0, 50.0]), frames_at(&[1.0, 62.0, 80.0]));
    let found: Vec<_> = measure(rx, tx, edges_at(&[32.0, 35.0, 61.9, 88.1]))
        .iter()
        .map(|e| {
            let stray = e.driven_without_reply.as_millis();
            (e.request.is_some(), e.reply.is_some(), e.driver.is_some(), stray)
        })
        .collect();
    let right = [
        (false, true, false, 0),
        (true, false, false, 3),
        (true, true, true, 0),
        (false, true, true, 0),
    ];
    assert_eq!(found, right);
}

#[test]
fn a_device_that_hears_itself_is_not_asked_twice() {
    let found = measure(frames_at(&[10.0, 22.0]), frames_at(&[22.0]), edges_at(&[21.9, 30.1]));
    assert_eq!(found.len(), 1);
    assert_near(found[0].turnaround.unwrap().seconds, 4.0 * MS, 1e-6);
}

#[test]
fn a_reply_that_interrupts_its_request_has_a_negative_turnaround() {
    let found = measure(frames_at(&[10.0]), frames_at(&[17.0]), edges_at(&[]));
    assert_near(found[0].turnaround.unwrap().seconds, -MS, 1e-6);
}
