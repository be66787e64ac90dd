//! The rows of a sheet as checked registers.

use crate::address::{Addressing, Location, Written, detect};
use crate::columns::{Role, is_hex};
use crate::sheet::{Cell, Field, Sheet};
use crate::words::{self, Access, Kind};
use modrig_modbus::Table;
use modrig_yaml::Problem;
use std::collections::{HashMap, HashSet};

pub struct Registers {
    pub addressing: Addressing,
    pub all: Vec<Register>,
}

pub struct Register {
    /// Rows of a single cell that stand above it, such as the title of a section.
    pub headings: Vec<String>,
    pub name: String,
    pub table: Table,
    pub address: u16,
    /// Values, each of one or two addresses.
    pub count: u32,
    pub access: Access,
    pub kind: Kind,
    pub range: Option<(f64, f64)>,
    pub default: Option<f64>,
    pub description: Option<String>,
    /// The row's limits and scale, if they may not be what the register holds.
    pub scaled: Option<String>,
}

pub fn read(sheet: &Sheet, chosen: Option<Addressing>) -> Result<Registers, Problem> {
    let (mut rows, mut addresses) = (Vec::new(), Vec::new());
    let (mut headings, mut section) = (Vec::new(), None);
    for row in &sheet.rows {
        if let Some(text) = heading(row) {
            // An unknown heading may name another table, so it ends the section too.
            section = words::table(text).ok();
            headings.push(text.to_owned());
            continue;
        }
        let address = required(sheet, row, Role::Address, "the address is missing")?;
        let table = match (sheet.field(row, Role::Table), sheet.field(row, Role::Function)) {
            (Some(table), _) => Some(table.parse(words::table)?),
            (None, Some(codes)) => Some(codes.parse(words::function)?),
            (None, None) => section,
        };
        addresses.push(Written::read(address, table, chosen)?);
        rows.push((row, address, std::mem::take(&mut headings)));
    }
    if rows.is_empty() {
        return Err(sheet.header[0].place.problem("the table has no registers under its header"));
    }
    let addressing = chosen.map_or_else(|| detect(&addresses), Ok)?;
    let mut all = Vec::new();
    let mut owners = HashMap::new();
    for ((row, address, headings), written) in rows.into_iter().zip(addresses) {
        let register = register(sheet, row, written.locate(addressing)?, address)?;
        let Register { table, address: first, count, kind, .. } = register;
        for taken in (0..count * kind.width()).map(|offset| u32::from(first) + offset) {
            if taken > u16::MAX.into() {
                return Err(address.problem("the register runs past address 65535"));
            }
            if let Some(owner) = owners.insert((table, taken), address.cell.row) {
                return Err(address
                    .problem(format!("{table} {taken} overlaps the register in row {owner}")));
            }
        }
        all.push(Register { headings, ..register });
    }
    make_names_unique(&mut all);
    Ok(Registers { addressing, all })
}

/// The text of a row that is one cell of prose.
fn heading(row: &[Cell]) -> Option<&str> {
    let mut filled = row.iter().map(|cell| cell.text.as_str()).filter(|text| !text.is_empty());
    let first = filled.next()?;
    let alone = filled.next().is_none() && !crate::address::is_address(first);
    alone.then_some(first)
}

fn required<'a>(
    sheet: &'a Sheet,
    row: &'a [Cell],
    role: Role,
    missing: &str,
) -> Result<Field<'a>, Problem> {
    sheet.field(row, role).ok_or_else(|| match sheet.field_for_error(row, role) {
        Some(blank) => blank.problem(missing),
        None => Problem::new(missing),
    })
}

fn register(
    sheet: &Sheet,
    row: &[Cell],
    at: Location,
    address: Field,
) -> Result<Register, Problem> {
    let field = |role| sheet.field(row, role);
    let declared = match field(Role::Type) {
        _ if at.table.is_bits() => Some(Kind::Bit),
        Some(kind) => kind.parse(words::kind)?,
        None => None,
    };
    let limits = [Role::Min, Role::Max, Role::Range, Role::Default].map(field);
    let quoted = |fields: &[Option<Field>]| {
        let cells =
            fields.iter().flatten().map(|field| format!("{} {}", field.title, field.text()));
        Some(cells.collect::<Vec<_>>().join(", ")).filter(|cells| !cells.is_empty())
    };
    // Limits beside a scale are often in volts or degrees, which a test must not write as they are.
    let scale = field(Role::Scale).filter(|scale| words::number(scale.text(), false) != Ok(1));
    let (values, scaled) = match (quoted(&limits), quoted(&[scale])) {
        (Some(limits), Some(scale)) => {
            let kind =
                declared.unwrap_or(if limits.contains(" -") { Kind::I16 } else { Kind::U16 });
            (Values { kind, range: None, default: None }, Some(format!("{limits}, {scale}")))
        }
        _ => (Values::read(limits, declared)?, None),
    };
    let Values { kind, range, default } = values;
    let title = field(Role::Name).map(Field::text);
    let name = identifier(title.unwrap_or_default(), &at);
    let reworded = title.filter(|title| title.to_lowercase().replace(' ', "_") != name);
    Ok(Register {
        headings: Vec::new(),
        table: at.table,
        address: at.address,
        count: count(field(Role::Count), at.span.map(|span| (span, address)), kind)?,
        access: access(sheet, row, at.table)?,
        description: field(Role::Description).map(Field::text).or(reworded).map(str::to_owned),
        name,
        kind,
        range,
        default,
        scaled,
    })
}

