//! Looking after the owner's settings for a whole run, beyond what each test puts back.

use crate::bench::Bench;
use crate::halt::{Halt, Kind, caught};
use crate::state::Memory;
use crate::trial::Trial;
use modrig_modbus::Table;
use modrig_spec::{Element, Register, Test};
use std::collections::{BTreeMap, BTreeSet};

/// After so many tests in a row that could not read their registers, a table is written no more.
const MOST_UNREADABLE: u32 = 3;
const MOST_LISTED: usize = 8;

/// Which registers have been read, to be put back after the run.
#[derive(Clone, Copy, Default, PartialEq, PartialOrd)]
enum Reach {
    #[default]
    Nothing,
    /// Before the first write: a faulty one can land anywhere.
    Settings,
    /// Before the first test that can change more than it names.
    Everything,
}

#[derive(Default)]
pub struct Custody {
    reach: Reach,
    /// What the owner had in the registers.
    baseline: Memory,
    engine_is_clear: bool,
    /// Whether some register has refused to go back.
    pub is_changed: bool,
    /// Whether a test has made the device keep settings that may not be the owner's.
    has_saved: bool,
    /// How many of the last tests that write to each table could not read it.
    unreadable: BTreeMap<Table, u32>,
}

fn tables(test: &Test) -> BTreeSet<Table> {
    let touched = test.effects.touched.iter().filter(|_| test.effects.writes);
    touched.map(|element| element.extent.table).collect()
}

fn is_kept(register: &Register) -> bool {
    register.writable && !register.volatile && !register.trigger
}

fn listed(changes: &[String]) -> String {
    let (first, rest) = changes.split_at(changes.len().min(MOST_LISTED));
    let more = (!rest.is_empty()).then(|| format!("; and {} more", rest.len()));
    first.join("; ") + &more.unwrap_or_default()
}

impl Custody {
    /// Whether a test would write where nobody can see if the old values go back.
    pub fn forbids(&self, test: &Test) -> bool {
        tables(test).iter().any(|table| self.unreadable.get(table) >= Some(&MOST_UNREADABLE))
    }

    /// Runs a test once, after remembering what it could spoil.
    pub fn trial(&mut self, bench: &mut Bench, test: &Test, notes: &mut Vec<String>) -> Trial {
        let effects = &test.effects;
        let trial = bench.trial(test, |bench| {
            if effects.disruptive || effects.programs {
                self.remember_everything(bench)?;
            } else if effects.writes {
                self.remember_settings(bench)?;
            }
            if effects.programs && !self.engine_is_clear {
                bench.clear_engine()?;
                self.engine_is_clear = true;
            }
            Ok(())
        });
        self.engine_is_clear &= !effects.restarts;
        self.has_saved |= effects.disruptive && effects.writes;
        for table in tables(test).into_iter().filter(|_| trial.disturbance.is_none()) {
            let count = self.unreadable.entry(table).or_default();
            *count = if trial.is_unreadable { *count + 1 } else { 0 };
        }
        if !trial.left_changed.is_empty() {
            self.is_changed = true;
            let (name, changes) = (&test.name, listed(&trial.left_changed));
            notes.push(match trial.is_unconfirmed {
                true => format!(
                    "the old values were written after `{name}`, but cannot be read back; at worst, {changes}"
                ),
                false => format!("not put back after `{name}`: {changes}"),
            });
        }
        trial
    }

    /// Tries once, and keeps what it gets: a test needs only its own registers to be readable.
    fn remember_settings(&mut self, bench: &mut Bench) -> Result<(), Halt> {
        if self.reach >= Reach::Settings {
            return Ok(());
        }
        self.reach = Reach::Settings;
        bench.link.note("reading the settings, to put them back after the run");
        let plan = bench.plan;
        let settings: Vec<_> =
            plan.map.elements().filter(|element| element.register.is_setting()).cloned().collect();
        let limit = |register: &Register| plan.device.limit(register.table.read_function());
        for (_, covered) in Element::requests(&settings, limit) {
            match caught(bench.read_elements(covered))? {
                Ok(memory) => self.baseline.extend(memory),
                // The tests of those registers report a refusal.
                Err(miss) if miss.kind == Kind::Reply => {}
                Err(miss) => return Err(Halt::Miss(miss)),
            }
        }
        Ok(())
    }

    fn remember_everything(&mut self, bench: &mut Bench) -> Result<(), Halt> {
        if self.reach < Reach::Everything {
            bench.link.note("reading every writable register, to put it back after the run");
            let is_due =
                |element: &&Element| is_kept(&element.register) && !self.has_baseline(element);
            let elements: Vec<_> = bench.plan.map.elements().filter(is_due).cloned().collect();
            self.baseline.extend(bench.read_elements(&elements)?);
            self.reach = Reach::Everything;
        }
        Ok(())
    }

    fn has_baseline(&self, element: &Element) -> bool {
        self.baseline.contains_key(&(element.extent.table, element.extent.address, 0))
    }

    /// Gives the registers what they held before the run.
    pub fn hand_back(&mut self, bench: &mut Bench, notes: &mut Vec<String>) -> Result<(), Halt> {
        let remembered = bench.plan.map.elements().filter(|element| self.has_baseline(element));
        let elements: Vec<_> = remembered.cloned().collect();
        if elements.is_empty() && self.reach < Reach::Everything {
            return Ok(());
        }
        bench.begin();
        bench.link.deaf_to_interrupt = true;
        let failures = match caught(bench.put_back(&elements, &self.baseline, self.has_saved)) {
            Ok(Ok(aftermath)) => {
                let miss = aftermath.miss.map(|(miss, _)| miss.message);
                miss.into_iter().chain(aftermath.left_changed).collect()
            }
            Ok(Err(miss)) => vec![miss.message],
            Err(halt) => {
                notes.push("the device could not be put back as it was before the run".into());
                return Err(halt);
            }
        };
        if !failures.is_empty() {
            notes.push(format!("not put back after the run: {}", listed(&failures)));
        }
        Ok(())
    }
}
