//! What is wrong with a user's file.

use crate::Place;
use modrig_record::printable;
use std::fmt;

/// A mistake in a file. It displays as a message, the underlined line and a hint.
#[derive(Clone, Debug)]
pub struct Problem {
    /// What is wrong.
    pub message: String,
    /// Where.
    pub place: Option<Place>,
    /// How to put it right.
    pub help: Option<String>,
}

impl Problem {
    /// A problem with no particular place.
    pub fn new(message: impl Into<String>) -> Self {
        Self { message: message.into(), place: None, help: None }
    }

    /// Adds how to put it right.
    pub fn help(self, help: impl Into<String>) -> Self {
        Self { help: Some(help.into()), ..self }
    }

    /// Adds the likeliest of the `known` words in place of `word`, or else a list of them.
    pub fn suggesting<'a>(self, word: &str, known: impl IntoIterator<Item = &'a str>) -> Self {
        let mut known: Vec<_> = known.into_iter().collect();
        known.sort_unstable();
        match suggest(word, known.iter().copied()) {
            Some(near) => self.help(format!("did you mean `{near}`?")),
            None if (1..=40).contains(&known.len()) => {
                self.help(format!("choose from: {}", known.join(", ")))
            }
            None => self,
        }
    }
}

/// The known word that `word` is most likely a slip for.
pub fn suggest<'a>(word: &str, known: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let word: String = word.to_lowercase().chars().take(80).collect();
    let scored = known
        .into_iter()
        .map(|known| (strsim::damerau_levenshtein(&word, &known.to_lowercase()), known));
    scored.min().filter(|(distance, _)| *distance <= word.len().div_ceil(3)).map(|(_, known)| known)
}

impl fmt::Display for Problem {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&printable(&self.message.chars().take(500).collect::<String>()))?;
        if let Some(place) = &self.place {
            write!(f, "\n{}", place.excerpt().render(""))?;
        }
        match &self.help {
            Some(help) => write!(f, "\nhelp: {}", printable(help)),
            None => Ok(()),
        }
    }
}

impl std::error::Error for Problem {}
