//! Fitting one line to one form, with backtracking, and saying where it stops fitting.

use modrig_yaml::parse_integer;
use std::{ops::RangeInclusive, rc::Rc};

/// Bounds the backtracking on one line.
const MAX_TRIES: u32 = 100_000;

/// Words in lower case, and the numbers that they stand for.
pub type Symbols = Rc<[(String, u16)]>;

/// A part of a form. The number is that of the register that it fills.
pub enum Piece {
    Literal(char),
    Symbol(usize, Symbols),
    Number(usize, RangeInclusive<i64>),
}

/// The furthest that a line got.
pub struct Misfit {
    /// The length of the rest of the line.
    pub unread: usize,
    /// Why it stopped there, if the text has the right shape and the wrong value.
    reason: Option<String>,
}

impl Misfit {
    /// Whether it says more about the mistake than `other` does.
    pub fn beats(&self, other: &Self) -> bool {
        (self.unread, self.reason.is_none()) < (other.unread, other.reason.is_none())
    }

    pub fn describe(self, line: &str) -> String {
        self.reason.unwrap_or_else(|| match &line[line.len() - self.unread..] {
            "" => "the line ends too early".into(),
            rest => format!("the line makes no sense from `{rest}` on"),
        })
    }
}

/// The words of a slot for `line`, which is in lower case. Those that no piece fills are `fixed`.
pub fn fit(pieces: &[Piece], fixed: &[u16], line: &str) -> Result<Vec<u16>, Misfit> {
    let mut attempt = Attempt {
        filled: vec![None; fixed.len()],
        furthest: Misfit { unread: line.len(), reason: None },
        tries: 0,
    };
    if !attempt.fit(pieces, line) {
        return Err(attempt.furthest);
    }
    Ok(attempt.filled.iter().zip(fixed).map(|(filled, fixed)| filled.unwrap_or(*fixed)).collect())
}

struct Attempt {
    filled: Vec<Option<u16>>,
    furthest: Misfit,
    tries: u32,
}

impl Attempt {
    fn fit(&mut self, pieces: &[Piece], line: &str) -> bool {
        let line = line.trim_start();
        self.reach(line, None);
        self.tries += 1;
        let Some((piece, rest)) = pieces.split_first().filter(|_| self.tries < MAX_TRIES) else {
            return pieces.is_empty() && line.is_empty();
        };
        match piece {
            Piece::Literal(character) => {
                line.strip_prefix(*character).is_some_and(|line| self.fit(rest, line))
            }
            Piece::Symbol(register, symbols) => symbols.iter().any(|(word, value)| {
                after_word(word, line).is_some_and(|line| self.fill(*register, *value, rest, line))
            }),
            Piece::Number(register, range) => match number(line) {
                Some((value, line)) if range.contains(&value) => {
                    self.fill(*register, value as u16, rest, line)
                }
                Some((value, line)) => {
                    let (low, high) = (range.start(), range.end());
                    self.reach(line, Some(format!("{value} is outside {low}..{high}")));
                    false
                }
                None => false,
            },
        }
    }

    /// Gives a register its value and fits the rest. Two holes for one register must agree.
    fn fill(&mut self, register: usize, value: u16, rest: &[Piece], line: &str) -> bool {
        let earlier = self.filled[register];
        if let Some(earlier) = earlier.filter(|&earlier| earlier != value) {
            self.reach(line, Some(format!("R{register} cannot be both {earlier} and {value}")));
            return false;
        }
        self.filled[register] = Some(value);
        let fits = self.fit(rest, line);
        if !fits {
            self.filled[register] = earlier;
        }
        fits
    }

    fn reach(&mut self, rest: &str, reason: Option<String>) {
        let misfit = Misfit { unread: rest.trim_start().len(), reason };
        if misfit.beats(&self.furthest) {
            self.furthest = misfit;
        }
    }
}

/// The rest of a `line` that starts with `word`. It may have spaces only where the word has them,
/// or `5 - -3` would hold the operator `--`.
fn after_word<'a>(word: &str, line: &'a str) -> Option<&'a str> {
    word.split(' ').try_fold(line, |line, part| line.trim_start().strip_prefix(part))
}

/// The number that `line` starts with, and the rest. Manuals pad with zeros, as in `GOTO 05`.
fn number(line: &str) -> Option<(i64, &str)> {
    let sign = usize::from(line.starts_with('-'));
    let (start, radix) = if line[sign..].starts_with("0x") { (sign + 2, 16) } else { (sign, 10) };
    let end = line[start..]
        .find(|c: char| !c.is_digit(radix))
        .map_or(line.len(), |length| start + length);
    let value =
        if radix == 16 { parse_integer(&line[..end]).ok()? } else { line[..end].parse().ok()? };
    Some((value, &line[end..]))
}
