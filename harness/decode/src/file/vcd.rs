//! Value Change Dumps (IEEE 1364). Every one-bit variable is a channel, and a tick is a sample.
//!
//! The format is read here, word by word, because analyzers bend it: their channel names hold
//! spaces, and a file may have no scope. This way memory is bounded too, whatever a file holds.

use super::{
    Builder, Recording, Request,
    lines::{Lines, excerpt},
};
use crate::FileError;
use modrig_signal::Change;
use std::collections::HashMap;

/// The most bytes of names and declarations that are kept.
const MOST_HEADER: usize = 4 << 20;

pub fn starts_at(line: &str) -> bool {
    ["$date", "$version", "$comment", "$timescale", "$scope", "$var"]
        .iter()
        .any(|keyword| line.starts_with(keyword))
}

pub fn read(lines: Lines, request: &Request) -> Result<Recording, FileError> {
    let mut words = Words { lines, at: 0, word: String::new() };
    let header = Header::read(&mut words)?;
    let no_timescale = || FileError::Unsupported("it has no $timescale, so no times".into());
    let Timescale { sample_rate, samples_per_tick } = header.timescale.ok_or_else(no_timescale)?;
    let mut builder = Builder::new(sample_rate, header.channel_names(), request)?;

    // The bits of the capture that each identifier sets; none for a variable that is not read.
    let mut bits: HashMap<&str, u64> = header.codes.iter().map(|code| (&**code, 0)).collect();
    for (bit, &place) in builder.chosen.iter().enumerate() {
        *bits.entry(&header.channels[place].code).or_default() |= 1 << bit;
    }

    let (mut origin, mut now, mut levels) = (None, 0, None);
    while words.advance()? {
        let (value, code) = match words.word.as_bytes() {
            b"$dumpvars" | b"$dumpall" | b"$dumpon" | b"$dumpoff" | b"$end" => continue,
            [b'$', ..] => {
                words.skip_section()?;
                continue;
            }
            [b'#', ..] => {
                let time = words.word[1..].parse::<u64>().ok();
                let time = time.and_then(|ticks| ticks.checked_mul(samples_per_tick));
                let time = time.ok_or_else(|| words.error("is not a time"))?;
                if time < now {
                    return Err(words.error("goes back in time: the file is truncated or damaged"));
                }
                now = time;
                continue;
            }
            &[b'b' | b'B' | b'r' | b'R' | b's' | b'S', .., lowest] => {
                words.expect()?;
                (lowest, &words.word[..])
            }
            &[value, ..] if b"01xXzZuUwWhHlL-".contains(&value) => (value, &words.word[1..]),
            _ => return Err(words.error("is not a time or a value")),
        };
        let unknown = || words.error("names no variable: the file is truncated or damaged");
        let mask = bits.get(code).ok_or_else(unknown)?;
        let levels = levels.get_or_insert(0);
        match value {
            b'1' | b'h' | b'H' => *levels |= mask,
            b'0' | b'l' | b'L' => *levels &= !mask,
            // Unknown and floating values leave the level as it was.
            _ => {}
        }
        builder.push(Change { sample: now - *origin.get_or_insert(now), levels: *levels })?;
    }
    let origin = origin.unwrap_or(0);
    builder.finish(now - origin, origin as f64 / sample_rate as f64)
}

#[derive(Clone, Copy)]
struct Timescale {
    sample_rate: u64,
    /// More than one only for a tick of over a second.
    samples_per_tick: u64,
}

impl Timescale {
    /// Reads `10ns`.
    fn parse(text: &str) -> Option<Self> {
        let (number, unit) = text.split_at(text.find(|c: char| !c.is_ascii_digit())?);
        let units = ["s", "ms", "us", "ns", "ps", "fs"];
        let place = units.iter().position(|known| unit.eq_ignore_ascii_case(known))?;
        let per_second = 1000_u64.pow(place as u32);
        let number = number.parse().ok().filter(|&number: &u64| number > 0)?;
        Some(if per_second.is_multiple_of(number) {
            Self { sample_rate: per_second / number, samples_per_tick: 1 }
        } else {
            Self { sample_rate: per_second, samples_per_tick: number }
        })
    }
}