fn access(sheet: &Sheet, row: &[Cell], table: Table) -> Result<Access, Problem> {
    if table.write_functions().is_some() {
        if !sheet.columns.contains_key(&Role::Access) {
            return Ok(Access::ReadWrite);
        }
        return required(sheet, row, Role::Access, "the access is missing: write R, W or R/W")?
            .parse(words::access);
    }
    match sheet.field(row, Role::Access) {
        Some(field) if field.parse(words::access)? != Access::Read => {
            Err(field.problem(format!("the {table} table cannot be written")))
        }
        _ => Ok(Access::Read),
    }
}

/// A table counts addresses, and a spec values. A count of 1 can only mean one value.
fn count(field: Option<Field>, span: Option<(u32, Field)>, kind: Kind) -> Result<u32, Problem> {
    let counted = |field: Field| match field.parse(|text| words::number(text, false))? {
        count @ 1..=65536 => Ok(count as u32),
        count => Err(field.problem(format!("{count} is outside 1..65536"))),
    };
    let (addresses, field) = match (field, span) {
        (Some(field), Some((span, _))) if counted(field)? != span => {
            return Err(field.problem(format!("the row's addresses make a count of {span}")));
        }
        (_, Some(span)) => span,
        (Some(field), None) => (counted(field)?, field),
        (None, None) => return Ok(1),
    };
    if addresses > 1 && addresses % kind.width() != 0 {
        return Err(field.problem(format!(
            "{addresses} registers do not divide into values of {}",
            kind.name()
        )));
    }
    Ok(addresses.div_ceil(kind.width()))
}

struct Values {
    kind: Kind,
    range: Option<(f64, f64)>,
    default: Option<f64>,
}

impl Values {
    fn read<'a>(
        [min, max, range, default]: [Option<Field<'a>>; 4],
        declared: Option<Kind>,
    ) -> Result<Self, Problem> {
        let part = |field: Field<'a>, text: &str| {
            let value = words::value(text, is_hex(field.title), declared == Some(Kind::F32));
            value.map(|value| (value, field)).map_err(|why| field.problem(why))
        };
        let whole =
            |field: Option<Field<'a>>| field.map(|field| part(field, field.text())).transpose();
        let (mut min, mut max, default) = (whole(min)?, whole(max)?, whole(default)?);
        if let Some(range) = range.filter(|_| min.is_none() && max.is_none()) {
            let unlike =
                || range.problem(format!("`{}` is not a range such as 0..1023", range.text()));
            let (low, high) = words::ends(range.text()).ok_or_else(unlike)?;
            (min, max) = (Some(part(range, low)?), Some(part(range, high)?));
        }
        let given = || [min, max, default].into_iter().flatten();
        let signed = given().any(|(value, _)| value < 0.0);
        let kind = declared.unwrap_or(if signed { Kind::I16 } else { Kind::U16 });
        let (least, most) = kind.limits();
        if let Some((value, field)) = given().find(|(value, _)| !(least..=most).contains(value)) {
            let problem = field.problem(format!(
                "{value} does not fit {}, which holds {least}..{most}",
                kind.name()
            ));
            return Err(match declared {
                Some(_) => problem,
                None => problem.help("for a 32-bit value, give u32 or i32 in a column `data type`"),
            });
        }
        let (low, high) = (min.map_or(least, |min| min.0), max.map_or(most, |max| max.0));
        if let Some((_, field)) = max.filter(|_| high < low) {
            return Err(field.problem(format!("the range {low}..{high} is reversed")));
        }
        if let Some((value, field)) = default.filter(|(value, _)| !(low..=high).contains(value)) {
            return Err(field.problem(format!("{value} is outside the range {low}..{high}")));
        }
        let range = Some((low, high)).filter(|&range| range != (least, most) && kind != Kind::Bit);
        Ok(Self { kind, range, default: default.map(|(value, _)| value) })
    }
}

fn identifier(title: &str, at: &Location) -> String {
    let lower = title.to_lowercase();
    let words = lower.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty());
    match words.collect::<Vec<_>>().join("_") {
        name if name.is_empty() => format!("{}_{}", at.table, at.address),
        name if name.starts_with(char::is_numeric) => format!("{}_{name}", at.table),
        name => name,
    }
}

/// Tables often have many rows called `Reserved`. Each gets its table and address.
fn make_names_unique(registers: &mut [Register]) {
    let mut seen = HashSet::new();
    let names = registers.iter().map(|register| register.name.clone());
    let repeated: HashSet<_> = names.filter(|name| !seen.insert(name.clone())).collect();
    for register in registers.iter_mut().filter(|register| repeated.contains(&register.name)) {
        register.name += &format!("_{}_{}", register.table, register.address);
        while !seen.insert(register.name.clone()) {
            register.name.push('_');
        }
    }
}
