//! From a register table to a verdict.

use crate::support::{Folder, repository, tests_with};
use modrig_record::Outcome;
use std::fs;

fn with_dimmer_spec(options: &str) -> Folder {
    let folder = Folder::new();
    folder.write("dimmer.csv", fs::read(repository("fixtures/tables/dimmer.csv")).unwrap());
    folder
        .write("dimmer.yaml", folder.modrig(&format!("init dimmer.csv {options}")).exits(0).stdout);
    folder.modrig("check dimmer.yaml").exits(0);
    folder
}

#[test]
fn the_dimmer_passes_the_suite_of_its_table() {
    let folder = with_dimmer_spec("");
    folder.modrig("run dimmer.yaml --simulate ddl04r --json run.json").exits(0);
    assert!(tests_with(&folder.record("run.json"), Outcome::Pass).len() > 200);
}

#[test]
fn a_table_that_is_called_complete_is_held_to_it() {
    let ran = with_dimmer_spec("--complete").modrig("run dimmer.yaml --simulate ddl04r");
    ran.exits(1).says("function 3 refuses addresses outside the map");
}
