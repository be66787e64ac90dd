//! `modrig init`: a spec from the register table that a vendor already has.
//!
//! [`spec_from_table`] finds the header and what each column holds (`sheet`, `columns`), decides
//! how the addresses are numbered (`address`), checks each row (`register`) and prints YAML (`spec`).
//! A wrong guess would end as a write to the wrong register of a real device, so where the table
//! can be read in two ways the result is an error that names the cell.

mod address;
mod columns;
mod register;
mod sheet;
mod spec;
mod words;

pub use address::Addressing;
use modrig_modbus::{Baud, Format, Mode, UnitId};
use modrig_yaml::{Problem, Source};
use std::path::Path;

/// What a register table does not say.
#[derive(Clone, Debug, Default)]
pub struct Options {
    /// The device's name; by default the file's.
    pub name: Option<String>,
    /// RTU by default.
    pub mode: Option<Mode>,
    /// 9600 by default.
    pub baud: Option<Baud>,
    /// 8N2 by default, or 7E1 in ASCII mode.
    pub format: Option<Format>,
    /// 1 by default.
    pub unit: Option<UnitId>,
    /// How addresses are numbered, if the table does not make it plain.
    pub addresses: Option<Addressing>,
    /// Whether the table lists every address, so that any other must give exception 02.
    pub complete: bool,
}

/// The text of a spec for the CSV file at `path`.
pub fn spec_from_table(path: &Path, options: &Options) -> Result<String, Problem> {
    let ending = path.extension().unwrap_or_default().to_ascii_lowercase();
    let source = Source::read(path).map_err(|problem| match ending.to_str() {
        Some("xlsx" | "xls" | "ods") => problem.help("save the sheet as CSV"),
        _ => problem,
    })?;
    let sheet = sheet::read(&source)?;
    let registers = register::read(&sheet, options.addresses)?;
    let stem = path.file_stem().unwrap_or_default().to_string_lossy();
    Ok(spec::print(options.name.as_deref().unwrap_or(&stem), options, &sheet, &registers))
}
