//! Scenario programs, from a manual's notation to the words of their slots.
//!
//! The spec lists forms such as `MATH {R1.2:target} = {R3.4:source}`. A hole is `{R4}` for a
//! number, `{R4:0..77}` for one in a range, `{R5:operation}` for a word of a symbol table, or
//! `{R1.2:target}` for such a word and then a number. Case does not matter, nor do spaces except
//! inside a word or a number. The first form that fits a line is taken.

mod fit;
#[cfg(test)]
mod tests;

use crate::{Map, format, scope::Scope};
use fit::{Misfit, Piece, Symbols};
use modrig_modbus::{Table, pdu::Extent};
use modrig_yaml::{At, Problem, Text};
use std::collections::BTreeMap;
use std::ops::RangeInclusive;

const ANY_WORD: RangeInclusive<i64> = -32768..=65535;

/// Where a device keeps its program.
#[derive(Clone, Debug)]
pub struct Slots {
    /// The number of slots.
    pub count: u16,
    /// The content of slot 0 that holds the engine there.
    pub park: Vec<u16>,
    address: u16,
    stride: u16,
    words: u16,
}

impl Slots {
    /// The registers of a slot. The first is 0 if the slot does nothing.
    pub fn extent(&self, slot: u16) -> Extent {
        Extent {
            table: Table::Holding,
            address: self.address + slot * self.stride,
            quantity: self.words,
        }
    }

    /// Whether `extent` starts inside a slot.
    pub fn contain(&self, extent: Extent) -> bool {
        let offset =
            extent.address.checked_sub(self.address).filter(|_| extent.table == Table::Holding);
        offset.is_some_and(|offset| {
            offset / self.stride < self.count && offset % self.stride < self.words
        })
    }
}

struct Form {
    text: String,
    pieces: Vec<Piece>,
    fixed: Vec<u16>,
}

pub(crate) struct Notation {
    pub slots: Slots,
    symbols: BTreeMap<String, Symbols>,
    forms: Vec<Form>,
}

impl Notation {
    pub fn read(
        section: &At<format::Scenarios>,
        map: &Map,
        scope: &Scope,
    ) -> Result<Self, Problem> {
        let given = &section.value;
        let words = scope.integer(&given.words, 1..=123)?;
        let slots = Slots {
            count: scope.integer(&given.slots, 1..=4096)?,
            park: Vec::new(),
            address: scope.integer(&given.address, 0..=65535)?,
            stride: scope.integer(&given.stride, i64::from(words)..=65535)?,
            words,
        };
        let end = u32::from(slots.address)
            + u32::from(slots.count - 1) * u32::from(slots.stride)
            + u32::from(words);
        let restorable = |address| {
            map.at(Table::Holding, address).is_some_and(|element| {
                let register = &element.register;
                register.readable
                    && register.writable
                    && !register.trigger
                    && register.functions.contains(&16)
            })
        };
        if end > 65536
            || !(0..slots.count).flat_map(|slot| slots.extent(slot).addresses()).all(restorable)
        {
            return Err(given.address.problem(
                "the slots must be in the register map, readable, and writable by function 16",
            ));
        }
        let mut notation = Self { slots, symbols: BTreeMap::new(), forms: Vec::new() };
        for (table, entries) in &given.symbols.0 {
            let symbol = |(word, value): &(Text, Text)| {
                Ok((tidy(&word.value), scope.integer::<i64>(value, ANY_WORD)? as u16))
            };
            notation.symbols.insert(
                table.value.clone(),
                entries.0.iter().map(symbol).collect::<Result<_, Problem>>()?,
            );
        }
        for (text, fixed) in &given.forms.0 {
            let mut form = Form {
                text: text.value.clone(),
                pieces: notation.pieces(text, scope)?,
                fixed: vec![0; words.into()],
            };
            for (register, value) in &fixed.0 {
                form.fixed[notation.register(register)?] =
                    scope.integer::<i64>(value, ANY_WORD)? as u16;
            }
            notation.forms.push(form);
        }
        notation.slots.park = notation.assemble(&scope.text(&given.park)?)?;
        if notation.slots.park[0] == 0 {
            return Err(given.park.problem("an empty slot does not hold the engine"));
        }
        Ok(notation)
    }

    fn register(&self, text: &Text) -> Result<usize, Problem> {
        let number = text.with(text.value.trim_start_matches(['R', 'r']));
        Ok(number.integer(0..=i64::from(self.slots.words) - 1)? as usize)
    }

