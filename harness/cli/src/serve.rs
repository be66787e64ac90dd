//! `modrig serve`.

use crate::exit::{Exit, Failure, Outcome};
use crate::{console, signals};
use modrig_modbus::{Mode, UnitId};
use modrig_sim::{ServeError, Setup};
use std::path::PathBuf;

/// Run a reference device in real time on a pseudo-terminal, until Ctrl-C
#[derive(clap::Args)]
pub struct Args {
    /// The device; `modrig list` shows them
    name: String,
    /// Where to put a link to the pseudo-terminal
    #[arg(long, value_name = "PATH")]
    link: PathBuf,
    /// Its address, in place of the factory's
    #[arg(long, value_name = "N")]
    unit: Option<UnitId>,
    /// Its framing, if it has a choice
    #[arg(long, value_name = "rtu|ascii")]
    mode: Option<Mode>,
}

pub fn run(Args { name, link, unit, mode }: &Args) -> Outcome {
    let (stop, setup) = (signals::interrupt()?, Setup { unit: *unit, mode: *mode });
    let ready = |line| console::print(&format!("serving {name} at {}, {line}\n", link.display()));
    match modrig_sim::serve(name, link, setup, &stop, ready) {
        Ok(()) => Ok(Exit::Success),
        Err(error @ ServeError::Terminal(_)) => Err(Failure::rig(error)),
        Err(error) => Err(Failure::usage(error)),
    }
}
