//! From the numbers in a table to addresses on the wire.

use crate::{columns::is_hex, sheet::Field, words};
use modrig_modbus::Table;
use modrig_yaml::Problem;
use std::str::FromStr;

/// How a table numbers its registers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Addressing {
    /// As on the wire, from 0.
    Wire,
    /// As on the wire, in hex with or without `0x`.
    Hex,
    /// From 1: one more than on the wire.
    FromOne,
    /// With a first digit for the table: 40001 or 400001 is holding register 0.
    Modicon,
}

impl FromStr for Addressing {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        match text.to_lowercase().as_str() {
            "wire" => Ok(Self::Wire),
            "hex" => Ok(Self::Hex),
            "from-1" => Ok(Self::FromOne),
            "40001" => Ok(Self::Modicon),
            _ => Err(format!("`{text}` is not a numbering: give wire, hex, from-1 or 40001")),
        }
    }
}

/// An address as a row gives it.
pub struct Written<'a> {
    field: Field<'a>,
    /// What the row says of its table, apart from the digits of the address.
    table: Option<Table>,
    first: Number,
    /// The end of a span such as `10..13`.
    last: Option<Number>,
}

#[derive(Clone, Copy)]
struct Number {
    value: i64,
    /// The table in `HR5` or `4x0001`.
    prefix: Option<Table>,
    notation: Notation,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Notation {
    /// With this many digits.
    Decimal(usize),
    Hex,
    /// `4x0001`, which counts from 1.
    Reference,
}

/// Where a row's registers are.
pub struct Location {
    pub table: Table,
    pub address: u16,
    /// The number of addresses in a span.
    pub span: Option<u32>,
}

pub fn is_address(text: &str) -> bool {
    number(words::ends(text).map_or(text, |(first, _)| first), false).is_ok()
}

fn number(text: &str, hex: bool) -> Result<Number, String> {
    let (word, digits) = text.split_at(text.find(|c: char| c.is_ascii_digit()).unwrap_or(0));
    let reference = text
        .split_at_checked(2)
        .filter(|(mark, _)| ["1x", "3x", "4x"].contains(&&*mark.to_lowercase()));
    // A single letter is more likely a hex digit than a table.
    let named = Some((word, digits)).filter(|_| word.len() > 1 && words::table(word).is_ok());
    let (prefix, digits) = reference.or(named).unwrap_or(("", text));
    let value = words::number(digits, hex)?;
    let notation = if reference.is_some() {
        Notation::Reference
    } else if hex || words::marked_hex(&digits.to_lowercase()).is_some() {
        Notation::Hex
    } else {
        let zeros = digits.chars().filter(char::is_ascii_digit).take_while(|&c| c == '0').count();
        Notation::Decimal(if value == 0 { 1 } else { zeros + value.to_string().len() })
    };
    Ok(Number { value, prefix: words::table(prefix).ok(), notation })
}

impl Number {
    /// The table and the address, if this is a number in the style of 40001. A spreadsheet drops
    /// the zeros in front of a coil's.
    fn modicon(self) -> Option<(Table, i64)> {
        let (Notation::Decimal(digits), None) = (self.notation, self.prefix) else { return None };
        let block = if digits > 5 { 100_000 } else { 10_000 };
        let table = match self.value / block {
            0 => Table::Coil,
            1 => Table::Discrete,
            3 => Table::Input,
            4 => Table::Holding,
            _ => return None,
        };
        Some((table, self.value % block - 1)).filter(|&(_, address)| address >= 0)
    }
}

impl<'a> Written<'a> {
    pub fn read(
        field: Field<'a>,
        table: Option<Table>,
        chosen: Option<Addressing>,
    ) -> Result<Self, Problem> {
        let hex = chosen == Some(Addressing::Hex) || is_hex(field.title);
        let (first, last) =
            words::ends(field.text()).map_or((field.text(), None), |(a, b)| (a, Some(b)));
        let read = |text| {
            number(text, hex).map_err(|why| match number(text, true) {
                Ok(_) => {
                    field.problem(why).help("if all addresses are in hex, give `--addresses hex`")
                }
                Err(_) => field.problem(why),
            })
        };
        let (first, last) = (read(first)?, last.map(read).transpose()?);
        match (table, first.prefix) {
            (Some(table), Some(prefix)) if table != prefix => {
                Err(contradiction(field, prefix, table))
            }
            _ => Ok(Self { field, table: table.or(first.prefix), first, last }),
        }
    }

