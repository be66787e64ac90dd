//! A bench that reports its own stalls.

use crate::support::{Folder, Ran};
use rstest::rstest;

/// Each press of the button is a stall.
const RIG: &str = "modrig: 1
port: link
stall_log: stalls
button: { press: [sh, -c, 'echo late >>stalls'], release: ['true'] }
";

const SPEC: &str = "modrig: 1
device: { name: Dimmer, line: { format: 8N2 }, functions: [4], response_timeout: 30s }
registers: [{ name: type, table: input, address: 9003 }]
tests:
  - { name: timed miss, steps: [button: down, { read: { type: 21 }, within: 10ms }] }
  - { name: plain miss, steps: [button: down, read: { type: 21 }] }
  - { name: timed hit, steps: [button: down, { read: { type: 20 }, within: 10ms }] }
";

#[rstest]
#[case("timed miss", 3, 3)]
#[case("plain miss", 1, 1)]
#[case("timed hit", 0, 1)]
fn a_stall_sets_aside_only_a_miss_of_timing(
    #[case] test: &str,
    #[case] code: i32,
    #[case] attempts: usize,
) {
    let folder = Folder::new();
    folder.write("rig.yaml", RIG).write("dimmer.yaml", SPEC);
    let _server = folder.serve("ddl04r", "link");
    let mut command = folder.command("run dimmer.yaml --rig rig.yaml --filter");
    Ran::from(command.arg(test).output().unwrap()).exits(code);
    assert_eq!(folder.read("stalls").lines().count(), attempts);
}
