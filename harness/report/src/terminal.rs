//! Text for the terminal, in whole lines with colour codes. Print it through `anstream`, which
//! strips them where they do not belong.
//!
//! During a run, give each test to a [`Findings`] as it ends, print [`summary`] as each suite ends, and [`totals`]
//! last. [`report`] gives the same text for a finished record.

use crate::evidence::{Evidence, Item, Row, gravest, headline, reason};
use crate::show::{self, several};
use anstyle::{AnsiColor, Style};
use modrig_record::{Grade, Outcome, Policy, Record, Status, Suite, Test, Verdict};
use std::collections::BTreeMap;

pub(crate) const RED: Style = AnsiColor::Red.on_default().bold();
pub(crate) const YELLOW: Style = AnsiColor::Yellow.on_default().bold();
pub(crate) const GREEN: Style = AnsiColor::Green.on_default().bold();
pub(crate) const BOLD: Style = Style::new().bold();
const MAGENTA: Style = AnsiColor::Magenta.on_default().bold();
const CYAN: Style = AnsiColor::Cyan.on_default();

const BYTES_PER_LINE: usize = 16;
/// Lines of a summary for the clauses of failures, and again for the reasons of skips.
const MAX_TALLIES: usize = 12;
/// Findings of one kind that are shown with their evidence.
const SHOWN_IN_FULL: usize = 3;

/// Lines being written, with or without colour.
pub(crate) struct Lines {
    pub text: String,
    coloured: bool,
}

impl Lines {
    pub fn coloured() -> Self {
        Self { text: String::new(), coloured: true }
    }

    pub fn plain() -> Self {
        Self { text: String::new(), coloured: false }
    }

    pub fn paint(&self, style: Style, text: &str) -> String {
        if self.coloured { format!("{style}{text}{style:#}") } else { text.into() }
    }

    pub fn push(&mut self, line: &str) {
        self.text += line.trim_end();
        self.text.push('\n');
    }

    pub fn labelled(&mut self, label: &str, text: &str) {
        let padding = " ".repeat(9_usize.saturating_sub(label.len()));
        let label = if label.is_empty() { String::new() } else { self.paint(CYAN, label) };
        self.push(&format!("   {label}{padding} {text}"));
    }

    /// The verdict, name and clause of a test, and the verdict's style.
    fn heading(&self, suite: &str, test: &Test, policy: Policy) -> (String, Style) {
        let (word, style) = match test.verdict(policy) {
            Verdict::Failed => ("FAIL", RED),
            Verdict::Error => ("ERROR", MAGENTA),
            Verdict::Warned => ("WARN", YELLOW),
            Verdict::Waived => ("WAIVED", YELLOW),
            Verdict::Skipped | Verdict::Exempt | Verdict::Unselected => ("SKIP", CYAN),
            Verdict::Passed => ("PASS", GREEN),
        };
        let name = self.paint(BOLD, &show::text(&test.full_name(suite)));
        let clause = match show::text(&test.clause) {
            clause if clause.is_empty() => clause,
            clause => format!("  ({clause})"),
        };
        (format!("{} {name}{clause}", self.paint(style, word)), style)
    }

    /// The heading of a test and why it did not pass.
    pub fn test(&mut self, suite: &str, test: &Test, policy: Policy) {
        let (heading, style) = self.heading(suite, test, policy);
        self.push(&heading);
        let Evidence { items, remarks } = Evidence::of(test, policy);
        items.iter().for_each(|item| self.item(item, style));
        remarks.iter().for_each(|(label, text)| self.labelled(label, text));
    }

    fn item(&mut self, item: &Item, style: Style) {
        match item.excerpt.as_deref().and_then(|excerpt| excerpt.rsplit_once('\n')) {
            Some((source, label)) => {
                let (margin, label) = label.split_at(label.find('^').unwrap_or(0));
                self.push(&format!("{source}\n{margin}{}", self.paint(style, label)));
            }
            None => self.push(&format!("   {}", self.paint(style, &item.message))),
        }
        item.values.iter().for_each(|(label, text)| self.labelled(label, text));
        self.frames(&item.rows);
        item.capture.iter().for_each(|file| self.labelled("capture", file));
    }

