//! Tables as vendors write them, and the specs that they must give.

mod errors;
mod reading;
mod saving;

use modrig_table::{Options, spec_from_table};

const DIMMER: &str = include_str!("../../../../fixtures/tables/dimmer.csv");

fn convert(bytes: impl AsRef<[u8]>, options: &Options) -> Result<String, String> {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("dimmer.csv");
    std::fs::write(&path, bytes).unwrap();
    let shown = |problem: modrig_yaml::Problem| {
        problem.to_string().replace(path.to_str().unwrap(), "dimmer.csv")
    };
    spec_from_table(&path, options).map_err(shown)
}

fn spec(bytes: impl AsRef<[u8]>) -> String {
    convert(bytes, &Options::default()).unwrap_or_else(|problem| panic!("{problem}"))
}

/// What stands between the braces of each register.
fn entries(spec: &str) -> Vec<&str> {
    spec.lines().filter_map(|line| line.strip_prefix("  - { ")?.strip_suffix(" }")).collect()
}
