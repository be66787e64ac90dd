//! Reading registers before a test, and writing back those that it changed.

use super::{Memory, cells};
use crate::bench::Bench;
use crate::halt::{Halt, Kind, caught};
use modrig_record::Level;
use modrig_spec::{Element, Exchange, Expect, Register};

/// The ways to write registers back.
#[derive(Clone, Copy, PartialEq)]
enum Pass {
    /// With the unchanged coils between changed ones, which would cut a block into hundreds.
    Blocks,
    /// A block write can fail where single ones work.
    Singly,
    /// The unchanged ones too, so that a write which spills over has nothing left to spill on.
    Whole,
}

/// One write can change another register, so there are several.
const PASSES: [Pass; 4] = [Pass::Blocks, Pass::Singly, Pass::Singly, Pass::Whole];

impl Bench<'_> {
    /// The contents of those `elements` that can be read, which must be in the map's order.
    pub fn read_elements(&mut self, elements: &[Element]) -> Result<Memory, Halt> {
        let (plan, mut memory) = (self.plan, Memory::new());
        let readable: Vec<_> =
            elements.iter().filter(|element| element.register.readable).cloned().collect();
        for (extent, covered) in Element::requests(&readable, |register| {
            plan.device.limit(register.table.read_function())
        }) {
            let is_guess = covered.iter().any(|element| element.register.is_assumed());
            let words = match self.read_extent(extent, &Exchange::default()) {
                // Whatever the test's level, nobody fails for refusing a read that we only assume.
                Err(Halt::Miss(mut miss)) if is_guess && miss.kind == Kind::Reply => {
                    miss.level = Some(Level::Assumed);
                    return Err(Halt::Miss(miss));
                }
                words => words?,
            };
            memory.extend(cells(extent, &plan.map).zip(words.unwrap_or_default()));
        }
        Ok(memory)
    }

    fn words(&self, memory: &Memory, element: &Element) -> Option<Vec<u16>> {
        cells(element.extent, &self.plan.map).map(|cell| memory.get(&cell).copied()).collect()
    }

    fn has_changed(&self, element: &Element, before: &Memory, now: &Memory) -> bool {
        let (register, value) = (&element.register, self.words(now, element));
        // A read-only register is the device's own business, unless it holds what a test wrote.
        let is_ours = register.writable && !register.volatile
            || value == self.words(&self.test.written, element);
        !register.trigger
            && is_ours
            && value.zip(self.words(before, element)).is_some_and(|(now, before)| now != before)
    }

    /// Each of `elements` that is not as it was, in words.
    pub fn differences(&self, elements: &[Element], before: &Memory, now: &Memory) -> Vec<String> {
        let value = |memory, element: &Element| {
            let words = self.words(memory, element).unwrap_or_default();
            element
                .register
                .codec
                .decode(&words)
                .map(|value| value.to_string())
                .collect::<Vec<_>>()
                .join(" ")
        };
        let changed = elements.iter().filter(|element| self.has_changed(element, before, now));
        changed
            .map(|element| {
                format!(
                    "{} is {} and was {}",
                    element.label(),
                    value(now, element),
                    value(before, element)
                )
            })
            .collect()
    }

    /// Writes back what has changed, and lists what would not go back.
    pub(super) fn restore(
        &mut self,
        elements: &[Element],
        before: &Memory,
    ) -> Result<Vec<String>, Halt> {
        if self.read_only {
            return Ok(Vec::new());
        }
        if !std::mem::take(&mut self.test.loaded).is_empty() {
            self.regardless(Self::park_engine)?;
        }
        let mut now = match self.read_elements(elements) {
            Err(Halt::Miss(miss)) => {
                let evidence = self.link.events.len().saturating_sub(2);
                self.test.first_miss.get_or_insert((miss.clone(), evidence));
                self.link.drain()?;
                self.restore_blindly(elements, before)?;
                return Err(Halt::Miss(miss));
            }
            now => now?,
        };
        for pass in PASSES {
            let has_changed = |element: &Element| self.has_changed(element, before, &now);
            let Some(first) = elements.iter().position(has_changed) else { break };
            let is_changed_coil = |it: &Element| it.extent.table.is_bits() && has_changed(it);
            let coils = first..elements.iter().rposition(is_changed_coil).unwrap_or(first);
            let goes_along = |index: usize, register: &Register| match pass {
                Pass::Blocks => coils.contains(&index) && register.functions.contains(&15),
                Pass::Singly => false,
                Pass::Whole => true,
            };
            let due = elements.iter().enumerate().filter(|&(index, element)| {
                has_changed(element)
                    || element.register.is_setting() && goes_along(index, &element.register)
            });
            let due: Vec<_> = due.map(|(_, element)| element.clone()).collect();
            self.write_back(&due, before, &now, pass == Pass::Singly)?;
            now = self.read_elements(elements)?;
        }
        Ok(self.differences(elements, before, &now))
    }

    /// Writes the old values to all that the test may have changed, without reading. A device
    /// whose replies are spoiled or lost often still obeys.
    pub fn restore_blindly(&mut self, elements: &[Element], before: &Memory) -> Result<(), Halt> {
        if !self.test.has_written || std::mem::replace(&mut self.test.was_restored_blindly, true) {
            return Ok(());
        }
        let may_have_changed = |element: &&Element| {
            let register = &element.register;
            let was_written = self.words(&self.test.written, element).is_some();
            register.writable && !register.trigger && (was_written || register.is_setting())
        };
        let mut suspects: Vec<_> = elements.iter().filter(may_have_changed).cloned().collect();
        suspects.retain(|element| self.words(before, element).is_some());
        if !suspects.is_empty() {
            self.link.note("the registers cannot be read, so their old values are written anyway");
            self.write_back(&suspects, before, &Memory::new(), false)?;
        }
        Ok(())
    }

    /// Does a write whose miss must not keep the next from being sent, and gives the kind of miss.
    fn regardless(
        &mut self,
        write: impl FnOnce(&mut Self) -> Result<(), Halt>,
    ) -> Result<Option<Kind>, Halt> {
        let Err(miss) = caught(write(self))? else { return Ok(None) };
        let (kind, evidence) = (miss.kind, self.link.events.len().saturating_sub(2));
        self.test.first_miss.get_or_insert((miss, evidence));
        self.link.drain().map(|()| Some(kind))
    }

    /// Coils go first, because switching one tends to set a level.
    fn write_back(
        &mut self,
        changed: &[Element],
        before: &Memory,
        now: &Memory,
        singly: bool,
    ) -> Result<(), Halt> {
        let plan = self.plan;
        let slots = plan
            .slots
            .as_ref()
            .filter(|slots| changed.iter().any(|element| slots.contain(element.extent)));
        let first_slot = |memory: &Memory| {
            cells(slots?.extent(0), &plan.map)
                .map(|cell| memory.get(&cell).copied())
                .collect::<Option<Vec<_>>>()
        };
        let held_back = first_slot(before);
        if held_back.is_some() && first_slot(now) != slots.map(|slots| slots.park.clone()) {
            self.regardless(Self::park_engine)?;
        }
        let is_held_back = |element: &Element| {
            let first = slots.filter(|_| held_back.is_some()).map(|slots| slots.extent(0));
            first.is_some_and(|first| {
                first.table == element.extent.table
                    && first.addresses().any(|address| address == element.extent.address)
            })
        };
        let function = |register: &Register| {
            let (single, block) = register.table.write_functions()?;
            let usable = if singly {
                register.write_functions().next()
            } else {
                register.write_functions().last()
            };
            usable.or(Some(if plan.device.functions.contains(&block) { block } else { single }))
        };
        let others: Vec<_> =
            changed.iter().filter(|element| !is_held_back(element)).cloned().collect();
        let limit = |register: &Register| {
            function(register).filter(|_| !singly).map_or(1, |function| plan.device.limit(function))
        };
        let any = Exchange { expect: Expect::Any, ..Exchange::default() };
        for (extent, covered) in Element::requests(&others, limit) {
            let words: Vec<_> = covered
                .iter()
                .flat_map(|element| self.words(before, element).unwrap_or_default())
                .collect();
            let Some(function) = function(&covered[0].register) else { continue };
            let write =
                |bench: &mut Self| bench.write_words(function, extent.address, &words, &any);
            // An address can take effect at once, and then the rest has to be sent there.
            if !now.is_empty() && covered.iter().any(|element| element.register.role.is_some()) {
                write(self)?;
            } else if self.regardless(write)? == Some(Kind::Silence) && singly {
                // This is a second try, and each of thousands of coils would cost a timeout.
                break;
            }
        }
        let release = |bench: &mut Self| held_back.map_or(Ok(()), |it| bench.write_slot(0, &it));
        self.regardless(release).map(drop)
    }
}
