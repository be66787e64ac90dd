//! Real recordings from sigrok-dumps. The right values are those of sigrok's own decoders.

use crate::{column, json};
use rstest::rstest;
use serde_json::Value;
use std::path::Path;

fn recording(name: &str, flags: &str) -> Option<Value> {
    let Some(folder) = std::env::var_os("MODRIG_FIELD_DATA") else {
        println!("skipped: MODRIG_FIELD_DATA is not set");
        return None;
    };
    // A relative folder counts from the workspace, not from this crate.
    let workspace = Path::new(env!("CARGO_MANIFEST_DIR")).join("../..");
    Some(json(workspace.join(folder).join("captures").join(name), flags))
}

fn rounded(value: &Value, decimals: usize) -> String {
    format!("{:.decimals$}", value.as_f64().unwrap())
}

#[test]
fn a_fast_pwm_is_measured() {
    let Some(found) = recording("pwmtest_snippet.sr", "--pwm 4") else { return };
    let pwm = &found["pwm"][0];
    assert_eq!([&pwm["periods"], &pwm["glitches"]], [2729, 0]);
    assert_eq!([rounded(&pwm["frequency_hz"], 1), rounded(&pwm["duty"], 4)], ["62497.2", "0.5095"]);
    assert_eq!(
        ["least_duty", "greatest_duty"].map(|key| rounded(&pwm[key], 3)),
        ["0.297", "0.640"]
    );
}

#[test]
fn an_irregular_pwm_in_many_chunks_is_measured() {
    let Some(found) = recording("lidarlite_5mhz.sr", "--pwm PWM") else { return };
    let pwm = &found["pwm"][0];
    assert_eq!(pwm["periods"], 1801);
    assert_eq!([rounded(&pwm["frequency_hz"], 2), rounded(&pwm["duty"], 4)], ["90.12", "0.1939"]);
}

#[rstest]
#[case("brainchild-io-16do.sr", "--invert --modbus 1", 15, "01 01 00 03 00 01 0d ca")]
#[case("brainchild-io-16do.sr", "--invert --modbus 0", 15, "01 01 01 01 90 48")]
#[case("wizmodbus.sr", "--baud 9600 --format 8N1 --modbus RX", 44, "01 03 03 e8 00 02 44 7b")]
#[case("wizmodbus.sr", "--baud 9600 --format 8N2 --modbus TX", 44, "01 03 04 52 66 57 07 75 66")]
#[case(
    "flowmeter_graph_tool.sr",
    "--baud 9600 --format 8N1 --modbus RXTX",
    18,
    "f7 03 00 00 00 02 d0 9d"
)]
fn every_frame_is_found(
    #[case] name: &str,
    #[case] flags: &str,
    #[case] count: usize,
    #[case] first: &str,
) {
    let Some(found) = recording(name, flags) else { return };
    assert_eq!(column(&found["frames"], "check_ok"), vec![true; count]);
    assert_eq!(found["frames"][0]["bytes"], first);
}

#[test]
fn replies_start_about_3_ms_after_their_requests() {
    let flags = "--baud 9600 --format 8N1 --modbus RX --modbus TX";
    let Some(found) = recording("wizmodbus.sr", flags) else { return };
    assert_eq!(column(&found["frames"], "channel"), ["RX", "TX"].repeat(44));
    for pair in found["frames"].as_array().unwrap().chunks(2) {
        let wait = pair[1]["start_s"].as_f64().unwrap() - pair[0]["end_s"].as_f64().unwrap();
        assert!((0.002..0.004).contains(&wait), "{wait}");
    }
}
