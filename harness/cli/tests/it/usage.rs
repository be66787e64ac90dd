//! Mistakes on the command line. Each is exit 2, before a device is touched or a report is lost.

use crate::support::{EXAMPLE, Folder};
use rstest::rstest;

#[rstest]
#[case("run ddl04", "did you mean `ddl04r`?")]
#[case("run ddl04r --tag smoke --tag smok", "did you mean `smoke`?")]
#[case("run ddl04r --filter no-such-test", "no test is selected")]
#[case("run ddl04r --shard 3/2", "I from 1 to N")]
#[case("run ddl04r --unit 248", "248")]
#[case("run ddl04r --mode ascii", "RTU only")]
#[case("run ddl04r --firmware image.elf", "--rig")]
#[case("run ddl04r --port tty --rig rig.yaml", "cannot be used with")]
#[case("run ddl04r --rig missing.yaml", "missing.yaml")]
#[case("run --port tty", "needs the spec")]
#[case("run dimmer.yaml", "give --port or --rig")]
#[case("run dimmer.yaml --simulate ddl04r --junit dimmer.yaml", "would overwrite")]
#[case("run ddl04r --junit out --json ./out", "would overwrite")]
#[case("run ddl04r --junit dimmer.yaml/out.xml", "cannot write")]
#[case("serve toaster --link tty", "no reference device")]
#[case("serve ddl04r --link dimmer.yaml", "exists")]
#[case("soak ddl04r --duration 0s", "nothing")]
#[case("decode dimmer.yaml", "dimmer.yaml")]
#[case("report dimmer.yaml", "dimmer.yaml")]
fn a_mistake_is_named(#[case] arguments: &str, #[case] words: &str) {
    let folder = Folder::new();
    folder.write("dimmer.yaml", EXAMPLE).modrig(arguments).exits(2).says(words);
    assert_eq!(folder.read("dimmer.yaml"), EXAMPLE);
}

#[rstest]
#[case("port: tty\nlatancy: 5ms", "did you mean `latency`?")]
#[case("waivers:\n  - { test: a, reson: b }", "did you mean `reason`?")]
fn check_knows_rig_files_and_waivers_too(#[case] text: &str, #[case] words: &str) {
    let folder = Folder::new();
    folder.write("a.yaml", format!("modrig: 1\n{text}"));
    folder.modrig("check a.yaml").exits(2).says("a.yaml:3:").says(words);
}

#[test]
fn a_bad_spec_leaves_an_earlier_report_alone() {
    let folder = Folder::new();
    folder.write("bad.yaml", "modrig: 1\ndevise: {}").write("out.xml", "earlier");
    folder.modrig("run bad.yaml --port tty --junit out.xml").exits(2).says("bad.yaml:2:1");
    assert_eq!(folder.read("out.xml"), "earlier");
}

#[rstest]
#[case("schema", "response_timeout")]
#[case("schema rig", "analyzer")]
#[case("schema waivers", "reason")]
fn a_schema_is_json_that_knows_the_keys(#[case] arguments: &str, #[case] key: &str) {
    let schema = Folder::new().modrig(arguments).exits(0).says(&format!("\"{key}\":")).stdout;
    assert!(serde_json::from_str::<serde_json::Value>(&schema).unwrap()["$schema"].is_string());
}

#[rstest]
fn completions_know_the_flags(#[values("bash", "zsh", "fish")] shell: &str) {
    Folder::new().modrig(&format!("completions {shell}")).exits(0).says("read-only");
}
