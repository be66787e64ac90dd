//! Reading registers, and comparing them with what a step wants.

use crate::bench::Bench;
use crate::halt::{Halt, Kind, Miss};
use crate::state::cells;
use modrig_modbus::pdu::Extent;
use modrig_spec::{Codec, Exchange, Expect, Matcher, Reading, Target, Wanted};

/// Not even a bit that flickers disagrees in the same way so many times. Only suspects cost them.
const CONSISTENCY_ROUNDS: usize = 16;
/// Of a longer block, only so many registers are also read one by one.
const MOST_COMPARED: usize = 20;

impl Bench<'_> {
    /// The bits or words of an extent, or `None` if the reply was of another sort, as `how` allows.
    pub fn read_extent(
        &mut self,
        extent: Extent,
        how: &Exchange,
    ) -> Result<Option<Vec<u16>>, Halt> {
        let asked = if matches!(how.expect, Expect::Reply) {
            self.plan.map.aligned(extent)
        } else {
            extent
        };
        let data = self.request(&asked.read(), how)?;
        let values = |data: Vec<u8>| extent.table.unpack(data.get(1..).unwrap_or_default());
        let skipped = usize::from(extent.address - asked.address);
        Ok(data.map(|data| {
            values(data).into_iter().skip(skipped).take(extent.quantity.into()).collect()
        }))
    }

    fn read_requests(&self, target: &Target) -> Vec<Extent> {
        target.requests(self.plan.device.limit(target.table().read_function()))
    }

    pub(super) fn read_target(
        &mut self,
        target: &Target,
        how: &Exchange,
    ) -> Result<Vec<u16>, Halt> {
        let mut words = Vec::new();
        for extent in self.read_requests(target) {
            words.extend(self.read_extent(extent, how)?.unwrap_or_default());
        }
        Ok(words)
    }

    pub(super) fn check_readings(
        &mut self,
        readings: &[Reading],
        how: &Exchange,
    ) -> Result<(), Halt> {
        for Reading { target, wanted, place } in readings {
            let words = self.read_target(target, how)?;
            let miss = match wanted {
                Wanted::Values(matchers) => self.against_values(target, &words, matchers),
                Wanted::Unchanged | Wanted::Written => self.against_memory(target, &words, wanted),
                Wanted::NotWritten => self.against_write(target, &words)?,
                Wanted::Consistent => self.against_single_reads(target, words, how)?,
            };
            if let Some(miss) = miss {
                return Err(miss.at(Some(place)).into());
            }
        }
        Ok(())
    }

    fn wrong_value(&self, target: &Target, index: usize, expected: String, actual: f64) -> Miss {
        let label = target.label(index, &self.plan.map);
        Miss::new(Kind::Value, format!("{label} is {actual}"))
            .comparing(expected, actual.to_string())
    }

    fn against_values(&self, target: &Target, words: &[u16], matchers: &[Matcher]) -> Option<Miss> {
        let variables = &self.test.variables;
        target.decode(words).into_iter().zip(matchers.iter().cycle()).enumerate().find_map(
            |(index, (value, matcher))| {
                let matches =
                    |value| matcher.matches(value, variables, |bound| target.codec.round(bound));
                let signed = if target.codec == Codec::Raw && value >= 32768.0 {
                    value - 65536.0
                } else {
                    value
                };
                let holds = if matcher.is_negated() {
                    matches(value) && matches(signed)
                } else {
                    matches(value) || matches(signed)
                };
                (!holds).then(|| {
                    self.wrong_value(
                        target,
                        index,
                        matcher.describe(variables, |bound| bound.to_string()),
                        value,
                    )
                })
            },
        )
    }

    fn remembered(
        &self,
        target: &Target,
        lookup: impl Fn(&crate::state::Cell) -> Option<u16>,
    ) -> Vec<Option<u16>> {
        self.read_requests(target)
            .into_iter()
            .flat_map(|extent| cells(extent, &self.plan.map))
            .map(|cell| lookup(&cell))
            .collect()
    }

    fn against_memory(&self, target: &Target, words: &[u16], wanted: &Wanted) -> Option<Miss> {
        let (before, written) = (&self.test.before, &self.test.written);
        let counts_writes = matches!(wanted, Wanted::Written);
        let known = self.remembered(target, |cell| {
            written.get(cell).filter(|_| counts_writes).or(before.get(cell)).copied()
        });
        let expected: Vec<_> =
            known.iter().zip(words).map(|(known, actual)| known.unwrap_or(*actual)).collect();
        let pairs = target.decode(&expected).into_iter().zip(target.decode(words));
        let (index, (expected, actual)) =
            pairs.enumerate().find(|(_, (a, b))| a.to_bits() != b.to_bits())?;
        let source = if counts_writes { "as last written" } else { "as before" };
        Some(self.wrong_value(target, index, format!("{expected}, {source}"), actual))
    }

    fn against_write(&mut self, target: &Target, words: &[u16]) -> Result<Option<Miss>, Halt> {
        let holds = |memory: &crate::state::Memory| {
            self.remembered(target, |cell| memory.get(cell).copied())
                .into_iter()
                .eq(words.iter().copied().map(Some))
        };
        // A register with a single valid value can only be offered the one that it has.
        let seems_written = holds(&self.test.written) && !holds(&self.test.before);
        if !seems_written || target.table().is_bits() && !self.follows_writes(target, words)? {
            // If it comes to hold that value later, that is the device's own doing.
            for extent in self.read_requests(target).into_iter().filter(|it| it.table.is_bits()) {
                cells(extent, &self.plan.map).for_each(|cell| _ = self.test.written.remove(&cell));
            }
            return Ok(None);
        }
        let message =
            format!("{} took the value that was written", target.label(0, &self.plan.map));
        Ok(target.decode(words).first().map(|value| {
            Miss::new(Kind::Value, message)
                .comparing(format!("anything but {value}"), value.to_string())
        }))
    }

    /// A live bit can take the written value by chance, but does not go on doing so.
    fn follows_writes(&mut self, target: &Target, bits: &[u16]) -> Result<bool, Halt> {
        let [extent] = self.read_requests(target)[..] else { return Ok(true) };
        let any = Exchange { expect: Expect::Any, ..Exchange::default() };
        let mut bits = bits.to_vec();
        for _ in 0..CONSISTENCY_ROUNDS {
            bits.iter_mut().for_each(|bit| *bit ^= 1);
            self.write_words(self.test.last_function, extent.address, &bits, &any)?;
            if self.read_target(target, &Exchange::default())? != bits {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Spec authors forget to declare a live input `volatile`, so a difference counts only if both
    /// ways of reading keep to their own value, round after round.
    fn against_single_reads(
        &mut self,
        target: &Target,
        first: Vec<u16>,
        how: &Exchange,
    ) -> Result<Option<Miss>, Halt> {
        let map = &self.plan.map;
        let (mut placed, mut next) = (Vec::new(), 0);
        for element in self.read_requests(target).into_iter().flat_map(|extent| map.within(extent))
        {
            placed.push((next, element.extent));
            next += usize::from(element.extent.quantity);
        }
        // Counted from the end, where a buffer or a counter runs out. An odd step meets every bit.
        let step = placed.len().div_ceil(MOST_COMPARED) | 1;
        let mut suspects: Option<Vec<(usize, u16)>> = None;
        let mut compared: Vec<_> = placed.into_iter().rev().step_by(step).rev().collect();
        for _ in 0..CONSISTENCY_ROUNDS {
            let mut singly = Vec::new();
            for &(offset, extent) in &compared {
                singly.extend((offset..).zip(self.read_extent(extent, how)?.unwrap_or_default()));
            }
            let mut left = suspects.unwrap_or_else(|| singly.clone());
            left.retain(|&(index, alone)| {
                singly.contains(&(index, alone)) && first.get(index) != Some(&alone)
            });
            if !left.is_empty() {
                let again = self.read_target(target, how)?;
                left.retain(|&(index, _)| again.get(index) == first.get(index));
            }
            if left.is_empty() {
                return Ok(None);
            }
            compared.retain(|&(offset, extent)| {
                let words = offset..offset + usize::from(extent.quantity);
                left.iter().any(|(index, _)| words.contains(index))
            });
            suspects = Some(left);
        }
        Ok(suspects.and_then(|left| {
            let (index, alone) = *left.first()?;
            let label = target.label(index / target.codec.words(), map);
            let miss =
                Miss::new(Kind::Value, format!("{label} reads differently in a block than alone"));
            Some(
                miss.comparing(
                    format!("{alone}, as when read alone"),
                    first.get(index)?.to_string(),
                ),
            )
        }))
    }
}
