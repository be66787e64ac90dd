//! Reading registers, and comparing them with what a step wants.

use crate::bench::Bench;
use crate::halt::{Halt, Kind, Miss};
use crate::state::cells;
use modrig_modbus::pdu::Extent;
use modrig_spec::{Codec, Exchange, Expect, Matcher, Reading, Target, Wanted};

/// A value that moves by itself rarely disagrees in the same way so many times.
const CONSISTENCY_ROUNDS: usize = 4;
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
                Wanted::NotWritten => self.against_write(target, &words),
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

    fn against_write(&self, target: &Target, words: &[u16]) -> Option<Miss> {
        let holds = |memory: &crate::state::Memory| {
            self.remembered(target, |cell| memory.get(cell).copied())
                .into_iter()
                .eq(words.iter().copied().map(Some))
        };
        // A register with a single valid value can only be offered the one that it has.
        if !holds(&self.test.written) || holds(&self.test.before) {
            return None;
        }
        let value = *target.decode(words).first()?;
        let message =
            format!("{} took the value that was written", target.label(0, &self.plan.map));
        Some(
            Miss::new(Kind::Value, message)
                .comparing(format!("anything but {value}"), value.to_string()),
        )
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
        for _ in 0..CONSISTENCY_ROUNDS {
            let mut singly = Vec::new();
            for &(offset, extent) in placed.iter().rev().step_by(step).rev() {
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
