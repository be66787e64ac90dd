//! A whole plan on one rig.

use crate::bench::Bench;
use crate::custody::Custody;
use crate::halt::Halt;
use crate::line::Link;
use crate::select::{may_disrupt, obstacle};
use crate::trial::Trial;
use modrig_record::{self as record, Fact, Outcome, Stop};
use modrig_rig::{Rig, RigError};
use modrig_signal::Capture;
use modrig_spec::{Plan, Test};
use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};
use std::sync::{Arc, atomic::AtomicBool};
use std::time::Duration;

/// How often a test is run when the bench keeps disturbing it.
const ATTEMPTS: u32 = 3;

/// What the user allows and asks for.
#[derive(Clone, Debug, Default)]
pub struct Options {
    /// Send nothing that could change the device.
    pub read_only: bool,
    /// Run disruptive tests on a wired rig.
    pub allow_disruptive: bool,
    /// Run tests tagged `slow` on a wired rig.
    pub allow_slow: bool,
    /// Run each test so many times; at least once.
    pub repeat: u32,
    /// The folder for the captures behind failures.
    pub captures: Option<PathBuf>,
    /// Once this is set, the device is put back and the run ends.
    pub interrupt: Arc<AtomicBool>,
}

/// Runs the `selected` tests of a plan, and calls `progress` as each of them ends. If the rig could
/// not be opened, the record says so and lists the tests as not run.
pub fn run(
    plan: &Plan,
    selected: &[bool],
    rig: Result<&mut dyn Rig, RigError>,
    options: &Options,
    progress: &mut dyn FnMut(&record::Test),
) -> record::Suite {
    let tests = plan.tests.iter().zip(selected).map(|(test, &selected)| not_run(test, selected));
    Run::suite(plan, tests.collect(), rig, options, |run| run.tests(selected, progress))
}

pub(crate) fn not_run(test: &Test, selected: bool) -> record::Test {
    let (outcome, reason) = match &test.exemption {
        _ if !selected => (Outcome::Unselected, None),
        Some(reason) => (Outcome::Exempt, Some(reason.clone())),
        None => (Outcome::Skip, Some("the run ended before it".into())),
    };
    let (group, name, clause) = (test.group.clone(), test.name.clone(), test.clause.clone());
    record::Test {
        group,
        name,
        clause,
        level: test.level,
        tags: test.tags.clone(),
        outcome,
        reason,
        ..Default::default()
    }
}

fn stop(halt: Halt) -> Stop {
    match halt {
        Halt::Rig(RigError { cause, advice, .. }) => Stop { cause, advice },
        Halt::Miss(miss) => Stop { cause: miss.message, advice: None },
        Halt::Interrupted => Stop { cause: "the run was interrupted".into(), advice: None },
    }
}

pub(crate) struct Run<'a> {
    bench: Bench<'a>,
    options: &'a Options,
    pub suite: record::Suite,
    custody: Custody,
}

