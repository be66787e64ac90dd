//! Digital CSV exports of Saleae Logic 1 and 2: a time in seconds, then a level for each channel.
//!
//! They may have been through a spreadsheet, so semicolons, tabs, decimal commas, quotes, exponents
//! and empty cells round the table are all read.

use super::{
    Builder, Recording, Request,
    lines::{Lines, excerpt},
};
use crate::FileError;
use csv_core::{ReadFieldResult, Reader, ReaderBuilder};
use modrig_signal::Change;

/// An export does not state its sample rate, so times are kept to a nanosecond.
const RATE: u64 = 1_000_000_000;
/// Beyond this many seconds, the nanoseconds do not fit.
const LATEST: f64 = 9e9;
const DELIMITERS: [char; 4] = [',', ';', '\t', '|'];
const TIME: &str = "time[s]";
const SAMPLE: &str = "sample";

pub fn starts_at(line: &str) -> bool {
    let titles: Vec<_> = line.split(DELIMITERS).map(plain).filter(|one| !one.is_empty()).collect();
    titles.len() > 1 && (titles[0] == SAMPLE || titles.iter().any(|title| title == TIME))
}

/// A title without the spaces, quotes and capitals that differ between programs.
fn plain(title: &str) -> String {
    title.replace(|c: char| c.is_whitespace() || c == '"', "").to_lowercase()
}

pub fn read(mut lines: Lines, request: &Request) -> Result<Recording, FileError> {
    let delimiter = lines.text().chars().find(|c| DELIMITERS.contains(c)).unwrap_or(',');
    let mut row = Row::new(delimiter as u8);
    row.split(lines.text());
    let titles: Vec<_> = row.cells().map(String::from).collect();
    let names = channel_names(&titles)?;
    let mut builder = Builder::new(RATE, names.to_vec(), request)?;

    let (mut origin, mut now) = (None, i64::MIN);
    while lines.advance()? {
        row.split(lines.text());
        let cells: Vec<_> = row.cells().collect();
        let Some((&time, cells)) = cells.split_first() else { continue };
        let seconds = number(time).filter(|seconds| seconds.abs() < LATEST).ok_or_else(|| {
            let advice = if time.contains(':') { ": export times in seconds" } else { "" };
            lines.error(format!("{} is not a time{advice}", excerpt(time)))
        })?;
        if cells.len() != names.len() {
            let (found, right) = (cells.len(), names.len());
            return Err(lines.error(format!(
                "it has {found} levels for {right} channels: the file is truncated or damaged"
            )));
        }
        let mut levels = 0;
        for (bit, &place) in builder.chosen.iter().enumerate() {
            let (cell, name) = (cells[place], &names[place]);
            let level = level(cell).ok_or_else(|| {
                lines.error(format!("{} is not a level of 0 or 1 for {name:?}", excerpt(cell)))
            })?;
            levels |= level << bit;
        }
        let nanoseconds = (seconds * RATE as f64).round() as i64;
        if nanoseconds < now {
            return Err(lines.error(format!("{} goes back in time", excerpt(time))));
        }
        now = nanoseconds;
        builder.push(Change { sample: now.abs_diff(*origin.get_or_insert(now)), levels })?;
    }
    let origin = origin.ok_or(FileError::Empty)?;
    builder.finish(now.abs_diff(origin), origin as f64 / RATE as f64)
}

fn channel_names(titles: &[String]) -> Result<&[String], FileError> {
    let (first, names) = titles.split_first().ok_or(FileError::Foreign)?;
    let cause = if plain(first) == SAMPLE {
        "it counts samples but gives no rate: export it with timestamps"
    } else if plain(first) != TIME {
        "its time column is not the first"
    } else if names.iter().any(|name| plain(name) == TIME) {
        "it has several time columns: export digital channels only"
    } else if names.iter().any(|name| plain(name).starts_with("data[")) {
        "it packs its channels into one number: export a column for each"
    } else {
        return Ok(names);
    };
    Err(FileError::Unsupported(cause.into()))
}

fn number(cell: &str) -> Option<f64> {
    cell.parse().or_else(|_| cell.replace(',', ".").replace('\u{2212}', "-").parse()).ok()
}

fn level(cell: &str) -> Option<u64> {
    match number(cell)? {
        0.0 => Some(0),
        1.0 => Some(1),
        _ => None,
    }
}

/// The cells of one line.
struct Row {
    reader: Reader,
    /// The cells without their quotes, one after another.
    text: Vec<u8>,
    ends: Vec<usize>,
}

impl Row {
    fn new(delimiter: u8) -> Self {
        let reader = ReaderBuilder::new().delimiter(delimiter).build();
        Self { reader, text: Vec::new(), ends: Vec::new() }
    }

    fn split(&mut self, line: &str) {
        self.reader.reset();
        self.ends.clear();
        self.text.resize(line.len() + 1, 0);
        let (mut input, mut end) = (line.as_bytes(), 0);
        loop {
            let (result, read, written) = self.reader.read_field(input, &mut self.text[end..]);
            input = &input[read..];
            end += written;
            match result {
                ReadFieldResult::Field { .. } => self.ends.push(end),
                ReadFieldResult::InputEmpty => {}
                ReadFieldResult::OutputFull | ReadFieldResult::End => return,
            }
        }
    }

    /// The cells that are not empty. A row with a hole is thus too short, and is refused.
    fn cells(&self) -> impl Iterator<Item = &str> {
        let starts = [0].into_iter().chain(self.ends.iter().copied());
        (starts.zip(&self.ends))
            .filter_map(|(start, &end)| str::from_utf8(&self.text[start..end]).ok())
            .map(|cell| cell.trim_matches(|c: char| c.is_whitespace() || c == '"'))
            .filter(|cell| !cell.is_empty())
    }
}
