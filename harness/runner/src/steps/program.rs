//! Loading a scenario program so that no half-written one ever runs.
//!
//! Slot 0 first gets an instruction that holds the engine there. The other slots are written
//! behind it, and slot 0 last, each in one request.

use crate::bench::Bench;
use crate::halt::Halt;
use modrig_modbus::pdu::Extent;
use modrig_spec::Exchange;
use std::collections::BTreeMap;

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
        self.park_engine()?;
        // An old program that loops without passing slot 0 stops only when its slots are empty.
        old.iter().filter(|&&slot| slot != 0).try_for_each(|&slot| self.write_slot(slot, &[0]))?;
        program.range(1..).try_for_each(|(&slot, words)| self.write_slot(slot, words))?;
        self.stimulate(|bench| bench.write_slot(0, program.get(&0).map_or(&[0], Vec::as_slice)))
    }

    /// Empties every slot, so that the owner's program neither disturbs a test nor is bent by one.
    pub fn clear_engine(&mut self) -> Result<(), Halt> {
        let Some(slots) = &self.plan.slots else { return Ok(()) };
        let mut used = Vec::new();
        for slot in 0..slots.count {
            let kind = self
                .read_extent(Extent { quantity: 1, ..slots.extent(slot) }, &Exchange::default())?;
            used.extend((kind != Some(vec![0])).then_some(slot));
        }
        if !used.is_empty() {
            self.park_engine()?;
            used.iter()
                .filter(|&&slot| slot != 0)
                .chain([&0])
                .try_for_each(|&slot| self.write_slot(slot, &[0]))?;
        }
        Ok(())
    }
}
