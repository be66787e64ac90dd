//! What each column holds, from its title and, where a title has several meanings, its cells.

use crate::sheet::{Cell, is_blank};
use crate::{address, words};
use modrig_yaml::Problem;
use std::collections::BTreeMap;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Role {
    Address,
    Name,
    Table,
    /// Function codes, which tell the table.
    Function,
    Access,
    Type,
    Count,
    Min,
    Max,
    Range,
    Default,
    Scale,
    Description,
}

/// The index of the column for each role.
pub type Columns = BTreeMap<Role, usize>;

/// Titles, as [`words::key`] gives them. Of two columns for one role, the earlier title is used.
const TITLES: &[(Role, &str)] = &[
    (
        Role::Address,
        "pduaddress protocoladdress wireaddress address addr adr registeraddress regaddress regaddr modbusaddress startaddress startingaddress offset registernumber registerno regno regnum register reg адрес адресрегистра номеррегистра регистр adresse registeradresse",
    ),
    (
        Role::Name,
        "name registername regname parametername variablename signalname tagname pointname parameter param variable signal tag symbol mnemonic label point register имя название наименование параметр bezeichnung nom",
    ),
    (
        Role::Table,
        "table registertable modbustable registertype regtype objecttype modbustype area memoryarea bank space kind object type таблица типрегистра область тип tabelle registertyp typ",
    ),
    (Role::Function, "functioncode functioncodes fc function functions func кодфункции функция"),
    (
        Role::Access,
        "access accesstype accessmode accessrights rw readwrite rorw permission permissions rights mode attribute direction type доступ типдоступа чтениезапись zugriff accès",
    ),
    (
        Role::Type,
        "datatype valuetype dataformat type format encoding типданных тип формат datentyp typ",
    ),
    (
        Role::Count,
        "count registercount numberofregisters registers words quantity qty length len количество количестворегистров anzahl",
    ),
    (
        Role::Min,
        "min minimum minvalue minimumvalue minval rangemin lowerlimit lowlimit lower low lo from мин минимум минимальноезначение",
    ),
    (
        Role::Max,
        "max maximum maxvalue maximumvalue maxval rangemax upperlimit highlimit upper high hi to макс максимум максимальноезначение",
    ),
    (
        Role::Range,
        "range valuerange validrange datarange settingrange limits minmax диапазон диапазонзначений диапазонданных bereich wertebereich plage",
    ),
    (
        Role::Default,
        "default defaultvalue defaults defaultval def factorydefault factorysetting factory initialvalue initial init resetvalue reset preset поумолчанию значениепоумолчанию послесброса standardwert werkseinstellung défaut",
    ),
    (Role::Scale, "scale scalefactor scaling multiplier factor gain resolution множитель"),
    (
        Role::Description,
        "description desc meaning comment comments note notes remark remarks function описание описаниерегистра назначение примечание beschreibung",
    ),
];

/// The roles that a title can stand for, each with its place in the order of preference.
fn meanings(title: &str) -> impl Iterator<Item = (Role, usize)> {
    // `Min (raw)`, `Address, hex` and `Hex address` are titles with a remark.
    let bare = title.split(['(', '[', ',']).next().unwrap_or_default();
    let key = words::key(bare);
    let key = ["hex", "decimal", "dec"].iter().fold(key.as_str(), |key, base| {
        key.strip_prefix(base).or(key.strip_suffix(base)).unwrap_or(key)
    });
    let key = key.to_owned();
    // Of the same column in two bases, the decimal one cannot be misread.
    let hex = usize::from(is_hex(title));
    TITLES.iter().filter_map(move |&(role, titles)| {
        Some((role, 2 * titles.split(' ').position(|known| known == key)? + hex))
    })
}

/// Whether a title says that its numbers are in hex.
pub fn is_hex(title: &str) -> bool {
    let title = title.to_lowercase();
    title.contains("hex") && !title.replace("hexadec", "").contains("dec")
}

/// How much a row looks like a header: its known titles, or 0 if none can be the address.
pub fn likeness(row: &[Cell]) -> usize {
    let can_be_address = |cell: &Cell| meanings(&cell.text).any(|(role, _)| role == Role::Address);
    let known = row.iter().filter(|cell| meanings(&cell.text).next().is_some()).count();
    if row.iter().any(can_be_address) { known } else { 0 }
}

pub fn assign(header: &[Cell], rows: &[Vec<Cell>]) -> Result<Columns, Problem> {
    let mut claims = Vec::new();
    for (index, title) in header.iter().enumerate() {
        let cells =
            rows.iter().filter_map(|row| row.get(index)).filter(|cell| !is_blank(&cell.text));
        let support = |role| cells.clone().filter(|cell| suits(role, &cell.text)).count();
        let meanings: Vec<_> = meanings(&title.text).collect();
        // Of equally supported meanings this takes the last, so they go in from the least likely.
        let best = meanings.iter().rev().max_by_key(|&&(role, _)| match role {
            // Any text suits these, so they win only where the others suit under half the cells.
            Role::Name | Role::Description => support(role),
            Role::Address if is_hex(&title.text) => usize::MAX,
            _ => 2 * support(role),
        });
        claims.extend(best.map(|&(role, rank)| (role, rank, index)));
    }
    claims.sort_unstable();
    let mut columns = Columns::new();
    for rivals in claims.chunk_by(|a, b| a.0 == b.0) {
        if let [(_, rank, first), (_, next, second), ..] = *rivals
            && rank == next
        {
            let (title, numbers) = (&header[second], [first + 1, second + 1]);
            let message =
                format!("columns {} and {} are both `{}`", numbers[0], numbers[1], title.text);
            return Err(title.place.problem(message).help("remove or rename one of them"));
        }
        columns.insert(rivals[0].0, rivals[0].2);
    }
    match header.first() {
        Some(first) if !columns.contains_key(&Role::Address) => Err(first
            .place
            .problem("no column holds addresses")
            .help("give that column the title `address`")),
        _ => Ok(columns),
    }
}

fn suits(role: Role, text: &str) -> bool {
    match role {
        Role::Address => address::is_address(text),
        Role::Table => words::table(text).is_ok(),
        Role::Function => words::function(text).is_ok(),
        Role::Access => words::access(text).is_ok(),
        Role::Type => words::kind(text).is_ok(),
        _ => true,
    }
}