    fn pieces(&self, form: &Text, scope: &Scope) -> Result<Vec<Piece>, Problem> {
        let literals = |text: &str| {
            tidy(text).chars().filter(|&c| c != ' ').map(Piece::Literal).collect::<Vec<_>>()
        };
        if form.value.len() > 500 {
            return Err(form.problem("the form is longer than the limit of 500 characters"));
        }
        let (mut pieces, mut rest) = (Vec::new(), form.value.as_str());
        while let Some((before, after)) = rest.split_once('{') {
            pieces.extend(literals(before));
            let (hole, after) =
                after.split_once('}').ok_or_else(|| form.problem("a `}` is missing"))?;
            let (registers, kind) = hole.split_once(':').unwrap_or((hole, ""));
            let (first, second) =
                registers.split_once('.').map_or((registers, None), |(a, b)| (a, Some(b)));
            let first = self.register(&form.with(first))?;
            pieces.push(if let Some(symbols) = self.symbols.get(kind) {
                Piece::Symbol(first, symbols.clone())
            } else if kind.contains("..") {
                let (low, high) = scope.range(&form.with(kind))?;
                let (low, high) = (low as i64, high as i64);
                if !ANY_WORD.contains(&low) || !ANY_WORD.contains(&high) {
                    return Err(form.problem(format!("`{kind}` does not fit a register")));
                }
                Piece::Number(first, low..=high)
            } else if kind.is_empty() {
                Piece::Number(first, ANY_WORD)
            } else {
                let problem = form.problem(format!("there is no symbol table `{kind}`"));
                return Err(problem.suggesting(kind, self.symbols.keys().map(String::as_str)));
            });
            if let Some(second) = second {
                pieces.push(Piece::Number(self.register(&form.with(second))?, ANY_WORD));
            }
            rest = after;
        }
        pieces.extend(literals(rest));
        Ok(pieces)
    }

    /// The content of each slot that a program uses. A line can start with its slot, as in `05:`.
    pub fn program(&self, lines: &[Text]) -> Result<BTreeMap<u16, Vec<u16>>, Problem> {
        let (mut program, mut slot) = (BTreeMap::new(), 0u64);
        for line in lines {
            let mut code = line.value.as_str();
            if let Some((Ok(number), rest)) =
                code.split_once(':').map(|(label, rest)| (label.trim().parse(), rest))
            {
                (slot, code) = (number, rest);
            }
            if slot >= self.slots.count.into() {
                return Err(line.problem(format!(
                    "there is no slot {slot}: the last is {}",
                    self.slots.count - 1
                )));
            }
            if program.insert(slot as u16, self.assemble(&line.with(code))?).is_some() {
                return Err(line.problem(format!("slot {slot} is filled twice")));
            }
            slot += 1;
        }
        Ok(program)
    }

    fn assemble(&self, line: &Text) -> Result<Vec<u16>, Problem> {
        let code = line.value.trim().to_lowercase();
        if let Some(numbers) = code.strip_prefix("raw ") {
            let numbers = numbers.split([' ', ',']).filter(|number| !number.is_empty());
            let mut words = numbers
                .map(|number| Ok(line.with(number).integer(ANY_WORD)? as u16))
                .collect::<Result<Vec<_>, Problem>>()?;
            if words.len() > self.slots.words.into() {
                return Err(line.problem(format!("a slot has only {} registers", self.slots.words)));
            }
            words.resize(self.slots.words.into(), 0);
            return Ok(words);
        }
        let mut nearest: Option<(Misfit, &Form)> = None;
        for form in &self.forms {
            match fit::fit(&form.pieces, &form.fixed, &code) {
                Ok(words) => return Ok(words),
                Err(misfit) if nearest.as_ref().is_none_or(|(best, _)| misfit.beats(best)) => {
                    nearest = Some((misfit, form));
                }
                Err(_) => {}
            }
        }
        // One letter in common is chance.
        Err(match nearest.filter(|(misfit, _)| misfit.unread + 1 < code.len()) {
            Some((misfit, form)) => line
                .problem(misfit.describe(&code))
                .help(format!("the nearest form is `{}`", form.text)),
            None => line.problem("no form in `scenarios` starts like this line"),
        })
    }
}

/// `text` in lower case, with single spaces.
fn tidy(text: &str) -> String {
    text.to_lowercase().split_whitespace().collect::<Vec<_>>().join(" ")
}
