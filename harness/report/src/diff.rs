//! What changed between two runs, usually of two releases of a firmware.

use crate::evidence::{headline, reason};
use crate::show::{self, several};
use crate::terminal::{BOLD, GREEN, RED, YELLOW};
use modrig_record::{Measurement, Outcome, Policy, Record, Suite, Test, Verdict};
use std::{collections::HashMap, fmt};

/// The share of its tolerance band that a measurement must move by to have drifted.
const DRIFT: f64 = 0.1;

/// The changes from one record to another. It displays as terminal text with colour codes.
#[derive(Clone, Debug, Default)]
pub struct Diff {
    changes: Vec<Change>,
    still_failing: usize,
}

#[derive(Clone, Debug)]
struct Change {
    kind: Kind,
    test: String,
    detail: String,
    regression: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Kind {
    Failure,
    Warning,
    Untested,
    Gone,
    Drift,
    Fix,
    New,
}

impl Diff {
    /// Compares tests of the same name. Two records of one suite each are compared whatever the
    /// suites are called, since a spec's file is often named after its release.
    pub fn between(old: &Record, new: &Record) -> Self {
        let lone = old.suites.len() == 1 && new.suites.len() == 1;
        let key = |suite: &Suite, test: &Test| test.full_name(if lone { "" } else { &suite.name });
        let mut unmatched: HashMap<_, _> =
            tests(old).map(|(suite, test)| (key(suite, test), test)).collect();
        let mut diff = Self::default();
        for (suite, test) in tests(new) {
            let before = unmatched.remove(&key(suite, test));
            diff.compare(&test.full_name(&suite.name), before, test, new.policy());
        }
        for (suite, test) in
            tests(old).filter(|(suite, test)| unmatched.contains_key(&key(suite, test)))
        {
            diff.note(Kind::Gone, &test.full_name(&suite.name), String::new(), judged(test));
        }
        diff.changes.sort_by_key(|change| change.kind);
        diff
    }

    /// Whether a test has come to fail the run, or one that was judged before no longer is.
    pub fn is_regression(&self) -> bool {
        self.changes.iter().any(|change| change.regression)
    }

    fn note(&mut self, kind: Kind, test: &str, detail: String, regression: bool) {
        self.changes.push(Change { kind, test: show::text(test), detail, regression });
    }

    fn compare(&mut self, name: &str, old: Option<&Test>, new: &Test, policy: Policy) {
        use Outcome::*;
        let verdict = new.verdict(policy);
        let miss = || match (verdict, &new.waiver) {
            (Verdict::Waived, Some(why)) => {
                format!("{} (waived: {})", headline(new), show::text(why))
            }
            _ => headline(new),
        };
        let judged_before = old.filter(|old| judged(old));
        match (judged_before.map(|old| old.outcome), new.outcome) {
            (Some(Fail), Fail) => self.still_failing += 1,
            (_, Fail) => self.note(Kind::Failure, name, miss(), verdict == Verdict::Failed),
            (Some(Warning), Warning) | (Some(Pass), Pass) => {}
            (Some(Fail), Warning) => {
                self.note(Kind::Fix, name, format!("now a warning: {}", miss()), false)
            }
            (_, Warning) => self.note(Kind::Warning, name, miss(), verdict == Verdict::Failed),
            (Some(_), Pass) => self.note(Kind::Fix, name, String::new(), false),
            (None, Pass) => self.note(Kind::New, name, String::new(), false),
            (Some(_), _) => self.note(Kind::Untested, name, why_untested(new), true),
            (None, _) if old.is_none() => self.note(Kind::New, name, why_untested(new), false),
            (None, _) => {}
        }
        for now in &new.measurements {
            let before = old.into_iter().flat_map(|old| &old.measurements);
            for before in before.filter(|before| drifted(before, now)) {
                let [from, to] = [before, now].map(|each| show::quantity(each.value, now));
                let (what, limits) = (show::text(&now.name), show::limits(now));
                self.note(Kind::Drift, name, format!("{what}: {from} -> {to} ({limits})"), false);
            }
        }
    }
}

fn tests(record: &Record) -> impl Iterator<Item = (&Suite, &Test)> {
    record.suites.iter().flat_map(|suite| suite.tests.iter().map(move |test| (suite, test)))
}

fn judged(test: &Test) -> bool {
    matches!(test.outcome, Outcome::Pass | Outcome::Fail | Outcome::Warning)
}

fn why_untested(test: &Test) -> String {
    match test.outcome {
        Outcome::Unselected => "not selected".into(),
        Outcome::Exempt => format!("exempt: {}", reason(test)),
        Outcome::Error => format!("rig error: {}", reason(test)),
        _ => format!("skipped: {}", reason(test)),
    }
}

fn drifted(old: &Measurement, new: &Measurement) -> bool {
    let allowed = |m: &Measurement| {
        m.min.is_none_or(|min| m.value >= min) && m.max.is_none_or(|max| m.value <= max)
    };
    let scale = new.min.zip(new.max).map_or(old.value.abs(), |(min, max)| max - min);
    let moved = (new.value - old.value).abs();
    (&old.name, &old.unit) == (&new.name, &new.unit)
        && allowed(old)
        && allowed(new)
        && moved > old.resolution + new.resolution
        && moved > DRIFT * scale
}

impl fmt::Display for Diff {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        for changes in self.changes.chunk_by(|a, b| a.kind == b.kind) {
            let (title, style) = match changes[0].kind {
                Kind::Failure => ("New failures", RED),
                Kind::Warning => ("New warnings", YELLOW),
                Kind::Untested => ("No longer tested", RED),
                Kind::Gone => ("Disappeared", RED),
                Kind::Drift => ("Drifted within tolerance", YELLOW),
                Kind::Fix => ("Fixed", GREEN),
                Kind::New => ("New, or tested for the first time", BOLD),
            };
            writeln!(f, "{style}{title} ({}){style:#}", changes.len())?;
            for Change { test, detail, .. } in changes {
                writeln!(f, "   {test}")?;
                if !detail.is_empty() {
                    writeln!(f, "      {detail}")?;
                }
            }
            writeln!(f)?;
        }
        let changes = several(self.changes.len(), "change");
        match self.changes.iter().filter(|change| change.regression).count() {
            0 => write!(f, "{GREEN}NO REGRESSION{GREEN:#} {changes}")?,
            worse => write!(f, "{RED}REGRESSION{RED:#} {changes}, {worse} for the worse")?,
        }
        match self.still_failing {
            0 => writeln!(f),
            count => writeln!(f, "; {} failed in both runs", several(count, "test")),
        }
    }
}
