//! The command line of the emulated board.

use clap::Parser;
use modrig_emulator::{Board, Error, Options, Server, Signal, Switch};
use std::{path::PathBuf, process::ExitCode};

/// An emulated NUCLEO-G071RB with a debug probe, a logic analyzer and an RS-485 line.
#[derive(Parser)]
#[command(version)]
enum Command {
    /// Run a board with erased flash until stopped. Prints how to reach it, then `ready`.
    Serve {
        /// A folder for the board's sockets, not used by another board, now or before.
        folder: PathBuf,
        /// The signals on the analyzer's 14 channels, in order.
        #[arg(
            long,
            value_delimiter = ',',
            default_value = "rx,tx,de,out1,out2,out3,out4,relay1,relay2,relay3,relay4,relay5,relay6,relay7"
        )]
        channels: Vec<Signal>,
        /// Offer the line as a pseudo-terminal too.
        #[arg(long)]
        pty: bool,
    },
    /// Work the supply or the button of a running board.
    Control {
        /// The folder that the board was started with.
        folder: PathBuf,
        /// What to do.
        switch: Switch,
    },
}

fn serve(options: Options) -> Result<(), Error> {
    let folder = std::path::absolute(&options.folder).unwrap_or_else(|_| options.folder.clone());
    let pty = options.pty;
    let server = Server::open(Board::default(), options)?;
    println!("port rfc2217://127.0.0.1:{}", server.line_port());
    if pty {
        println!("pty {}", folder.join("tty").display());
    }
    println!("probe 20b7:9db1:unix:{}", folder.join("probe").display());
    println!("analyzer beaglelogic:conn=tcp/127.0.0.1/{}", server.analyzer_port());
    println!("ready");
    match server.run(|warning| eprintln!("modrig-emulator: warning: {warning}"))? {}
}

fn main() -> ExitCode {
    let result = match Command::parse() {
        Command::Serve { folder, channels, pty } => serve(Options { folder, channels, pty }),
        Command::Control { folder, switch } => modrig_emulator::control(&folder, switch),
    };
    result.map_or_else(
        |error| {
            eprintln!("modrig-emulator: error: {error}");
            ExitCode::FAILURE
        },
        |()| ExitCode::SUCCESS,
    )
}
