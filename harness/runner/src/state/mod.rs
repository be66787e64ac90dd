//! Leaving the device as it was found: its registers, its address and its line settings.

mod contact;
mod registers;

use crate::bench::{Bench, Recording};
use crate::halt::{Halt, Miss, caught};
use modrig_modbus::{Table, pdu::Extent};
use modrig_rig::RigError;
use modrig_spec::{Action, Element, Map, Step};
use std::collections::BTreeMap;
use std::time::Duration;

/// A bit or word: its table, its address, and its place in the block if the address selects one.
pub type Cell = (Table, u16, u16);
/// The contents of some cells.
pub type Memory = BTreeMap<Cell, u16>;

/// The cells that a request covers, in order.
pub fn cells(extent: Extent, map: &Map) -> impl Iterator<Item = Cell> + use<> {
    let Extent { table, address, quantity } = extent;
    let is_block = map.at(table, address).is_some_and(|element| element.register.is_block());
    (0..quantity).map(move |index| {
        if is_block { (table, address, index) } else { (table, address.wrapping_add(index), 0) }
    })
}

/// What went wrong while the device was put back.
#[derive(Default)]
pub struct Aftermath {
    /// The first requirement that the device missed meanwhile, and where its events start.
    pub miss: Option<(Box<Miss>, usize)>,
    /// The registers that did not take their values back, in words.
    pub left_changed: Vec<String>,
    /// Whether that is only feared, because they could not be read.
    pub is_unconfirmed: bool,
}

impl Bench<'_> {
    pub fn run_all(&mut self, steps: &[Step]) -> Result<(), Halt> {
        (0..steps.len()).try_for_each(|index| self.step(&steps[index..]))
    }

    /// Puts the rig's switches back. If the device has `restarted` with other inputs, it may have
    /// taken its settings from them, so it is restarted again.
    pub fn release_switches(&mut self, restarted: bool) -> Result<(), Halt> {
        if let Recording::Running = std::mem::take(&mut self.test.recording) {
            self.link
                .rig
                .finish_capture(Duration::ZERO)
                .map(drop)
                .or_else(|error| if error.fatal { Err(error) } else { Ok(()) })?;
        }
        if self.button_held {
            self.set_button(false)?;
        }
        let inputs = std::mem::take(&mut self.inputs);
        for name in inputs.keys() {
            self.link.note(format!("input {name} released"));
            self.link.rig.set_input(name, None)?;
        }
        if !self.powered {
            self.set_power(true)?;
            self.await_boot()?;
        } else if restarted && !inputs.is_empty() && self.can_restart() {
            self.restart()?;
            self.await_boot()?;
            self.connect(self.home)?;
        } else if !inputs.is_empty() {
            self.link.hold_off(self.plan.device.input_time);
            // Settings that came from a panel or switches have gone back with them. Any others
            // are still found, at the cost of a timeout.
            if self.link.settings != self.plan.device.home {
                self.connect(self.plan.device.home)?;
            }
        }
        Ok(())
    }

    /// Gives `elements` the values in `before`, and brings the device back to its own settings.
    /// With `save`, it is also made to keep them. Fails if the device is lost.
    pub fn put_back(
        &mut self,
        elements: &[Element],
        before: &Memory,
        save: bool,
    ) -> Result<Aftermath, Halt> {
        let mut aftermath = Aftermath::default();
        for _ in 0..3 {
            let attempt = caught(self.try_to_put_back(elements, before, save))?;
            let first_miss = self.test.first_miss.take();
            match attempt {
                Ok(left_changed) => {
                    let miss = aftermath.miss.or(first_miss);
                    return Ok(Aftermath { miss, left_changed, is_unconfirmed: false });
                }
                Err(miss) => {
                    let (asked_at, events) =
                        (self.link.settings, self.link.events.len().saturating_sub(2));
                    self.find_device()?;
                    // A device that takes an address at once is right not to answer at the old one.
                    if self.link.settings == asked_at {
                        aftermath.miss.get_or_insert(first_miss.unwrap_or((miss, events)));
                    }
                }
            }
        }
        if self.link.settings != self.home {
            return Err(self.stranded().into());
        }
        aftermath.left_changed = self.differences(elements, before, &self.test.written);
        aftermath.is_unconfirmed = true;
        Ok(aftermath)
    }

    fn try_to_put_back(
        &mut self,
        elements: &[Element],
        before: &Memory,
        save: bool,
    ) -> Result<Vec<String>, Halt> {
        let plan = self.plan;
        let left_changed = self.restore(elements, before)?;
        if save {
            self.run_all(&plan.save)?;
        }
        if self.link.settings.unit != self.home.unit && !plan.readdress.is_empty() {
            self.run_all(&plan.readdress)?;
            // A procedure that connects has chosen another address, as the first cannot be assigned.
            if plan.readdress.iter().any(|step| matches!(step.action, Action::Connect(_))) {
                self.home.unit = self.link.settings.unit;
            }
            self.connect(modrig_spec::Settings { unit: self.home.unit, ..self.link.settings })?;
        }
        let home = self.home;
        if self.link.settings != home {
            if !plan.restart.is_empty() {
                self.run_all(&plan.restart)?;
            } else if self.can_restart() {
                self.restart()?;
                self.await_boot()?;
            }
            self.connect(home)?;
            self.find_device()?;
        }
        if self.link.settings == home { Ok(left_changed) } else { Err(self.stranded().into()) }
    }

    fn stranded(&self) -> RigError {
        let cause = format!(
            "the device is left at {}, and cannot be brought back to {}",
            self.link.settings, self.home
        );
        RigError::fatal(cause).advise(
            "set it back by hand; the spec can give modrig the means with `role` and `procedures`",
        )
    }
}
