//! `modrig init`.

use crate::{console, exit::Outcome, flags::LineFlags};
use modrig_table::{Addressing, Options};
use std::path::PathBuf;

/// Print a spec made from a register table
#[derive(clap::Args)]
pub struct Args {
    /// A CSV file with a row for each register
    #[arg(value_name = "TABLE.csv")]
    table: PathBuf,
    /// The device's name [default: the file's]
    #[arg(long)]
    name: Option<String>,
    /// How addresses are numbered, if the table does not make it plain
    #[arg(long, value_name = "wire|hex|from-1|40001")]
    addresses: Option<Addressing>,
    /// The table lists every address: test that all others are refused
    #[arg(long)]
    complete: bool,
    #[command(flatten)]
    line: LineFlags,
}

pub fn run(Args { table, name, addresses, complete, line }: Args) -> Outcome {
    let LineFlags { unit, baud, format, mode } = line;
    let options = Options { name, mode, baud, format, unit, addresses, complete };
    console::deliver(&modrig_table::spec_from_table(&table, &options)?)
}
