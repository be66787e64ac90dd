//! The `pulse` step, on a relay that a timer closes for two seconds.

use crate::support::Folder;
use rstest::rstest;

#[rstest]
#[case("0x8004", "level: high, lasts: 2s, tolerance: 1ms", 0, "1 passed")]
#[case("0x8004", "level: high, lasts: 2100ms", 0, "1 passed")]
#[case("0x8004", "level: high, lasts: 2110ms", 1, "relay1 is high for 2 s")]
#[case("0x8004", "level: high, lasts: 1900ms", 1, "relay1 is high for 2 s")]
#[case("0x8004", "level: high, lasts: 1s", 1, "relay1 is still high")]
#[case("0x8004", "level: low, lasts: 2s", 1, "relay1 is low before the stimulus")]
#[case("0", "level: high, lasts: 2s", 1, "relay1 does not go high")]
#[case("4", "level: high, lasts: 2s", 3, "into the recording, and outlasted it")]
#[case("0x8004", "level: high, lasts: 0s", 2, "a pulse must last some time")]
fn a_pulse_is_judged_from_both_sides(
    #[case] timer: &str,
    #[case] pulse: &str,
    #[case] code: i32,
    #[case] words: &str,
) {
    let spec = format!(
        "modrig: 1
device: {{ name: Relays, line: {{ format: 8N1, unit: 0xF0 }}, functions: [3, 16] }}
registers: [{{ name: timer, table: holding, address: 0x20, trigger: true }}]
tests:
  - name: timing
    steps: [capture: relay1, write: {{ timer: {timer} }}, pulse: {{ pin: relay1, {pulse} }}]
"
    );
    Folder::new()
        .write("relays.yaml", spec)
        .modrig("run relays.yaml --simulate ecto-relay2 --skip-tag modbus")
        .exits(code)
        .says(words);
}
