//! Reading registers before a test, and writing back those that it changed.

use super::{Memory, cells};
use crate::bench::Bench;
use crate::halt::{Halt, Kind};
use modrig_record::Level;
use modrig_spec::{Element, Exchange, Expect, Register};

/// One write can change another register, and a block write can fail where single ones work.
const PASSES: usize = 3;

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
    pub(super) fn differences(
        &self,
        elements: &[Element],
        before: &Memory,
        now: &Memory,
    ) -> Vec<String> {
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
        if !std::mem::take(&mut self.test.loaded).is_empty() {
            self.park_engine()?;
        }
        let mut now = self.read_elements(elements)?;
        for pass in 0..PASSES {
            let changed: Vec<_> = elements
                .iter()
                .filter(|element| self.has_changed(element, before, &now))
                .cloned()
                .collect();
            if changed.is_empty() {
                break;
            }
            self.write_back(&changed, before, &now, pass > 0)?;
            now = self.read_elements(elements)?;
        }
        Ok(self.differences(elements, before, &now))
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
            self.park_engine()?;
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
            if let Some(function) = function(&covered[0].register) {
                self.write_words(function, extent.address, &words, &any)?;
            }
        }
        held_back.map_or(Ok(()), |words| self.write_slot(0, &words))
    }
}
