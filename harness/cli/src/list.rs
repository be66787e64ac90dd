//! `modrig list`.

use crate::console;
use crate::exit::Outcome;
use crate::flags::{LineFlags, SelectionFlags};
use crate::specs;
use modrig_record::{Level, printable, several};
use modrig_spec::{Plan, Test};
use std::path::PathBuf;

/// List the tests of specs, or without any, the built-in devices
#[derive(clap::Args)]
pub struct Args {
    /// Built-in names, spec files or folders of them
    #[arg(value_name = "NAME|PATH")]
    specs: Vec<PathBuf>,
    #[command(flatten)]
    selection: SelectionFlags,
    #[command(flatten)]
    line: LineFlags,
}

pub fn run(args: &Args) -> Outcome {
    let plans = specs::plans(&args.specs, args.line.into())?;
    let chosen = specs::choose(&plans, &args.selection.clone().into())?;
    let mut lines = Vec::new();
    for (plan, chosen) in plans.iter().zip(chosen) {
        let tests = plan.tests.iter().zip(chosen).filter(|(_, chosen)| *chosen);
        if args.specs.is_empty() {
            let tests = several(tests.count(), "test");
            lines.push(format!("{:<17}{tests:>10}  {}", plan.name, plan.device.name));
        } else {
            lines.extend(tests.map(|(test, _)| describe(plan, test)));
        }
    }
    console::deliver(&lines.iter().map(|line| printable(line) + "\n").collect::<String>())
}

fn describe(plan: &Plan, test: &Test) -> String {
    let level = match test.level {
        Level::Must => None,
        Level::Should => Some("should"),
        Level::Assumed => Some("assumed"),
    };
    let marks: Vec<_> = (level.into_iter())
        .chain(test.exemption.as_ref().map(|_| "exempt"))
        .chain(test.tags.iter().map(String::as_str))
        .collect();
    let marks = if marks.is_empty() { String::new() } else { format!("  [{}]", marks.join(", ")) };
    format!("{}/{}: {}  ({}){marks}", plan.name, test.group, test.name, test.clause)
}
