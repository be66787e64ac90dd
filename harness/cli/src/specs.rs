//! From the names and paths on a command line to checked plans and the tests chosen from them.

use modrig_runner::Selection;
use modrig_spec::{Overrides, Plan, Problem};
use std::collections::BTreeSet;
use std::path::PathBuf;

/// The plans that `words` stand for; without any, those of all built-in devices.
pub fn plans(words: &[PathBuf], overrides: Overrides) -> Result<Vec<Plan>, Problem> {
    let built_in: Vec<_> = modrig_spec::built_in_names().into_iter().map(PathBuf::from).collect();
    let mut plans: Vec<Plan> = Vec::new();
    for word in if words.is_empty() { &built_in } else { words } {
        for spec in modrig_spec::find(word, false)? {
            let plan = spec.plan(overrides)?;
            match plans.iter().find(|earlier| earlier.name == plan.name) {
                None => plans.push(plan),
                Some(earlier) if earlier.fingerprint == plan.fingerprint => {}
                Some(_) => {
                    let problem = Problem::new(format!("two specs are named `{}`", plan.name));
                    return Err(problem.help("reports name a suite after its file: rename one"));
                }
            }
        }
    }
    Ok(plans)
}

/// For each plan, whether each of its tests is chosen. Choosing none at all is a mistake.
pub fn choose(plans: &[Plan], selection: &Selection) -> Result<Vec<Vec<bool>>, Problem> {
    let tests = plans.iter().flat_map(|plan| &plan.tests);
    let tags: BTreeSet<&str> = tests.flat_map(|test| &test.tags).map(String::as_str).collect();
    // Beside a good tag, a misspelt one would silently leave its tests out.
    if let Some(tag) = selection.tags.iter().find(|tag| !tags.contains(tag.as_str())) {
        let problem = Problem::new(format!("no test is selected: none has the tag `{tag}`"));
        return Err(problem.suggesting(tag, tags));
    }
    let chosen = selection.apply(plans);
    if !chosen.iter().any(|tests| tests.contains(&true)) {
        let problem = Problem::new("no test is selected");
        return Err(problem.help("`modrig list NAME` shows the tests and their tags"));
    }
    Ok(chosen)
}
