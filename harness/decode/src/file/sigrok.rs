//! sigrok sessions: a zip archive of a version, a key file of metadata and chunks of raw samples.

use super::{Builder, MOST_BYTES, Recording, Request, lines::excerpt};
use crate::FileError;
use modrig_signal::{Change, EdgeFinder};
use std::{
    collections::BTreeMap,
    fmt::Display,
    io::{Read, Seek},
};
use zip::{ZipArchive, result::ZipError};

const MOST_METADATA: u64 = 1 << 20;
/// Samples are searched while they are still in the cache from being unpacked.
const BUFFER: usize = 256 * 1024;

pub fn read(file: impl Read + Seek, request: &Request) -> Result<Recording, FileError> {
    let mut archive = ZipArchive::new(file).map_err(damaged)?;
    let version = read_text(&mut archive, "version")?;
    let device = Device::parse(&read_text(&mut archive, "metadata")?)?;
    if !matches!(version.trim(), "1" | "2") {
        let version = excerpt(version.trim());
        let cause = format!("it is a sigrok session of version {version}; 1 and 2 can be read");
        return Err(FileError::Unsupported(cause));
    }

    let (bits, names): (Vec<_>, _) = device.probes.into_iter().unzip();
    let mut builder = Builder::new(device.sample_rate, names, request)?;
    let bits: Vec<_> = builder.chosen.iter().map(|&place| bits[place]).collect();
    let mut finder = EdgeFinder::new(device.unit_size, bits.iter().map(|bit| 1 << bit).sum());
    let mut emit = |Change { sample, levels }| {
        let levels = bits.iter().rev().fold(0, |packed, bit| packed << 1 | levels >> bit & 1);
        builder.push(Change { sample, levels })
    };

    let mut buffer = vec![0; BUFFER];
    for index in chunks(&mut archive, &device.capture_file)? {
        let mut chunk = archive.by_index(index).map_err(damaged)?;
        let mut left = chunk.size();
        while let count @ 1.. = chunk.read(&mut buffer).map_err(damaged)? {
            // The limit was checked against the declared sizes, so they must be true.
            left = (left.checked_sub(count as u64))
                .ok_or_else(|| damaged("a chunk of samples is longer than it declares"))?;
            finder.feed(&buffer[..count], &mut emit)?;
        }
    }
    if finder.is_mid_sample() {
        return Err(damaged("it ends in the middle of a sample"));
    }
    builder.finish(finder.samples(), 0.0)
}

fn damaged(cause: impl Display) -> FileError {
    FileError::Damaged(cause.to_string().replace(char::is_control, " "))
}

fn read_text(archive: &mut ZipArchive<impl Read + Seek>, name: &str) -> Result<String, FileError> {
    let entry = match archive.by_name(name) {
        Err(ZipError::FileNotFound) => return Err(FileError::Foreign),
        entry => entry.map_err(damaged)?,
    };
    let mut bytes = Vec::new();
    if entry.take(MOST_METADATA + 1).read_to_end(&mut bytes).map_err(damaged)? as u64
        > MOST_METADATA
    {
        return Err(FileError::TooLarge { limit: MOST_METADATA, what: "bytes of metadata" });
    }
    Ok(String::from_utf8_lossy(&bytes).into_owned())
}

/// The entries that hold samples, in order: either `NAME`, or `NAME-1`, `NAME-2` and so on.
fn chunks(archive: &mut ZipArchive<impl Read + Seek>, name: &str) -> Result<Vec<usize>, FileError> {
    let number = |entry: &str| entry.strip_prefix(name)?.strip_prefix('-')?.parse::<usize>().ok();
    let last = archive.file_names().filter_map(number).max().unwrap_or(0);
    let find = |number| {
        let missing = || damaged(format!("chunk {number} of its {last} chunks is missing"));
        archive.index_for_name(&format!("{name}-{number}")).ok_or_else(missing)
    };
    let chunks: Vec<_> = match archive.index_for_name(name) {
        Some(only) => vec![only],
        None => (1..=last).map(find).collect::<Result<_, _>>()?,
    };

    let mut total = 0_u64;
    for &index in &chunks {
        total = total.saturating_add(archive.by_index_raw(index).map_err(damaged)?.size());
        if total > MOST_BYTES {
            return Err(FileError::TooLarge { limit: MOST_BYTES, what: "bytes once unpacked" });
        }
    }
    Ok(chunks)
}

/// What the metadata says of the first device.
struct Device {
    capture_file: String,
    sample_rate: u64,
    unit_size: usize,
    /// Names by bit.
    probes: BTreeMap<usize, String>,
}

impl Device {
    fn parse(metadata: &str) -> Result<Self, FileError> {
        let keys: BTreeMap<_, _> = (metadata.lines().map(str::trim))
            .skip_while(|line| !line.starts_with("[device"))
            .skip(1)
            .take_while(|line| !line.starts_with('['))
            .filter_map(|line| line.split_once('='))
            .map(|(key, value)| (key.trim(), value.trim()))
            .collect();
        let value =
            |key| keys.get(key).ok_or_else(|| damaged(format!("its metadata has no {key}")));
        let unusable = |key| {
            let cause = format!("its {key} of {} cannot be used", excerpt(keys[key]));
            FileError::Unsupported(cause)
        };

        let capture_file = keys.get("capturefile").ok_or(FileError::Empty)?.to_string();
        let sample_rate = hertz(value("samplerate")?).ok_or_else(|| unusable("samplerate"))?;
        let unit_size = value("unitsize")?.parse().ok().filter(|size| (1..=8).contains(size));
        let unit_size = unit_size.ok_or_else(|| unusable("unitsize"))?;
        let probe = |bit: usize| {
            let name = keys.get(format!("probe{}", bit + 1).as_str())?;
            Some((bit, unescape(name)))
        };
        let probes = (0..8 * unit_size).filter_map(probe).collect();
        Ok(Self { capture_file, sample_rate, unit_size, probes })
    }
}

/// A key file doubles a backslash and writes a leading space as `\s`.
fn unescape(value: &str) -> String {
    value.split(r"\\").map(|part| part.replace(r"\s", " ")).collect::<Vec<_>>().join(r"\")
}

/// Reads `24 MHz`, `12.5 kHz` or `1000`.
fn hertz(text: &str) -> Option<u64> {
    let text = text.to_ascii_lowercase();
    let text = text.trim_end_matches("hz").trim_end();
    let scaled = |(suffix, factor)| Some((text.strip_suffix(suffix)?, factor));
    let (number, factor) =
        [('k', 1e3), ('m', 1e6), ('g', 1e9)].into_iter().find_map(scaled).unwrap_or((text, 1.0));
    let rate = (number.trim().parse::<f64>().ok()? * factor).round();
    (1.0..=1e15).contains(&rate).then_some(rate as u64)
}