impl Run<'_> {
    /// Makes contact with the device, does `work`, and puts the device back.
    pub fn suite(
        plan: &Plan,
        tests: Vec<record::Test>,
        rig: Result<&mut dyn Rig, RigError>,
        options: &Options,
        work: impl FnOnce(&mut Run) -> Result<(), Halt>,
    ) -> record::Suite {
        let fact = |name: &str, value: String| Fact { name: name.into(), value };
        let mut suite = record::Suite {
            name: plan.name.clone(),
            device: plan.device.name.clone(),
            rig: plan
                .device
                .manual
                .clone()
                .map(|title| fact("manual", title))
                .into_iter()
                .collect(),
            deviations: plan.deviations.clone(),
            tests,
            ..Default::default()
        };
        suite.rig.extend([
            fact("spec hash", format!("{:016x}", plan.fingerprint)),
            fact("line", plan.device.home.to_string()),
        ]);
        let rig = match rig {
            Ok(rig) => rig,
            Err(error) => return record::Suite { stopped: Some(stop(error.into())), ..suite },
        };
        let may_disrupt = may_disrupt(rig, options);
        let bench =
            Bench::new(Link::new(rig, plan, &options.interrupt), may_disrupt, options.read_only);
        let start = bench.link.now();
        let mut run = Run { bench, options, custody: Custody::default(), suite };
        run.bench.begin();
        let halt = run.bench.make_contact().and_then(|()| work(&mut run)).err();
        let halt = halt.or(run.custody.hand_back(&mut run.bench, &mut run.suite.notes).err());

        let Run { bench: Bench { link, home, .. }, mut suite, .. } = run;
        let (found, left) = (plan.device.home.unit, home.unit);
        suite.notes.extend((left != found).then(|| {
            format!("address {found} cannot be assigned, so the device is left at {left}: give --unit {left} next time")
        }));
        let profile = link.rig.profile();
        suite.rig.extend(profile.facts.into_iter().map(|(name, value)| Fact { name, value }));
        suite.rig.extend(
            link.echoes
                .then(|| fact("echo", "the adapter hears itself; its echo was left out".into())),
        );
        suite.stopped = halt.map(stop);
        suite.seconds = (link.now() - start).as_secs_f64();
        suite.floor_seconds = (!profile.simulated).then_some(link.floor.as_secs_f64());
        suite
    }

    pub fn now(&self) -> Duration {
        self.bench.link.now()
    }

    fn tests(
        &mut self,
        selected: &[bool],
        progress: &mut dyn FnMut(&record::Test),
    ) -> Result<(), Halt> {
        for (index, test) in
            self.bench.plan.tests.iter().enumerate().filter(|(index, _)| selected[*index])
        {
            let mut result = self.suite.tests[index].clone();
            let ended = if test.exemption.is_none() && self.custody.forbids(test) {
                result.reason = Some("it writes registers that could not be read back".into());
                Ok(())
            } else {
                self.admit_and_test(test, index, &mut result)
            };
            progress(&result);
            self.suite.tests[index] = result;
            ended?;
        }
        Ok(())
    }

    /// Runs a test unless it is exempt or has to be skipped. `index` names its captures.
    pub fn admit_and_test(
        &mut self,
        test: &Test,
        index: usize,
        result: &mut record::Test,
    ) -> Result<(), Halt> {
        if test.exemption.is_some() {
            return Ok(());
        }
        if let Some(obstacle) = obstacle(test, self.bench.link.rig, self.options) {
            result.reason = Some(obstacle);
            return Ok(());
        }
        if self.bench.link.is_interrupted() {
            return Err(Halt::Interrupted);
        }
        // A derived test starts from whatever the registers hold. A written one may count on them.
        if self.custody.is_changed && !test.derived {
            result.reason = Some("an earlier test's registers could not be put back".into());
            return Ok(());
        }
        self.test(test, index, result)
    }

    fn test(&mut self, test: &Test, index: usize, result: &mut record::Test) -> Result<(), Halt> {
        let start = self.bench.link.now();
        let weight = |outcome| {
            [Outcome::Skip, Outcome::Pass, Outcome::Warning, Outcome::Error, Outcome::Fail]
                .iter()
                .position(|known| *known == outcome)
        };
        for round in 0..self.options.repeat.max(1) {
            self.bench.link.events.clear();
            let mut trial = self.undisturbed_trial(test);
            let outcome = trial.outcome();
            result.runs +=
                u32::from(matches!(outcome, Outcome::Pass | Outcome::Warning | Outcome::Fail));
            result.misses += u32::from(matches!(outcome, Outcome::Warning | Outcome::Fail));
            result.seconds = (self.bench.link.now() - start).as_secs_f64();
            let stop = trial.stop.take();
            // Of several runs, the record keeps the first of the worst.
            if round == 0 || weight(outcome) > weight(result.outcome) {
                self.keep(trial, index, result);
                result.outcome = outcome;
            }
            if let Some(halt) = stop {
                result.reason =
                    result
                        .reason
                        .take()
                        .or((result.outcome == Outcome::Skip)
                            .then(|| "the run was interrupted".into()));
                return Err(halt);
            }
        }
        Ok(())
    }

    /// A miss is set aside only on evidence against the bench, and the events of every attempt stay.
    fn undisturbed_trial(&mut self, test: &Test) -> Trial {
        let mut attempts = 0;
        loop {
            attempts += 1;
            let mut trial = self.custody.trial(&mut self.bench, test, &mut self.suite.notes);
            let Some(disturbance) = trial.disturbance.take().filter(|_| trial.stop.is_none())
            else {
                return trial;
            };
            self.bench.link.note(format!("not judged: {disturbance}"));
            if attempts == ATTEMPTS {
                trial.findings.clear();
                trial.error = Some(RigError::passing(format!(
                    "{disturbance}, and the {ATTEMPTS} attempts were all disturbed"
                )));
                return trial;
            }
            self.suite.notes.push(format!("`{}` was run again, because {disturbance}", test.name));
        }
    }

    fn keep(&mut self, trial: Trial, index: usize, result: &mut record::Test) {
        result.reason = trial.error.map(|RigError { cause, advice, .. }| {
            advice.map_or(cause.clone(), |advice| format!("{cause}; {advice}"))
        });
        result.events = std::mem::take(&mut self.bench.link.events);
        result.measurements = std::mem::take(&mut self.bench.test.measurements);
        result.plots = std::mem::take(&mut self.bench.test.plots);
        result.findings.clear();
        for (number, (mut finding, capture)) in trial.findings.into_iter().enumerate() {
            if let Some((capture, folder)) = capture.zip(self.options.captures.as_ref()) {
                let path =
                    folder.join(format!("{}-{}-{}.vcd", self.suite.name, index + 1, number + 1));
                match save(&capture, &path) {
                    Ok(()) => finding.capture = Some(path.display().to_string()),
                    Err(error) => {
                        self.suite.notes.push(format!("cannot save {}: {error}", path.display()))
                    }
                }
            }
            result.findings.push(finding);
        }
    }
}

fn save(capture: &Capture, path: &Path) -> io::Result<()> {
    path.parent().map_or(Ok(()), fs::create_dir_all)?;
    let mut file = BufWriter::new(File::create(path)?);
    capture.write_vcd(&mut file)?;
    file.flush()
}