    fn frames(&mut self, rows: &[Row]) {
        let short = rows.iter().map(|row| row.bytes.len()).filter(|&n| n <= BYTES_PER_LINE);
        let width = (3 * short.max().unwrap_or(0)).saturating_sub(1);
        for Row { label, bytes, meaning } in rows {
            match bytes.len() {
                0 => self.labelled(label, meaning),
                1..=BYTES_PER_LINE => {
                    self.labelled(label, &format!("{:width$}   {meaning}", bytes.join(" ")));
                }
                _ => {
                    for (index, line) in bytes.chunks(BYTES_PER_LINE).enumerate() {
                        self.labelled(if index == 0 { label } else { "" }, &line.join(" "));
                    }
                    if !meaning.is_empty() {
                        self.labelled("", meaning);
                    }
                }
            }
        }
    }

    fn tallies(&mut self, label: &str, tallies: &[(String, usize)], others: &str) {
        for (what, count) in tallies.iter().take(MAX_TALLIES) {
            self.labelled(label, &format!("{}: {what}", several(*count, "test")));
        }
        if let rest @ 1.. = tallies.iter().skip(MAX_TALLIES).map(|(_, count)| count).sum() {
            self.labelled(label, &format!("{} {others}", several(rest, "test")));
        }
    }

    /// What closes a suite.
    pub fn summary(&mut self, suite: &Suite, policy: Policy) {
        let conformity = suite.conformity();
        let style = match conformity.grade {
            Grade::Unconditional => GREEN,
            Grade::Conditional | Grade::Incomplete => YELLOW,
            Grade::NotInConformity => RED,
        };
        let title = format!("{} ({}):", show::text(&suite.name), show::text(&suite.device));
        let conformity = self.paint(style, &conformity.to_string());
        self.push(&format!("{} {conformity}", self.paint(BOLD, &title)));
        self.labelled("tests", &suite.counts(policy).to_string());
        self.tallies("failed", &failures_by_clause(suite, policy), "under other clauses");
        self.tallies("skipped", &skips_by_reason(suite), "for other reasons");
        for deviation in &suite.deviations {
            let [rule, clause, reason] =
                [&deviation.rule, &deviation.clause, &deviation.reason].map(|s| show::text(s));
            self.labelled("deviation", &format!("{rule} ({clause}): {reason}"));
        }
        for test in suite.tests.iter().filter(|test| test.waiver_is_unneeded()) {
            let name = show::text(&test.full_name(&suite.name));
            self.labelled("waiver", &format!("no longer needed for {name}"));
        }
        suite.notes.iter().for_each(|note| self.labelled("note", &show::text(note)));
        self.labelled("time", &show::time_against_floor(suite));
        if let Some(stop) = &suite.stopped {
            self.labelled("stopped", &self.paint(MAGENTA, &show::text(&stop.cause)));
            stop.advice.iter().for_each(|advice| self.labelled("help", &show::text(advice)));
        }
    }
}

/// Each of some texts with how often it comes, the commonest first.
fn tally(texts: impl Iterator<Item = String>) -> Vec<(String, usize)> {
    let mut counts = BTreeMap::new();
    texts.for_each(|text| *counts.entry(text).or_default() += 1);
    let mut counts = Vec::from_iter(counts);
    counts.sort_by_key(|&(_, count)| std::cmp::Reverse(count));
    counts
}

/// The reasons for skips with the number of tests, the commonest first.
pub(crate) fn skips_by_reason(suite: &Suite) -> Vec<(String, usize)> {
    tally(suite.tests.iter().filter(|test| test.outcome == Outcome::Skip).map(reason))
}

