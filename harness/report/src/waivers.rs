//! The waiver file: known failures, each with its reason.

use crate::show;
use modrig_record::{Record, Test};
use modrig_yaml::{Problem, Source, Text, parse, suggest};
use schemars::{JsonSchema, Schema, schema_for};
use serde::Deserialize;
use std::collections::{BTreeMap, HashSet};
use std::path::Path;

/// Known failures. They stay in every report, but do not fail the run.
#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
#[schemars(title = "modrig waivers")]
struct File {
    /// The version of the format.
    #[serde(rename = "modrig")]
    #[schemars(with = "u32", range(min = 1, max = 1))]
    _version: Text,
    /// One entry for each test.
    waivers: Option<Vec<Waiver>>,
}

/// A test that is known to fail.
#[derive(Clone, Debug, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
struct Waiver {
    /// The test as the terminal names it, in quotes: "suite/group: name".
    test: Text,
    /// Why the failure is accepted.
    reason: Text,
}

/// The JSON Schema of a waiver file.
pub fn waivers_schema() -> Schema {
    schema_for!(File)
}

/// The waivers of a file. The default is none.
#[derive(Clone, Debug, Default)]
pub struct Waivers(BTreeMap<String, Waiver>);

impl Waivers {
    /// Reads and checks a waiver file.
    pub fn read(path: &Path) -> Result<Self, Problem> {
        let file: File = parse(&Source::read(path)?, 1).map_err(advise_quotes)?;
        let mut waivers = BTreeMap::new();
        for waiver in file.waivers.unwrap_or_default() {
            if waiver.reason.value.trim().is_empty() {
                return Err(waiver.test.problem("this waiver gives no reason"));
            }
            let test = waiver.test.clone();
            if let Some(first) = waivers.insert(key(&test.value), waiver) {
                return Err(
                    test.problem(format!("this test is already waived at {}", first.test.place))
                );
            }
        }
        Ok(Self(waivers))
    }

    /// The reason in the waiver for a test of the suite named `suite`: its [`Test::waiver`].
    pub fn reason_for(&self, suite: &str, test: &Test) -> Option<String> {
        self.0.get(&key(&test.full_name(suite))).map(|waiver| waiver.reason.value.trim().into())
    }

    /// Puts these waivers in place of any in `record`, and returns a warning for each that names no
    /// test in it.
    pub fn apply(&self, record: &mut Record) -> Vec<Problem> {
        let mut names = HashSet::new();
        for suite in &mut record.suites {
            for test in &mut suite.tests {
                test.waiver = self.reason_for(&suite.name, test);
                names.insert(key(&test.full_name(&suite.name)));
            }
        }
        let unmatched = self.0.iter().filter(|(name, _)| !names.contains(*name));
        let warn = |(name, waiver): (&String, &Waiver)| {
            let problem = waiver.test.problem("this waiver names no test of the run");
            match nearest(name, &names) {
                Some(near) => problem.help(format!("did you mean `{near}`?")),
                None => problem.help("name a test as the terminal does: \"suite/group: name\""),
            }
        };
        unmatched.map(warn).collect()
    }
}

/// A name as the terminal prints it, without the clause, which is easily copied along with it.
fn key(name: &str) -> String {
    let name = show::text(name.trim_start());
    match name.split_once("  (") {
        Some((name, clause)) if clause.ends_with(')') => name.into(),
        _ => name,
    }
}

/// The test of the same name in another group, or else of a similar name in the same group.
fn nearest(wanted: &str, names: &HashSet<String>) -> Option<String> {
    let (group, name) = wanted.split_once(": ").unwrap_or(("", wanted));
    let known = || names.iter().filter_map(|known| known.split_once(": "));
    let moved = known().filter(|(_, known)| *known == name).min();
    let (group, name) = moved.or_else(|| {
        let neighbours = known().filter(|(known, _)| *known == group).map(|(_, name)| name);
        Some((group, suggest(name, neighbours)?))
    })?;
    Some(format!("{group}: {name}"))
}

/// Every test's name holds `: `, which YAML takes for a mapping unless it is in quotes.
fn advise_quotes(problem: Problem) -> Problem {
    let line = problem.place.as_ref().map(|place| place.excerpt().text).unwrap_or_default();
    // In `{ test: a, reason: b }` the second `: ` is no part of the name.
    match line.split_once("test: ").filter(|(before, _)| !before.contains('{')) {
        Some((_, name)) if name.contains(": ") && !name.trim_start().starts_with(['"', '\'']) => {
            problem.help("put the name of the test in quotes")
        }
        _ => problem,
    }
}
