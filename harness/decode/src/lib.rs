//! The `decode` command: PWM and Modbus frames in a sigrok, VCD or Saleae CSV file.
//!
//! A command line embeds [`Args`] and calls [`run`]. The file is read once, to its end, before
//! anything is printed, so a damaged file gives an [`Error`] and no half result.

mod error;
mod file;
mod findings;
mod json;
mod text;

pub use error::{Error, FileError};

use findings::Findings;
use modrig_modbus::{Baud, Format, Line, Mode, Parity};
use std::{
    io::{BufWriter, ErrorKind, Write},
    path::PathBuf,
    time::Duration,
};

/// Measure PWM and decode Modbus frames in a logic analyzer's file
#[derive(Clone, Debug, clap::Args)]
pub struct Args {
    /// A sigrok session (.sr), a VCD file or a Saleae digital CSV export; without --pwm or
    /// --modbus, its channels are listed
    pub file: PathBuf,
    /// Measure frequency and duty on this channel
    #[arg(long, value_name = "CH")]
    pub pwm: Vec<String>,
    /// Decode Modbus frames on this channel
    #[arg(long, value_name = "CH")]
    pub modbus: Vec<String>,
    /// The speed of the line
    #[arg(long, value_name = "N", default_value = "19200")]
    pub baud: Baud,
    /// Data bits, parity and stop bits [default: 8E1, or 7E1 for ascii]
    #[arg(long, value_name = "8E1")]
    pub format: Option<Format>,
    /// The framing
    #[arg(long, value_name = "rtu|ascii", default_value = "rtu")]
    pub mode: Mode,
    /// Swap low and high on every channel
    #[arg(long)]
    pub invert: bool,
    /// Print JSON
    #[arg(long)]
    pub json: bool,
}

impl Args {
    /// The defaults are those of the standard (SL 2.5.1, 2.5.2).
    fn line(&self) -> Line {
        let data_bits = if self.mode == Mode::Ascii { 7 } else { 8 };
        let default = Format { data_bits, parity: Parity::Even, stop_bits: 1 };
        Line { mode: self.mode, baud: self.baud, format: self.format.unwrap_or(default) }
    }
}

/// Reads the file and prints what `args` asks for. Bad frames are findings, not errors.
pub fn run(args: &Args, out: &mut dyn Write) -> Result<(), Error> {
    let request = file::Request {
        channels: args.pwm.iter().chain(&args.modbus).cloned().collect(),
        run_out: if args.modbus.is_empty() { Duration::ZERO } else { args.line().characters(1.0) },
    };
    let recording = file::read(&args.file, &request)
        .map_err(|cause| Error::File { path: args.file.clone(), cause })?;
    let findings = Findings::of(&recording, args)?;

    let mut out = BufWriter::new(out);
    let write = if args.json { json::write } else { text::write };
    match write(findings, &mut out).and_then(|()| Ok(out.flush()?)) {
        // The reader has seen enough, as `head` does.
        Err(Error::Output(error)) if error.kind() == ErrorKind::BrokenPipe => Ok(()),
        result => result,
    }
}