fn failures_by_clause(suite: &Suite, policy: Policy) -> Vec<(String, usize)> {
    tally(suite.tests.iter().filter(|test| test.verdict(policy) == Verdict::Failed).map(breached))
}

/// The clause that a test found broken, which need not be the one that it is about.
fn breached(test: &Test) -> String {
    let clauses = gravest(test).map(|finding| &finding.clause).into_iter().chain([&test.clause]);
    clauses.map(|clause| show::text(clause)).find(|it| !it.is_empty()).unwrap_or("no clause".into())
}

/// A message without its details.
fn opening(message: &str) -> &str {
    message.split([':', ',', ';']).next().unwrap_or_default()
}

/// What tests that tell the same story have in common. Every finding counts, because a later one
/// can name the cause of the first.
fn kind(test: &Test) -> Vec<String> {
    let findings = test.findings.iter().flat_map(|finding| {
        let words = opening(&finding.message).split(' ');
        let words = words.filter(|word| !word.contains(|c: char| c.is_ascii_digit()));
        [finding.clause.clone(), words.collect()]
    });
    findings.chain(test.reason.clone()).collect()
}

/// Shows tests as they end. One fault can spoil hundreds, so after the first few of a kind each
/// gets a single line.
#[derive(Default)]
pub struct Findings {
    /// By suite and kind.
    seen: BTreeMap<(String, Vec<String>), usize>,
    /// Whether the last text was a single line, with no blank one after it.
    is_in_list: bool,
}

impl Findings {
    /// What [`test()`] gives, or its short form.
    pub fn show(&mut self, suite: &str, ended: &Test, policy: Policy) -> String {
        let full = test(suite, ended, policy);
        if full.is_empty() {
            return full;
        }
        let count = self.seen.entry((suite.into(), kind(ended))).or_default();
        *count += 1;
        if *count <= SHOWN_IN_FULL {
            return self.close() + &full;
        }
        self.is_in_list = true;
        let (heading, _) = Lines::coloured().heading(suite, ended, policy);
        format!("{heading}: {}\n", opening(&headline(ended)))
    }

    /// The blank line that is due before anything else is printed.
    pub fn close(&mut self) -> String {
        if std::mem::take(&mut self.is_in_list) { "\n".into() } else { String::new() }
    }
}

/// A test of the suite named `suite` that failed, warned, was waived or ended in an error, with a
/// blank line after it. Any other test gives no text: the summary accounts for those.
pub fn test(suite: &str, test: &Test, policy: Policy) -> String {
    let mut lines = Lines::coloured();
    if let Verdict::Failed | Verdict::Error | Verdict::Warned | Verdict::Waived =
        test.verdict(policy)
    {
        lines.test(suite, test, policy);
        lines.push("");
    }
    lines.text
}

/// The closing summary of a suite, with a blank line after it.
pub fn summary(suite: &Suite, policy: Policy) -> String {
    let mut lines = Lines::coloured();
    lines.summary(suite, policy);
    lines.push("");
    lines.text
}

/// The last line of a run: how it ended, and the counts of all its suites.
pub fn totals(record: &Record) -> String {
    let (word, style) = match record.status() {
        Status::Passed => ("PASSED", GREEN),
        Status::DeviceFailed => ("FAILED", RED),
        Status::RigFailed => ("UNFINISHED", MAGENTA),
    };
    let suites = several(record.suites.len(), "suite");
    format!("{style}{word}{style:#} {suites}: {}\n", record.counts())
}

/// All that a run prints.
pub fn report(record: &Record) -> String {
    let mut text = String::new();
    for suite in &record.suites {
        let (mut findings, policy) = (Findings::default(), record.policy());
        text.extend(suite.tests.iter().map(|each| findings.show(&suite.name, each, policy)));
        text += &(findings.close() + &summary(suite, policy));
    }
    text + &totals(record)
}
