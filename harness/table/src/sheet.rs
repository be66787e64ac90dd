//! From the text of a file to rows of clean cells under a header.

use crate::columns::{self, Columns, Role};
use modrig_yaml::{Place, Problem, Source};
use std::sync::Arc;
use unicode_normalization::UnicodeNormalization;

const DELIMITERS: [u8; 4] = *b",;\t|";
/// Rows that are not empty among which the header is looked for.
const HEADER_WITHIN: usize = 50;
const MAX_COLUMNS: usize = 256;

pub struct Sheet {
    pub header: Vec<Cell>,
    pub columns: Columns,
    /// The rows under the header that are not empty.
    pub rows: Vec<Vec<Cell>>,
}

#[derive(Clone)]
pub struct Cell {
    /// Without the spaces, quotes and invisible marks that spreadsheets add.
    pub text: String,
    /// As a spreadsheet counts.
    pub row: usize,
    pub place: Place,
    /// A quote was left open, so the cell may have swallowed the rows after it.
    unclosed: bool,
}

/// A cell together with the title of its column.
#[derive(Clone, Copy)]
pub struct Field<'a> {
    pub cell: &'a Cell,
    pub title: &'a str,
}

impl<'a> Field<'a> {
    pub fn text(self) -> &'a str {
        &self.cell.text
    }

    pub fn problem(self, message: impl AsRef<str>) -> Problem {
        let Self { cell, title } = self;
        cell.place.problem(format!("row {}, column `{title}`: {}", cell.row, message.as_ref()))
    }

    /// The cell as `read` understands it.
    pub fn parse<T>(self, read: impl Fn(&str) -> Result<T, String>) -> Result<T, Problem> {
        read(self.text()).map_err(|message| self.problem(message))
    }
}

impl Sheet {
    /// The cell of `row` in a column, if the table has that column. A short row gives its last.
    pub fn field_for_error<'a>(&'a self, row: &'a [Cell], role: Role) -> Option<Field<'a>> {
        let index = *self.columns.get(&role)?;
        Some(Field { cell: row.get(index).or(row.last())?, title: &self.header[index].text })
    }

    /// The cell of `row` in a column, if it says anything.
    pub fn field<'a>(&'a self, row: &'a [Cell], role: Role) -> Option<Field<'a>> {
        let index = *self.columns.get(&role)?;
        let cell = row.get(index).filter(|cell| !is_blank(&cell.text))?;
        Some(Field { cell, title: &self.header[index].text })
    }

    /// The titles of the columns that the spec takes nothing from.
    pub fn unused(&self) -> Vec<&str> {
        let unused =
            |&(index, _): &(usize, &Cell)| !self.columns.values().any(|&used| used == index);
        let titles =
            self.header.iter().enumerate().filter(unused).map(|(_, cell)| cell.text.as_str());
        titles.filter(|title| !title.is_empty()).collect()
    }
}

pub fn is_blank(text: &str) -> bool {
    let nothing = ["n/a", "#n/a", "na", "nan", "null", "none", "\\n"];
    text.chars().all(|c| "-–—".contains(c))
        || nothing.iter().any(|word| text.eq_ignore_ascii_case(word))
}

pub fn read(source: &Arc<Source>) -> Result<Sheet, Problem> {
    // The header is the row, under any delimiter, with the most titles that are known.
    let candidates = DELIMITERS.into_iter().flat_map(|delimiter| {
        let rows = rows(source, delimiter).take(HEADER_WITHIN).enumerate();
        rows.map(move |(at, row)| (columns::likeness(&row), std::cmp::Reverse(at), delimiter))
    });
    let Some((2.., std::cmp::Reverse(at), delimiter)) = candidates.max() else {
        return Err(Problem::new(format!(
            "{} has no header row with an address column",
            source.name()
        ))
        .help("start the table with titles such as name,table,address,access,min,max,default"));
    };
    let mut rows = rows(source, delimiter).skip(at);
    let header = rows.next().unwrap_or_default();
    // A table that was printed on several pages has its header on each.
    let is_header = |row: &[Cell]| row.iter().map(|c| &c.text).eq(header.iter().map(|c| &c.text));
    let rows: Vec<_> = rows.filter(|row| !is_header(row)).collect();
    for row in &rows {
        if let Some(extra) = row.iter().skip(header.len()).find(|cell| !cell.text.is_empty()) {
            let message = format!("row {} has more cells than the header", extra.row);
            return Err(extra
                .place
                .problem(message)
                .help("put a cell that holds the separator in quotes"));
        }
        if let Some(open) = row.iter().find(|cell| cell.unclosed) {
            return Err(open
                .place
                .problem(format!("row {} has a quote that is not closed", open.row)));
        }
    }
    Ok(Sheet { columns: columns::assign(&header, &rows)?, header, rows })
}

/// The rows that are not empty.
fn rows(source: &Arc<Source>, delimiter: u8) -> impl Iterator<Item = Vec<Cell>> {
    let text = source.text().as_bytes();
    let mut builder = csv::ReaderBuilder::new();
    let mut reader =
        builder.has_headers(false).flexible(true).delimiter(delimiter).from_reader(text);
    let mut record = csv::StringRecord::new();
    let mut row = 0;
    let next = move || {
        let from = reader.position().byte() as usize;
        // Valid UTF-8 in memory, with rows of any length, leaves the reader nothing to fail on.
        reader.read_record(&mut record).ok().filter(|&more| more)?;
        let blank_lines = text[from..].iter().take_while(|&&byte| byte == b'\n').count();
        row += blank_lines + 1;
        let mut start = from + blank_lines;
        let cell = |value: &str| {
            let raw = text.get(start..).unwrap_or_default();
            let (length, unclosed) = extent(raw, delimiter);
            let place = source.place(start, length);
            start += length + 1;
            Cell { text: clean(value), row, place, unclosed }
        };
        Some(record.iter().take(MAX_COLUMNS).map(cell).collect::<Vec<_>>())
    };
    std::iter::from_fn(next).filter(|row| row.iter().any(|cell| !is_blank(&cell.text)))
}

/// The length of the cell that `raw` starts with, which the csv crate does not tell, and whether
/// its opening quote lacks a closing one at the cell's end.
fn extent(raw: &[u8], delimiter: u8) -> (usize, bool) {
    let mut quoted = 0;
    while raw.get(quoted) == Some(&b'"') {
        match raw[quoted + 1..].iter().position(|&byte| byte == b'"') {
            Some(inside) => quoted += inside + 2,
            None => return (raw.len(), true),
        }
    }
    let rest = raw[quoted..].iter().take_while(|&&byte| byte != delimiter && byte != b'\n').count();
    let trailing = !raw[quoted..quoted + rest].trim_ascii().is_empty();
    (quoted + rest, trailing && raw[..quoted].contains(&b'\n'))
}

fn clean(value: &str) -> String {
    let visible =
        |c: &char| !matches!(c, '\u{200B}'..='\u{200F}' | '\u{2060}' | '\u{FEFF}' | '\u{AD}');
    let text: String = value.chars().filter(visible).nfc().collect();
    let text = text.split_whitespace().collect::<Vec<_>>().join(" ");
    // Excel's ="0010" keeps a number as text, and a quote after a space is not one to the reader.
    let quoted =
        text.strip_prefix("=\"").or(text.strip_prefix('"')).and_then(|s| s.strip_suffix('"'));
    quoted.filter(|inside| !inside.contains('"')).unwrap_or(&text).trim().into()
}
