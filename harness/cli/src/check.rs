//! `modrig check`.

use crate::console::{self, count};
use crate::exit::{Exit, Failure, Outcome};
use modrig_record::printable;
use modrig_spec::{Overrides, Problem};
use std::path::{Path, PathBuf};

/// Validate specs without touching a device
#[derive(clap::Args)]
pub struct Args {
    /// Spec files, files that they include, folders of them, or built-in names
    #[arg(value_name = "PATH", required = true)]
    paths: Vec<PathBuf>,
}

pub fn run(args: &Args) -> Outcome {
    let problems = args.paths.iter().filter_map(|path| check(path).err());
    Ok(problems.map(|problem| Failure::from(problem).report()).max().unwrap_or(Exit::Success))
}

fn check(path: &Path) -> Result<(), Problem> {
    for spec in modrig_spec::find(path, true)? {
        let plan = spec.plan(Overrides::default())?;
        let derived = plan.tests.iter().filter(|test| test.derived).count();
        console::print(&format!(
            "ok {}: {}, {derived} derived and {} written\n",
            printable(&plan.name),
            count(plan.tests.len(), "test"),
            plan.tests.len() - derived,
        ));
    }
    Ok(())
}
