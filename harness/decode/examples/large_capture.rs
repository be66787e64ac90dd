//! Writes a large sigrok session for benchmarks: a PWM on channel `PWM`, sampled at 24 MHz.
//!
//! `cargo run --release -p modrig-decode --example large_capture -- FILE SAMPLES PERIODS`
//!
//! The duty differs from period to period, so that the samples pack no better than real ones.

use clap::Parser;
use std::{
    error::Error,
    fs::File,
    io::{BufWriter, Write},
    path::PathBuf,
};
use zip::{ZipWriter, write::SimpleFileOptions};

const RATE: u64 = 24_000_000;
/// The size of sigrok's own chunks.
const CHUNK: u64 = 4 << 20;

#[derive(Parser)]
struct Args {
    /// The file to write
    file: PathBuf,
    /// Its length, at one byte to a sample
    #[arg(default_value_t = 200_000_000)]
    samples: u64,
    /// The whole periods in it
    #[arg(default_value_t = 500_000, value_parser = clap::value_parser!(u64).range(1..))]
    periods: u64,
}

fn main() -> Result<(), Box<dyn Error>> {
    let Args { file, samples, periods } = Args::parse();
    if samples / 8 < periods {
        return Err("a period needs at least 8 samples".into());
    }
    let options = SimpleFileOptions::default();
    let mut zip = ZipWriter::new(BufWriter::new(File::create(file)?));
    zip.start_file("version", options)?;
    write!(zip, "2")?;
    zip.start_file("metadata", options)?;
    writeln!(zip, "[device 1]\ncapturefile=logic-1\ntotal probes=1\nsamplerate={RATE} Hz")?;
    writeln!(zip, "total analog=0\nprobe1=PWM\nunitsize=1")?;

    // The first and the last rising edge are a sample from the ends, so that both can be seen.
    let span = samples - 2;
    let rise = |period| 1 + (u128::from(span) * u128::from(period) / u128::from(periods)) as u64;
    let (mut written, mut chunk) = (0, Vec::new());
    let mut hold_until = |end: u64, level: u8| -> Result<(), Box<dyn Error>> {
        while written < end {
            let count = (end - written).min(CHUNK - written % CHUNK);
            chunk.resize(chunk.len() + count as usize, level);
            written += count;
            if written.is_multiple_of(CHUNK) || written == samples {
                zip.start_file(format!("logic-1-{}", written.div_ceil(CHUNK)), options)?;
                zip.write_all(&chunk)?;
                chunk.clear();
            }
        }
        Ok(())
    };
    let (mut all_high, mut random) = (0, 1_u32);
    hold_until(1, 0)?;
    for period in 0..periods {
        random = random.wrapping_mul(1_664_525).wrapping_add(1_013_904_223);
        let (start, end) = (rise(period), rise(period + 1));
        let high = 1 + u64::from(random >> 8) % (end - start - 1);
        hold_until(start + high, 1)?;
        hold_until(end, 0)?;
        all_high += high;
    }
    hold_until(samples, 1)?;
    zip.finish()?.flush()?;

    let frequency = periods as f64 * RATE as f64 / span as f64;
    println!("{periods} periods, {frequency} Hz, duty {}", all_high as f64 / span as f64);
    Ok(())
}
