use crate::{column, file, fixture, json, session};
use modrig_signal::{Change, Recorder};
use rstest::rstest;
use serde_json::json;
use std::{fs, path::Path};

#[track_caller]
fn assert_is_the_rtu_fixture(path: impl AsRef<Path>) {
    let found = json(path, "--pwm out --modbus tx --modbus rx");
    let pwm = ["periods", "frequency_hz", "duty"].map(|key| found["pwm"][0][key].as_f64().unwrap());
    assert_eq!(pwm, [19.0, 1000.0, 0.25]);
    let frames = &found["frames"];
    assert_eq!(column(frames, "bytes"), ["01 03 00 05 00 01 94 0b", "01 03 02 01 00 b9 d4"]);
    assert_eq!(column(frames, "channel"), ["rx", "tx"]);
    assert_eq!(column(frames, "start_s"), [0.002, 0.01]);
    assert_eq!(column(frames, "check_ok"), [true, true]);
}

fn utf16(text: &str, unit: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(unit).collect()
}

#[rstest]
fn every_format_gives_the_same_result(#[values("rtu.sr", "rtu.vcd", "rtu-logic2.csv")] name: &str) {
    assert_is_the_rtu_fixture(fixture(name));
}

#[rstest]
#[case::bom(|text: &str| format!("\u{feff}{text}").into())]
#[case::utf16(|text: &str| utf16(&format!("\u{feff}{text}"), u16::to_le_bytes))]
#[case::utf16_unmarked(|text: &str| utf16(text, u16::to_be_bytes))]
#[case::crlf(|text: &str| text.replace('\n', "\r\n").into())]
#[case::cr(|text: &str| text.replace('\n', "\r").into())]
#[case::blank_lines(|text: &str| text.replace('\n', " \n\n").into())]
#[case::no_last_line_end(|text: &str| text.trim_end().into())]
#[case::title_in_a_code_page(|text: &str| [b"Pr\xfcfung 7\n", text.as_bytes()].concat())]
fn text_reads_the_same_however_it_was_saved(
    #[case] save: fn(&str) -> Vec<u8>,
    #[values("rtu.vcd", "rtu-logic2.csv")] name: &str,
) {
    assert_is_the_rtu_fixture(file(save(&fs::read_to_string(fixture(name)).unwrap())));
}

#[rstest]
#[case::semicolons(|line: &str| line.replace(',', ";").replace('.', ","))]
#[case::tabs(|line: &str| line.replace(',', "\t"))]
#[case::quotes(|line: &str| format!("\"{}\"", line.replace(',', "\",\"").replace('.', ",")))]
#[case::empty_cells(|line: &str| format!(",{line},,\n,,,"))]
#[case::column_of_notes(|line: &str| format!("{line},note"))]
#[case::exponents(|line: &str| line.replace("0.002000000", "2.00E-03"))]
fn a_csv_file_survives_a_spreadsheet(#[case] change: fn(&str) -> String) {
    let text = fs::read_to_string(fixture("rtu-logic2.csv")).unwrap();
    assert_is_the_rtu_fixture(file(text.lines().map(change).collect::<Vec<_>>().join("\n")));
}

#[test]
fn ascii_frames_are_read_to_the_last_edge_and_keep_the_time_of_the_file() {
    let text = fs::read_to_string(fixture("ascii-logic1.csv")).unwrap();
    let found = json(file(text.replace("Channel 0", "bus")), "--modbus bus --mode ascii");
    let frames = &found["frames"];
    let bytes = ["01 03 00 05 00 01 f6", "01 03 02 01 00 f8", "01 03 02 01 00 f9"];
    assert_eq!(column(frames, "bytes"), bytes);
    assert_eq!(column(frames, "check_ok"), [true, false, true]);
    assert_eq!(
        (&frames[0]["text"], &frames[0]["start_s"]),
        (&json!(":010300050001F6\r\n"), &json!(0.0))
    );
}

#[test]
fn chunks_are_joined_by_number_and_a_probe_keeps_its_bit() {
    let names: Vec<_> = (1..=12).rev().map(|number| format!("logic-1-{number}")).collect();
    let samples = |name: &str| if name.len() > 9 { &[0, 2][..] } else { &[0xFF, 0xFD] };
    let chunks: Vec<_> = names.iter().map(|name| (name.as_str(), samples(name))).collect();
    let found = json(file(session(&chunks)), "");
    assert_eq!([&found["sample_rate_hz"], &found["duration_s"]], [1500.0, 0.008]);
    let pin = json!({"channel": "pin", "edges": 1, "high_share": 0.25, "shortest_pulse_s": null});
    assert_eq!(found["channels"], json!([pin]));
}

#[test]
fn a_simulator_s_vcd_gives_its_one_bit_variables() {
    let text = "$timescale\n 10s\n$end $scope module a $end $var wire 1 ! clk $end
        $var reg 8 # bus [7:0] $end $var real 64 r volts $end $var wire 1 $ my pin [0] $end
        $scope module b $end $var wire 1 ! clk $end $upscope $end $upscope $end $enddefinitions $end
        #5 $dumpvars x! bx # r0.5 r b1 $ $end #6 1! b101 # $comment 0! $end #7 z! #8 0! #9";
    let found = json(file(text), "");
    assert_eq!(column(&found["channels"], "channel"), ["a.clk", "my pin[0]", "a.b.clk"]);
    assert_eq!(column(&found["channels"], "high_share"), [0.5, 1.0, 0.5]);
    assert_eq!(found["duration_s"], 40.0);
}

#[test]
fn channels_with_one_name_are_numbered() {
    let found = json(file("Time [s],a,a\n0,0,1\n1,0,1\n"), "--pwm a#2 --pwm a --pwm a");
    assert_eq!(column(&found["pwm"], "duty"), [1.0, 0.0]);
}

#[test]
fn a_capture_saved_by_the_harness_reads_back() {
    let mut recorder = Recorder::new(1_000_000_000, vec!["out1".into()]);
    for start in (0..1000).map(|period| period * 10_000_000) {
        recorder.push(Change { sample: start, levels: 1 }).unwrap();
        recorder.push(Change { sample: start + 2_500_000, levels: 0 }).unwrap();
    }
    let saved = file("");
    recorder.finish(10_000_000_000).unwrap().write_vcd(saved.as_file()).unwrap();
    let pwm = &json(saved, "--pwm out1 --invert")["pwm"][0];
    assert_eq!([&pwm["frequency_hz"], &pwm["duty"]], [100.0, 0.75]);
}
