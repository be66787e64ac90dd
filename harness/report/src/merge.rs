//! One record from several: the shards of a run, or runs of different suites.

use crate::show::several;
use modrig_record::{Fact, Outcome, Record, Suite, Test};
use modrig_yaml::Problem;

/// Joins records, each with the name that it goes by in messages.
///
/// Suites of the same name must come from the same spec and image, and must agree on every test
/// that has a result in both. The joined record is strict, or fails skips, if any part does.
pub fn merge(records: impl IntoIterator<Item = (String, Record)>) -> Result<Record, Problem> {
    let mut records = records.into_iter();
    let (mut earlier, mut all) =
        records.next().ok_or_else(|| Problem::new("there is no record to report on"))?;
    for (name, record) in records {
        all.strict |= record.strict;
        all.no_skip |= record.no_skip;
        all.started = all.started.into_iter().chain(record.started).min();
        if !all.tool_version.split(", ").any(|version| version == record.tool_version) {
            all.tool_version = format!("{}, {}", all.tool_version, record.tool_version);
        }
        for suite in record.suites {
            let Some(known) = all.suites.iter_mut().find(|known| known.name == suite.name) else {
                all.suites.push(suite);
                continue;
            };
            join(known, suite).map_err(|why| {
                Problem::new(format!("{name} cannot be merged with {earlier}: {why}"))
                    .help("merge the shards of one run; `modrig diff` compares two runs")
            })?;
        }
        earlier = format!("{earlier}, {name}");
    }
    Ok(all)
}

fn join(all: &mut Suite, part: Suite) -> Result<(), String> {
    check_same_subject(all, &part)?;
    let mut repeated = 0;
    for (known, test) in all.tests.iter_mut().zip(part.tests) {
        if weight(known) == RESULT && weight(&test) == RESULT {
            if known.outcome != test.outcome {
                let (name, [this, that]) = (test.full_name(&all.name), [&test, known].map(ending));
                return Err(format!("`{name}` is {this} in it, and {that} before"));
            }
            repeated += 1;
        }
        let waiver = known.waiver.take().or(test.waiver.clone());
        if weight(&test) > weight(known) {
            *known = test;
        }
        known.waiver = waiver;
    }
    if repeated > 0 {
        all.notes.push(format!(
            "{} had the same result in two records; the evidence is from the first",
            several(repeated, "test")
        ));
    }
    match (&all.stopped, part.stopped) {
        (Some(first), Some(stop)) if *first != stop => {
            all.notes.push(format!("another part of the run stopped too: {}", stop.cause));
        }
        (None, stop) => all.stopped = stop,
        _ => {}
    }
    add_new(&mut all.rig, part.rig);
    add_new(&mut all.notes, part.notes);
    all.floor_seconds = match (all.floor_seconds, part.floor_seconds) {
        (Some(one), Some(other)) => Some(one + other),
        // A part that ran nothing has no floor. Any other without one leaves the sum unknown.
        (floor, None) if part.seconds == 0.0 => floor,
        (None, floor) if all.seconds == 0.0 => floor,
        _ => None,
    };
    all.seconds += part.seconds;
    Ok(())
}

const RESULT: u8 = 2;

/// How much a record says about a test. The record that says more is believed.
fn weight(test: &Test) -> u8 {
    match test.outcome {
        Outcome::Unselected => 0,
        Outcome::Skip => 1,
        _ => RESULT,
    }
}

fn ending(test: &Test) -> String {
    format!("`{:?}`", test.outcome).to_lowercase()
}

fn check_same_subject(all: &Suite, part: &Suite) -> Result<(), String> {
    let same_test = |(a, b): (&Test, &Test)| {
        (&a.group, &a.name, &a.clause, a.level) == (&b.group, &b.name, &b.clause, b.level)
    };
    let same_plan =
        all.tests.len() == part.tests.len() && all.tests.iter().zip(&part.tests).all(same_test);
    if !same_plan || all.device != part.device || all.deviations != part.deviations {
        return Err(format!("the suite `{}` comes from a different spec", all.name));
    }
    for Fact { name, value } in part.rig.iter().filter(|fact| identifies(fact)) {
        let mut known = all.rig.iter().filter(|known| known.name == *name);
        if let Some(first) = known.clone().next()
            && !known.any(|known| known.value == *value)
        {
            return Err(format!("its {name} is `{value}`, not `{}`", first.value));
        }
    }
    Ok(())
}

/// Whether a fact says what was tested. The others, such as the port, differ from rig to rig.
fn identifies(fact: &Fact) -> bool {
    let name = fact.name.to_lowercase();
    ["image", "firmware"].contains(&name.as_str())
        || name.contains("hash")
        || name.contains("sha-256")
        || name.contains("sha256")
}

fn add_new<T: PartialEq>(all: &mut Vec<T>, items: Vec<T>) {
    for item in items {
        if !all.contains(&item) {
            all.push(item);
        }
    }
}
