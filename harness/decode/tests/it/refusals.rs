use crate::{decode, file, fixture, session, zip};
use rstest::rstest;
use std::fs;

const VCD: &str = "$timescale 1 us $end\n$var wire 1 ! a $end\n$enddefinitions $end\n";

#[track_caller]
fn assert_refused(content: impl AsRef<[u8]>, cause: &str) {
    let error = decode(file(content), "").unwrap_err();
    assert!(error.contains(cause), "{error}");
}

/// Rewrites a field of each chunk's entry in the directory of a session.
fn forge(mut session: Vec<u8>, offset: usize, value: u32) -> Vec<u8> {
    let is_entry = |&at: &usize| session[at..].starts_with(b"PK\x01\x02");
    for entry in (0..session.len()).filter(is_entry).skip(2).collect::<Vec<_>>() {
        session[entry + offset..][..4].copy_from_slice(&value.to_le_bytes());
    }
    session
}

const CRC: usize = 16;
const UNPACKED_SIZE: usize = 24;

#[rstest]
#[case::empty("", "holds no logic samples")]
#[case::prose("Dear reader,\nhello.\n", "is not a sigrok session")]
#[case::other_table("name,price\nbolt,1\n", "is not a sigrok session")]
#[case::header_alone("Time [s],a\n", "holds no logic samples")]
#[case::short_row("Time [s],a,b\r\n0,1,1\r\n\r\n1,0", "line 4: it has 1 levels for 2 channels")]
#[case::hole("Time [s],a,b\n0,,1\n", "line 2: it has 1 levels for 2 channels")]
#[case::analog("Time [s],a\n0,3.29\n", r#"line 2: "3.29" is not a level"#)]
#[case::iso_time("Time [s],a\n2024-01-01T00:00:00Z,1\n", "export times in seconds")]
#[case::not_a_number("Time [s],a\nNaN,1\n", "is not a time")]
#[case::unsorted("Time [s],a\n2,1\n1,0\n", r#"line 3: "1" goes back in time"#)]
#[case::sample_numbers("Sample, Channel 0\n0, 1\n", "export it with timestamps")]
#[case::packed("Time[s], Data[Hex]\n0, 1\n", "export a column for each")]
#[case::reordered("a,Time [s]\n1,0\n", "time column is not the first")]
#[case::mixed("Time [s],a,Time [s],b\n0,1,0,1\n", "several time columns")]
#[case::cut_header(&VCD[..30], "truncated or damaged")]
#[case::no_timescale(&VCD[21..], "no $timescale")]
#[case::no_values(VCD, "holds no logic samples")]
#[case::cut_value(&format!("{VCD}#0 1!\n#10 0"), r#"line 5: "0" names no variable"#)]
#[case::cut_time(&format!("{VCD}#0 1!\n#100 0!\n#20"), r##"line 6: "#20" goes back in time"##)]
#[case::endless_line(&format!("{VCD}{}", "1".repeat(2 << 20)), "1048576 bytes in a line")]
fn bad_text_is_refused_with_its_cause(#[case] content: &str, #[case] cause: &str) {
    assert_refused(content, cause);
}

#[rstest]
#[case::other_archive(zip(&[("meta.json", b"{}")]), "is not a sigrok session")]
#[case::no_chunks(session(&[]), "holds no logic samples")]
#[case::lost_chunk(session(&[("logic-1-1", b"ab"), ("logic-1-3", b"ab")]), "chunk 2 of its 3")]
#[case::half_a_sample(session(&[("logic-1", b"abc")]), "middle of a sample")]
#[case::flipped_bits(forge(session(&[("logic-1", b"ab")]), CRC, 1), "truncated or damaged")]
#[case::understated(forge(session(&[("logic-1", &[0; 999])]), UNPACKED_SIZE, 2), "damaged")]
fn a_bad_archive_is_refused_with_its_cause(#[case] content: Vec<u8>, #[case] cause: &str) {
    assert_refused(content, cause);
}

#[test]
fn a_session_past_the_limit_is_refused_before_it_is_unpacked() {
    let small = session(&[("logic-1-1", b"ab"), ("logic-1-2", b"ab"), ("logic-1-3", b"ab")]);
    assert_refused(forge(small, UNPACKED_SIZE, 3 << 30), "8589934592 bytes once unpacked");
}

#[test]
fn a_session_cut_anywhere_is_refused() {
    let whole = fs::read(fixture("rtu.sr")).unwrap();
    for length in (4..whole.len()).step_by(7) {
        assert_refused(&whole[..length], "truncated or damaged");
    }
}

#[rstest]
fn an_unknown_channel_lists_those_that_exist(
    #[values("rtu.sr", "rtu.vcd", "rtu-logic2.csv")] name: &str,
) {
    let error = decode(fixture(name), "--pwm out --modbus RX").unwrap_err();
    assert!(error.ends_with(r#"no channel "RX"; its channels are "rx", "tx", "out""#), "{error}");
}

#[test]
fn a_wide_file_is_read_once_its_channels_are_chosen() {
    let names: String = (0..70).map(|number| format!(",c{number}")).collect();
    let text = format!("Time [s]{names}\n0{},1\n", ",0".repeat(69));
    assert_refused(&text, "at most 64 channels");
    assert!(decode(file(text), "--pwm c69").unwrap().contains("constant high"));
}

#[test]
fn too_slow_a_sample_rate_names_the_rate_that_is_needed() {
    let error = decode(fixture("rtu.sr"), "--modbus rx --baud 460800").unwrap_err();
    assert!(error.ends_with("too few for 460800 baud, which needs 1843200"), "{error}");
}

#[test]
fn a_missing_file_is_named() {
    assert!(decode("nowhere.sr", "").unwrap_err().starts_with(r#""nowhere.sr": "#));
}