struct Channel {
    code: String,
    name: String,
    /// The name with its scopes, as in `top.uart.tx`.
    path: String,
}

#[derive(Default)]
struct Header {
    timescale: Option<Timescale>,
    channels: Vec<Channel>,
    /// The identifiers of all variables, wide ones too.
    codes: Vec<String>,
}

impl Header {
    fn read(words: &mut Words) -> Result<Self, FileError> {
        let (mut header, mut scopes) = (Self::default(), Vec::new());
        let mut room = MOST_HEADER;
        loop {
            words.expect()?;
            match words.word.as_str() {
                "$enddefinitions" => return words.skip_section().map(|()| header),
                "$timescale" => {
                    let timescale = Timescale::parse(&words.section(&mut room)?.concat());
                    let bad = || words.lines.error("the timescale is not like `10 ns`");
                    header.timescale = Some(timescale.ok_or_else(bad)?);
                }
                "$scope" => scopes.push(words.section(&mut room)?.pop().unwrap_or_default()),
                "$upscope" => {
                    scopes.pop();
                    words.skip_section()?;
                }
                "$var" => {
                    let section = words.section(&mut room)?;
                    let [kind, width, code, name @ ..] = &section[..] else {
                        return Err(words.lines.error("a $var needs a type, a width and a name"));
                    };
                    header.codes.push(code.clone());
                    if width == "1" && !["real", "event", "string"].contains(&kind.as_str()) {
                        let name = name.join(" ").replace(" [", "[");
                        let path = [&scopes[..], std::slice::from_ref(&name)].concat().join(".");
                        spend(&mut room, path.len())?;
                        header.channels.push(Channel { code: code.clone(), name, path });
                    }
                }
                word if word.starts_with('$') => words.skip_section()?,
                _ => return Err(words.error("does not belong in a VCD header")),
            }
        }
    }

    /// Plain names, and paths where a name occurs twice.
    fn channel_names(&self) -> Vec<String> {
        let mut counts = HashMap::<_, usize>::new();
        for channel in &self.channels {
            *counts.entry(&channel.name).or_default() += 1;
        }
        let name = |c: &Channel| if counts[&c.name] > 1 { &c.path } else { &c.name }.clone();
        self.channels.iter().map(name).collect()
    }
}

fn spend(room: &mut usize, bytes: usize) -> Result<(), FileError> {
    let full = FileError::TooLarge { limit: MOST_HEADER as u64, what: "bytes of declarations" };
    *room = room.checked_sub(bytes + 1).ok_or(full)?;
    Ok(())
}

struct Words {
    lines: Lines,
    /// Where the next word starts in the line.
    at: usize,
    word: String,
}

impl Words {
    fn advance(&mut self) -> Result<bool, FileError> {
        if self.at >= self.lines.text().len() {
            self.at = 0;
            if !self.lines.advance()? {
                return Ok(false);
            }
        }
        let line = self.lines.text();
        let rest = line[self.at..].trim_start();
        let (word, rest) = rest.split_once(char::is_whitespace).unwrap_or((rest, ""));
        word.clone_into(&mut self.word);
        self.at = line.len() - rest.len();
        Ok(true)
    }

    fn expect(&mut self) -> Result<(), FileError> {
        if self.advance()? {
            return Ok(());
        }
        Err(FileError::Damaged("it ends in the middle of a VCD header, section or value".into()))
    }

    /// The words up to `$end`.
    fn section(&mut self, room: &mut usize) -> Result<Vec<String>, FileError> {
        let mut section = Vec::new();
        while self.in_section()? {
            spend(room, self.word.len())?;
            section.push(self.word.clone());
        }
        Ok(section)
    }

    fn skip_section(&mut self) -> Result<(), FileError> {
        while self.in_section()? {}
        Ok(())
    }

    fn in_section(&mut self) -> Result<bool, FileError> {
        self.expect().map(|()| self.word != "$end")
    }

    /// An error about the current word.
    fn error(&self, complaint: &str) -> FileError {
        self.lines.error(format!("{} {complaint}", excerpt(&self.word)))
    }
}
