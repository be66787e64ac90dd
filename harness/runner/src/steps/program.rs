//! Loading a scenario program so that no half-written one ever runs.
//!
//! Slot 0 first gets an instruction that holds the engine there. So does every other slot of the
//! old program, which may be in a loop that never passes slot 0. The new program is written behind
//! it, and slot 0 last, each slot in one request.

use crate::bench::Bench;
use crate::halt::Halt;
use modrig_modbus::pdu::Extent;
use modrig_spec::Exchange;
use std::collections::{BTreeMap, BTreeSet};

impl Bench<'_> {
    /// Writes the start of a slot in one request.
    pub fn write_slot(&mut self, slot: u16, words: &[u16]) -> Result<(), Halt> {
        let Some(slots) = &self.plan.slots else { return Ok(()) };
        self.write_words(16, slots.extent(slot).address, words, &Exchange::default())
    }

    pub fn park_engine(&mut self) -> Result<(), Halt> {
        self.plan.slots.as_ref().map_or(Ok(()), |slots| self.write_slot(0, &slots.park))
    }

    pub(super) fn load_program(&mut self, program: &BTreeMap<u16, Vec<u16>>) -> Result<(), Halt> {
        self.link.note("loading the scenario program");
        let old = self.test.loaded.clone();
        self.test.loaded.extend(program.keys().chain([&0]));
        self.replace(&old, program)?;
        self.stimulate(|bench| bench.write_slot(0, program.get(&0).map_or(&[0], Vec::as_slice)))
    }

    /// Puts `program` in the place of the one in the slots `old`, except that slot 0 stays parked.
    fn replace(
        &mut self,
        old: &BTreeSet<u16>,
        program: &BTreeMap<u16, Vec<u16>>,
    ) -> Result<(), Halt> {
        let Some(slots) = &self.plan.slots else { return Ok(()) };
        self.park_engine()?;
        old.range(1..).try_for_each(|&slot| self.write_slot(slot, &slots.park))?;
        let mut left_over = old.range(1..).filter(|slot| !program.contains_key(slot));
        left_over.try_for_each(|&slot| self.write_slot(slot, &[0]))?;
        program.range(1..).try_for_each(|(&slot, words)| self.write_slot(slot, words))
    }

    /// Empties every slot, so that the owner's program neither disturbs a test nor is bent by one.
    pub fn clear_engine(&mut self) -> Result<(), Halt> {
        let Some(slots) = &self.plan.slots else { return Ok(()) };
        let mut used = BTreeSet::new();
        for slot in 0..slots.count {
            let kind = self
                .read_extent(Extent { quantity: 1, ..slots.extent(slot) }, &Exchange::default())?;
            used.extend((kind != Some(vec![0])).then_some(slot));
        }
        if !used.is_empty() {
            self.replace(&used, &BTreeMap::new())?;
            self.write_slot(0, &[0])?;
        }
        Ok(())
    }
}
