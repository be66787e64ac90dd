//! Building blocks for the types that files are read into.

use crate::{Place, Problem, parse::locate, parse_integer, units::parse_duration};
use schemars::{JsonSchema, Schema, SchemaGenerator, json_schema};
use serde::de::value::{MapAccessDeserializer, SeqAccessDeserializer};
use serde::de::{self, Deserialize, Deserializer, MapAccess, SeqAccess, Visitor};
use serde_saphyr::Spanned;
use std::{
    borrow::Cow, fmt, marker::PhantomData, ops::RangeInclusive, str::FromStr, time::Duration,
};

/// A scalar exactly as it was written. YAML would make a number of `8E1`; this does not.
#[derive(Clone, Debug)]
pub struct Text {
    /// The characters.
    pub value: String,
    /// Where they stand.
    pub place: Place,
}

impl Text {
    /// Other characters that stand for the same place, such as a part of this text.
    pub fn with(&self, value: impl Into<String>) -> Self {
        Self { value: value.into(), place: self.place.clone() }
    }

    /// A problem with this text.
    pub fn problem(&self, message: impl Into<String>) -> Problem {
        self.place.problem(message)
    }

    /// The text as any type that can be parsed.
    pub fn parse<T: FromStr<Err: fmt::Display>>(&self) -> Result<T, Problem> {
        self.value.parse().map_err(|error: T::Err| self.problem(error.to_string()))
    }

    /// The text as a whole number within `range`.
    pub fn integer(&self, range: RangeInclusive<i64>) -> Result<i64, Problem> {
        match parse_integer(&self.value) {
            Ok(value) if range.contains(&value) => Ok(value),
            Ok(value) => {
                Err(self.problem(format!("{value} is outside {}..{}", range.start(), range.end())))
            }
            Err(message) => Err(self.problem(message)),
        }
    }

    /// The text as a time with its unit.
    pub fn duration(&self) -> Result<Duration, Problem> {
        parse_duration(&self.value).map_err(|message| self.problem(message))
    }

    /// The value that goes with the text in `choices`; `what` names the kind in the error.
    pub fn choose<T: Clone>(&self, what: &str, choices: &[(&str, T)]) -> Result<T, Problem> {
        let chosen = choices.iter().find(|(name, _)| name.eq_ignore_ascii_case(&self.value));
        chosen.map(|(_, value)| value.clone()).ok_or_else(|| {
            self.problem(format!("`{}` is not {what}", self.value))
                .suggesting(&self.value, choices.iter().map(|(name, _)| *name))
        })
    }
}

/// Any value, with the place where it starts.
#[derive(Clone, Debug)]
pub struct At<T> {
    /// The value.
    pub value: T,
    /// Where it starts.
    pub place: Place,
}

/// A scalar as the short form, or a mapping or list as the long form.
#[derive(Clone, Debug)]
pub enum Either<T> {
    /// A scalar.
    Short(Text),
    /// A mapping or a list.
    Long(At<T>),
}

impl<T> Either<T> {
    /// Where the value starts.
    pub fn place(&self) -> &Place {
        match self {
            Self::Short(text) => &text.place,
            Self::Long(long) => &long.place,
        }
    }
}

/// A list of scalars, where one alone needs no brackets.
#[derive(Clone, Debug, Default)]
pub struct OneOrMany(pub Vec<Text>);

/// A mapping with keys of the user's choice, in the order written.
#[derive(Clone, Debug)]
pub struct Entries<V>(pub Vec<(Text, V)>);

impl<V> Default for Entries<V> {
    fn default() -> Self {
        Self(Vec::new())
    }
}

impl<'de, T: Deserialize<'de>> Deserialize<'de> for At<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let Spanned { value, defined, .. } = Spanned::deserialize(deserializer)?;
        Ok(Self { value, place: locate(defined) })
    }
}

impl<'de> Deserialize<'de> for Text {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let At { value, place } = At::deserialize(deserializer)?;
        Ok(Self { value, place })
    }
}