    /// The table that the number names in the style of 40001, unless the row names another.
    fn modicon_table(&self) -> Option<Table> {
        self.first
            .modicon()
            .map(|(table, _)| table)
            .filter(|&table| self.table.is_none_or(|own| own == table))
    }

    fn looks_modicon(&self) -> bool {
        matches!(self.first.notation, Notation::Decimal(5..)) && self.modicon_table().is_some()
    }

    pub fn locate(&self, addressing: Addressing) -> Result<Location, Problem> {
        let (table, address) = self.on_the_wire(self.first, addressing)?;
        let last = self
            .last
            .map(|last| self.on_the_wire(Number { prefix: self.first.prefix, ..last }, addressing));
        let span = match last.transpose()? {
            Some((same, last)) if same == table && last >= address => {
                Some(u32::from(last - address) + 1)
            }
            Some(_) => {
                return Err(self.field.problem("the last address does not follow the first"));
            }
            None => None,
        };
        Ok(Location { table, address, span })
    }

    fn on_the_wire(&self, number: Number, addressing: Addressing) -> Result<(Table, u16), Problem> {
        let Self { field, .. } = *self;
        let (table, address) = if self.first.notation == Notation::Reference
            || addressing == Addressing::FromOne
        {
            (self.table, number.value - 1)
        } else if addressing == Addressing::Modicon {
            let unlike = || {
                field.problem(format!("`{}` is not a number in the style of 40001", field.text()))
            };
            match (number.modicon().ok_or_else(unlike)?, self.table) {
                ((named, _), Some(table)) if named != table => {
                    return Err(contradiction(field, named, table));
                }
                ((table, address), _) => (Some(table), address),
            }
        } else {
            (self.table, number.value)
        };
        let table = table.ok_or_else(|| {
            let problem =
                field.problem(format!("nothing says which table `{}` is in", field.text()));
            problem.help("give coil, discrete, holding or input in a column `table`")
        })?;
        let outside =
            |_| field.problem(format!("address {address} on the wire is outside 0..65535"));
        Ok((table, address.try_into().map_err(outside)?))
    }
}

fn contradiction(field: Field, named: Table, table: Table) -> Problem {
    field.problem(format!("`{}` is in the {named} table, but the row says {table}", field.text()))
}

/// The numbering that the addresses show, if they leave no doubt.
pub fn detect(all: &[Written]) -> Result<Addressing, Problem> {
    let Some(example) = all.iter().find(|written| written.looks_modicon()) else {
        return all.iter().find_map(padded).map_or(Ok(Addressing::Wire), Err);
    };
    // 40001 is also a legal address on the wire. It is taken as a reference only if every row fits,
    // and something besides speaks for it.
    let fits = |written: &Written| {
        written.looks_modicon()
            || written.table == Some(Table::Coil) && written.modicon_table().is_some()
    };
    let speaks = |written: &Written| {
        written.table.is_none()
            || written.first.value > u16::MAX.into()
            || written.looks_modicon() && written.modicon_table() != example.modicon_table()
    };
    if all.iter().all(fits) && all.iter().any(speaks) {
        return Ok(Addressing::Modicon);
    }
    let (text, value) = (example.field.text(), example.first.value);
    let (table, address) = example.first.modicon().unwrap_or((Table::Holding, 0));
    let odd = all.iter().find(|written| !fits(written));
    let odd = odd.map(|odd| format!(", and row {} is not in that style", odd.field.cell.row));
    let message = format!(
        "`{text}` is ambiguous: it could be address {value} on the wire, or the 40001-style number of {table} {address}{}",
        odd.unwrap_or_default()
    );
    Err(example.field.problem(message).help("give `--addresses wire` or `--addresses 40001`"))
}

/// Four digits with a zero in front are how many manuals print hex.
fn padded(written: &Written) -> Option<Problem> {
    let Written { field, first, .. } = written;
    (first.notation == Notation::Decimal(4) && (10..1000).contains(&first.value)).then(|| {
        let problem =
            field.problem(format!("`{}` is ambiguous: it could be decimal or hex", field.text()));
        problem.help("give `--addresses wire` for decimal, or `--addresses hex`")
    })
}
