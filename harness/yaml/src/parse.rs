//! From text to a serde type, within limits.

use crate::{Place, Problem, Source, Text};
use serde::{Deserialize, de::DeserializeOwned};
use serde_saphyr::{Error, Location, UserMessageFormatter, budget::BudgetBreach};
use std::{cell::RefCell, sync::Arc};

const MAX_DEPTH: usize = 32;
/// Counted with every alias expanded, so that it also stops an alias bomb.
const MAX_VALUES: usize = 500_000;

thread_local! {
    /// serde passes no context down, and every [`Text`] must learn which file it is in.
    static PARSING: RefCell<Arc<Source>> = RefCell::new(Source::new("", ""));
}

pub(crate) fn locate(location: Location) -> Place {
    PARSING.with_borrow(|source| {
        let span = location.span();
        match span.byte_offset().zip(span.byte_len()) {
            Some((start, length)) => source.place(start as usize, length as usize),
            None => {
                source.place(source.offset(location.line() as usize, location.column() as usize), 0)
            }
        }
    })
}

/// Reads a file whose key `modrig` gives a format version from 1 to `newest`.
///
/// `T` must accept that key. It is checked first, so a newer file is reported as such and not by
/// the first key that is new in it.
pub fn parse<T: DeserializeOwned>(source: &Arc<Source>, newest: i64) -> Result<T, Problem> {
    #[derive(Deserialize)]
    #[serde(expecting = "a mapping that starts with `modrig: 1`")]
    struct Header {
        modrig: Option<Text>,
    }

    PARSING.set(source.clone());
    let header: Option<Header> = deserialize(source)?;
    let Some(version) = header.and_then(|header| header.modrig) else {
        let problem = source.place(0, 0).problem("the file does not give its format version");
        return Err(problem.help(format!("start it with `modrig: {newest}`")));
    };
    if version.integer(1..=i64::MAX)? > newest {
        let message = format!(
            "the file is in format {}, and this modrig reads up to format {newest}",
            version.value
        );
        return Err(version.problem(message).help("install a newer modrig"));
    }
    deserialize(source)
}

fn deserialize<T: DeserializeOwned>(source: &Arc<Source>) -> Result<T, Problem> {
    let options = serde_saphyr::options! {
        with_snippet: false,
        leading_zero_numbers_as_strings: true,
        budget: serde_saphyr::budget! {
            max_depth: MAX_DEPTH,
            max_nodes: MAX_VALUES,
            max_events: 4 * MAX_VALUES,
            enforce_alias_anchor_ratio: false,
        },
    };
    serde_saphyr::from_str_with_options(source.text(), options).map_err(|error| {
        let problem = explain(&error);
        match error.location().is_some_and(|at| has_false_space(source, at.line() as usize)) {
            true => problem.help(
                "a no-break space, as copied from a web page, stands for a space here: retype it",
            ),
            false => problem,
        }
    })
}

/// Whether a no-break space stands where YAML needs a real one, on this line or the one before.
fn has_false_space(source: &Source, line: usize) -> bool {
    let mut lines = source.text().lines().take(line).skip(line.saturating_sub(2));
    lines.any(|text| {
        text.contains(":\u{A0}") || text.trim_start_matches([' ', '-']).starts_with('\u{A0}')
    })
}

fn explain(error: &Error) -> Problem {
    let place = locate(error.location().unwrap_or(Location::UNKNOWN));
    if let Some(breach) = error.budget_breach() {
        return place.problem(match breach {
            BudgetBreach::Depth { .. } => {
                format!("the file nests deeper than the limit of {MAX_DEPTH} levels")
            }
            _ => format!(
                "with its aliases expanded, the file is past the limit of {MAX_VALUES} values"
            ),
        });
    }
    match error.original_error() {
        Error::SerdeUnknownField { field, expected, .. } => place
            .problem(format!("unknown key `{field}`"))
            .suggesting(field, expected.iter().copied()),
        Error::SerdeMissingField { field, .. } => {
            place.problem(format!("the key `{field}` is missing"))
        }
        Error::NullIntoString { .. } => place.problem("the value is missing"),
        other => {
            let message = other.render_with_formatter(&UserMessageFormatter);
            place.problem(message.rsplit_once(" at line ").map_or(&*message, |(before, _)| before))
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{At, Either, Entries};
    use rstest::rstest;

    #[derive(Debug, Deserialize)]
    #[serde(deny_unknown_fields)]
    struct File {
        #[serde(rename = "modrig")]
        _version: u32,
        format: Option<Text>,
        #[serde(default)]
        values: Entries<Either<Vec<Text>>>,
        line: Option<At<Entries<Text>>>,
    }

    fn read(text: &str) -> Result<File, Problem> {
        parse(&Source::new("a.yaml", text), 1)
    }

    #[rstest]
    fn a_scalar_keeps_its_spelling(
        #[values("8E1", "0x1F", "010", "off", "1.50", "00 46")] word: &str,
    ) {
        let file =
            read(&format!("# é\nmodrig: 1\nformat: {word}\nvalues: {{ a: {word} }}")).unwrap();
        assert_eq!(file.format.unwrap().value, word);
        assert!(matches!(&file.values.0[0].1, Either::Short(text) if text.value == word));
    }

    #[test]
    fn an_unknown_key_is_underlined_and_a_near_one_suggested() {
        assert_eq!(
            read("modrig: 1\nfromat: 8N1").unwrap_err().to_string(),
            "unknown key `fromat`\n --> a.yaml:2:1\n2 | fromat: 8N1\n  | ^^^^^^\nhelp: did you mean `format`?"
        );
    }

    #[test]
    fn a_mapping_is_underlined_to_its_closing_brace() {
        let excerpt = read("modrig: 1\nline: { a: 1 } # x").unwrap().line.unwrap().place.excerpt();
        assert_eq!((excerpt.column, excerpt.width), (7, 8));
    }

    #[rstest]
    #[case("", "format version")]
    #[case("modrig: 1\nline:\n  a:\n", "value is missing")]
    #[case("modrig: 2\nnovelty: 1", "reads up to format 1")]
    #[case("modrig: 1\nformat: a\nformat: b", "duplicate")]
    #[case(&format!("modrig: 1\nvalues: {}", "[".repeat(40) + &"]".repeat(40)), "limit of 32 levels")]
    fn a_bad_file_is_refused_by_its_cause(#[case] text: &str, #[case] cause: &str) {
        let problem = read(text).unwrap_err();
        assert!(problem.message.contains(cause), "{problem}");
    }

    #[rstest]
    fn a_no_break_space_is_named(
        #[values("modrig:\u{A0}1", "modrig: 1\nformat:\u{A0}a\n", "modrig: 1\nline:\n\u{A0} a: 1")]
        text: &str,
    ) {
        assert!(read(text).unwrap_err().to_string().contains("help: a no-break space"));
    }

    #[test]
    fn an_alias_bomb_is_refused() {
        let level =
            |n: usize| format!("a{n}: &a{n} [{}]\n", vec![format!("*a{}", n - 1); 9].join(","));
        let text = format!("modrig: 1\na0: &a0 x\n{}", (1..12).map(level).collect::<String>());
        let problem = read(&text).unwrap_err();
        assert!(problem.message.contains("limit"), "{problem}");
    }
}