enum Node<T> {
    String(String),
    /// A number or a truth value, which is read back from the source to keep its spelling.
    Typed,
    Collection(T),
}

struct NodeVisitor<T>(PhantomData<T>);

impl<'de, T: Deserialize<'de>> Visitor<'de> for NodeVisitor<T> {
    type Value = Node<T>;

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("a value")
    }

    fn visit_str<E: de::Error>(self, text: &str) -> Result<Node<T>, E> {
        Ok(Node::String(text.into()))
    }

    fn visit_bool<E: de::Error>(self, _: bool) -> Result<Node<T>, E> {
        Ok(Node::Typed)
    }

    fn visit_i64<E: de::Error>(self, _: i64) -> Result<Node<T>, E> {
        Ok(Node::Typed)
    }

    fn visit_u64<E: de::Error>(self, _: u64) -> Result<Node<T>, E> {
        Ok(Node::Typed)
    }

    fn visit_f64<E: de::Error>(self, _: f64) -> Result<Node<T>, E> {
        Ok(Node::Typed)
    }

    fn visit_seq<A: SeqAccess<'de>>(self, items: A) -> Result<Node<T>, A::Error> {
        T::deserialize(SeqAccessDeserializer::new(items)).map(Node::Collection)
    }

    fn visit_map<A: MapAccess<'de>>(self, entries: A) -> Result<Node<T>, A::Error> {
        T::deserialize(MapAccessDeserializer::new(entries)).map(Node::Collection)
    }
}

impl<'de, T: Deserialize<'de>> Deserialize<'de> for Node<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_any(NodeVisitor(PhantomData))
    }
}

impl<'de, T: Deserialize<'de>> Deserialize<'de> for Either<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let At { value, place } = At::deserialize(deserializer)?;
        Ok(match value {
            Node::String(value) => Self::Short(Text { value, place }),
            Node::Typed => Self::Short(Text { value: place.written().into(), place }),
            Node::Collection(value) => Self::Long(At { value, place }),
        })
    }
}

impl<'de> Deserialize<'de> for OneOrMany {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Ok(Self(match Either::deserialize(deserializer)? {
            Either::Short(one) => vec![one],
            Either::Long(many) => many.value,
        }))
    }
}

struct EntriesVisitor<V>(PhantomData<V>);

impl<'de, V: Deserialize<'de>> Visitor<'de> for EntriesVisitor<V> {
    type Value = Entries<V>;

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("a mapping, as in { name: value }")
    }

    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<Entries<V>, A::Error> {
        std::iter::from_fn(|| map.next_entry().transpose()).collect::<Result<_, _>>().map(Entries)
    }
}

impl<'de, V: Deserialize<'de>> Deserialize<'de> for Entries<V> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_map(EntriesVisitor(PhantomData))
    }
}

/// Describes a wrapper to editors by what it accepts, with no definition of its own.
macro_rules! inline_schema {
    ($type:ident $(<$inner:ident>)?, |$generator:ident| $schema:expr) => {
        impl $(<$inner: JsonSchema>)? JsonSchema for $type $(<$inner>)? {
            fn inline_schema() -> bool {
                true
            }

            fn schema_name() -> Cow<'static, str> {
                stringify!($type).into()
            }

            fn json_schema($generator: &mut SchemaGenerator) -> Schema {
                $schema
            }
        }
    };
}

inline_schema!(Text, |_generator| json_schema!({ "type": ["string", "number", "boolean"] }));
inline_schema!(At<T>, |generator| generator.subschema_for::<T>());
inline_schema!(OneOrMany, |generator| generator.subschema_for::<Either<Vec<Text>>>());
inline_schema!(Either<T>, |generator| json_schema!({
    "anyOf": [generator.subschema_for::<Text>(), generator.subschema_for::<T>()]
}));
inline_schema!(Entries<V>, |generator| json_schema!({
    "type": "object",
    "additionalProperties": generator.subschema_for::<V>()
}));
