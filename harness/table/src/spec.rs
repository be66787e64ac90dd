//! The spec as text, with comments on what the vendor should check.

use crate::register::{Register, Registers};
use crate::words::{Access, Kind};
use crate::{Addressing, Options, columns::Role, sheet::Sheet};
use modrig_modbus::Mode;
use modrig_record::printable;
use std::collections::BTreeSet;

const CHECKS: &str = "\
# Tests write to every writable register. Before the first run, add where they apply:
#   volatile: true       the value changes by itself
#   role: unit           it holds the device's own address; role: line, its line settings
#   word_order: low_first    a 32-bit value has its low word first
#   disruptive: true     writing it restarts the device, changes the line or wears out flash
#   out_of_range: { exception: 3, value: unchanged }    or value: clamped, as the manual says";

/// Beginnings of words that suggest that a register is dangerous to write.
const ADDRESS_WORDS: &str =
    "addr slave station unitid unit_id device_id node_id modbus_id адрес adress";
const DISRUPTIVE_WORDS: &str = "baud bitrate parity stopbit stop_bit port_set reboot restart reset factory save flash eeprom bootloader чётност четност перезагруз сброс сохран";

pub fn print(device: &str, options: &Options, sheet: &Sheet, registers: &Registers) -> String {
    let mut lines = vec![
        "# Made by `modrig init`. Compare it with the device's manual.".to_owned(),
        "modrig: 1".into(),
        "device:".into(),
        format!("  name: {}", scalar(device)),
        format!("  line: {}", line(options)),
        format!("  functions: {:?}  # from the tables and their access", functions(&registers.all)),
        "  response_timeout: 200ms".into(),
    ];
    lines.extend(unmapped(options, &registers.all).split('\n').map(str::to_owned));
    lines.push(
        match registers.addressing {
            Addressing::Wire | Addressing::Hex => {
                "# Addresses are as on the wire, from 0. If the table counts from 1, use `--addresses from-1`."
            }
            Addressing::FromOne => "# Addresses are as on the wire, from 0: one less than in the table.",
            Addressing::Modicon => "# Addresses are as on the wire, from 0: the table's 40001 is holding 0.",
        }
        .into(),
    );
    if !sheet.columns.contains_key(&Role::Access) {
        lines.push(
            "# The table gives no access: coils and holding registers were taken as writable."
                .into(),
        );
    }
    if let unused @ [_, ..] = sheet.unused().as_slice() {
        lines.push(format!("# Columns that were not used: {}.", unused.join(", ")));
    }
    lines.extend([CHECKS, "registers:"].into_iter().flat_map(str::lines).map(str::to_owned));
    for register in &registers.all {
        lines.extend(register.headings.iter().map(|heading| format!("  # {heading}")));
        lines.extend(register.scaled.iter().map(|limits| {
            format!("  # {limits}: give the range as the register holds it, then remove `derive`.")
        }));
        lines.extend(entry(register));
    }
    lines.iter().map(|line| printable(line) + "\n").collect()
}

fn line(options: &Options) -> String {
    let Options { mode, baud, format, unit, .. } = *options;
    let check =
        if baud.is_some() && format.is_some() && unit.is_some() { "" } else { "  # check these" };
    let mode = mode.unwrap_or(Mode::Rtu);
    let usual = if mode == Mode::Rtu { "8N2" } else { "7E1" };
    let format = format.map_or(usual.into(), |format| format.to_string());
    let (baud, unit) = (baud.map_or(9600, |baud| baud.0), unit.map_or(1, |unit| unit.0));
    format!("{{ mode: {mode}, baud: {baud}, format: {format}, unit: {unit} }}{check}")
}

/// Tables tend to leave registers out. Taken for holes, those would be written to, and the device
/// blamed for having them.
fn unmapped(options: &Options, registers: &[Register]) -> String {
    if options.complete {
        return "  # An address that is not listed must give exception 02.\n".into();
    }
    let tables: BTreeSet<_> = registers.iter().map(|register| register.table).collect();
    let tables: Vec<_> = tables.iter().map(|table| format!("{table}: unknown")).collect();
    format!(
        "  # If the table lists every address, remove the next line: any other must then give exception 02.\n  \
         unmapped: {{ {} }}\n",
        tables.join(", ")
    )
}

fn functions(registers: &[Register]) -> Vec<u8> {
    let mut functions = BTreeSet::new();
    for Register { table, access, .. } in registers {
        if *access != Access::Write {
            functions.insert(table.read_function());
        }
        if let Some((one, many)) = table.write_functions().filter(|_| *access != Access::Read) {
            functions.extend([one, many]);
        }
    }
    functions.into_iter().collect()
}

fn entry(register: &Register) -> Vec<String> {
    let Register { name, table, address, count, access, kind, range, default, description, .. } =
        register;
    let hazard = hazard(register);
    let keys = [
        Some(format!("name: {}, table: {table}, address: {address}", scalar(name))),
        (*count > 1).then(|| format!("count: {count}")),
        Some(format!("access: {}", access.name())),
        (!matches!(kind, Kind::Bit | Kind::U16)).then(|| format!("type: {}", kind.name())),
        range.map(|(min, max)| format!("range: {min}..{max}")),
        default.map(|value| format!("default: {value}")),
        // With no range, the derived tests would write any value at all.
        register.scaled.as_ref().map(|_| "derive: reads".into()),
        hazard.map(|_| "disruptive: true".into()),
        description.as_deref().map(|text| format!("description: {}", scalar(text))),
    ];
    let keys = keys.into_iter().flatten().collect::<Vec<_>>().join(", ");
    hazard
        .map(|why| format!("  # {why}"))
        .into_iter()
        .chain([format!("  - {{ {keys} }}")])
        .collect()
}

/// Why a register should not be written without consent. A wrong guess only skips a few tests,
/// where a missed one could lose the device on its first run.
fn hazard(register: &Register) -> Option<&'static str> {
    let text =
        format!("_{}_{}", register.name, register.description.as_deref().unwrap_or_default());
    let text = text.to_lowercase().replace(|c: char| !c.is_alphanumeric(), "_");
    let mentions = |words: &str| words.split(' ').any(|word| text.contains(&format!("_{word}")));
    if register.access == Access::Read {
        None
    } else if mentions(ADDRESS_WORDS) {
        Some(
            "Taken as disruptive from its wording. If it is the device's address, add `role: unit`.",
        )
    } else {
        mentions(DISRUPTIVE_WORDS).then_some("Taken as disruptive from its wording.")
    }
}

/// `text` as a YAML scalar, in quotes unless it can only be read as itself. In a spec, a single `$`
/// starts a variable.
fn scalar(text: &str) -> String {
    let special =
        ["null", "true", "false", "yes", "no", "on", "off", "y", "n", "nan", "inf", "infinity"];
    let plain = text.starts_with(char::is_alphabetic)
        && !text.ends_with(' ')
        && text.chars().all(|c| c.is_alphanumeric() || "_ ".contains(c))
        && !special.contains(&text.to_lowercase().as_str());
    if plain {
        text.into()
    } else {
        format!("\"{}\"", text.replace('$', "$$").replace('\\', "\\\\").replace('"', "\\\""))
    }
}
