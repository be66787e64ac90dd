//! Arithmetic in values, as in `before + 1` or `0x8000 | 10`.
//!
//! Numbers are `f64`, which holds every 32-bit integer exactly. Whole numbers divide as in C.

use modrig_yaml::parse_integer;
use std::collections::BTreeMap;

/// The values that a test has saved, and `unit`, the address that it is talking to.
pub type Variables = BTreeMap<String, f64>;

/// Bounds the parser's recursion.
const MAX_LENGTH: usize = 250;

/// Binary operators, from the loosest to the tightest.
const OPERATORS: [&[&str]; 9] = [
    &["||"],
    &["&&"],
    &["==", "!=", "<=", ">=", "<", ">"],
    &["|"],
    &["^"],
    &["&"],
    &["<<", ">>"],
    &["+", "-"],
    &["*", "/", "%"],
];

/// A value that may depend on saved ones.
#[derive(Clone, Debug, PartialEq)]
pub enum Expr {
    /// A constant.
    Number(f64),
    /// A saved value.
    Variable(String),
    /// An operator and its operands.
    Binary(&'static str, Box<(Expr, Expr)>),
}

/// Says what a name stands for, or why it is wrong.
pub(crate) type Names<'a> = &'a dyn Fn(&str) -> Result<Expr, String>;

impl Expr {
    pub(crate) fn parse(text: &str, names: Names) -> Result<Self, String> {
        if text.len() > MAX_LENGTH {
            return Err(format!(
                "the expression is longer than the limit of {MAX_LENGTH} characters"
            ));
        }
        let mut parser = Parser { rest: text.trim(), names };
        let expr = parser.binary(0)?;
        match parser.rest {
            "" => Ok(expr),
            rest => Err(format!("`{text}` is not a value: `{rest}` is left over")),
        }
    }

    pub(crate) fn constant(&self) -> Option<f64> {
        if let Self::Number(value) = self { Some(*value) } else { None }
    }

    /// The value. It is NaN, which matches nothing, after a division by zero or where a variable
    /// was never saved.
    pub fn value(&self, variables: &Variables) -> f64 {
        match self {
            Self::Number(value) => *value,
            Self::Variable(name) => variables.get(name).copied().unwrap_or(f64::NAN),
            Self::Binary(operator, pair) => {
                apply(operator, pair.0.value(variables), pair.1.value(variables))
            }
        }
    }

    fn binary(operator: &'static str, left: Self, right: Self) -> Result<Self, String> {
        match left.constant().zip(right.constant()).map(|(a, b)| apply(operator, a, b)) {
            Some(value) if value.is_finite() => Ok(Self::Number(value)),
            Some(_) => Err(format!("`{operator}` has no result for these numbers")),
            None => Ok(Self::Binary(operator, Box::new((left, right)))),
        }
    }
}

fn apply(operator: &str, a: f64, b: f64) -> f64 {
    if a.is_nan() || b.is_nan() {
        return f64::NAN;
    }
    let (whole_a, whole_b) = (a as i64, b as i64);
    let result = match operator {
        "||" => f64::from(a != 0.0 || b != 0.0),
        "&&" => f64::from(a != 0.0 && b != 0.0),
        "==" => f64::from(a == b),
        "!=" => f64::from(a != b),
        "<=" => f64::from(a <= b),
        ">=" => f64::from(a >= b),
        "<" => f64::from(a < b),
        ">" => f64::from(a > b),
        "|" => (whole_a | whole_b) as f64,
        "^" => (whole_a ^ whole_b) as f64,
        "&" => (whole_a & whole_b) as f64,
        "<<" => a * b.exp2(),
        ">>" => (a / b.exp2()).floor(),
        "+" => a + b,
        "-" => a - b,
        "*" => a * b,
        "%" => a % b,
        _ if a.fract() == 0.0 && b.fract() == 0.0 => (a / b).trunc(),
        _ => a / b,
    };
    // Adding zero turns -0 into 0.
    if result.is_finite() { result + 0.0 } else { f64::NAN }
}

struct Parser<'a> {
    rest: &'a str,
    names: Names<'a>,
}

impl Parser<'_> {
    fn eat(&mut self, token: &str) -> bool {
        self.rest.strip_prefix(token).map(|rest| self.rest = rest.trim_start()).is_some()
    }

    /// The operator that comes next, with its rank. The longest wins, so `<<` is never `<`.
    fn operator(&self) -> Option<(usize, &'static str)> {
        let all = OPERATORS
            .iter()
            .enumerate()
            .flat_map(|(rank, list)| list.iter().map(move |op| (rank, *op)));
        all.filter(|(_, operator)| self.rest.starts_with(operator))
            .max_by_key(|(_, operator)| operator.len())
    }

    fn binary(&mut self, loosest: usize) -> Result<Expr, String> {
        let mut left = self.operand()?;
        while let Some((rank, operator)) = self.operator().filter(|(rank, _)| *rank >= loosest) {
            self.eat(operator);
            left = Expr::binary(operator, left, self.binary(rank + 1)?)?;
        }
        Ok(left)
    }

    fn operand(&mut self) -> Result<Expr, String> {
        if self.eat("-") {
            return Expr::binary("-", Expr::Number(0.0), self.operand()?);
        }
        if self.eat("+") {
            return self.operand();
        }
        if self.eat("(") {
            let inner = self.binary(0)?;
            return if self.eat(")") { Ok(inner) } else { Err("a `)` is missing".into()) };
        }
        let rest = self.rest;
        let word =
            rest.split(|c: char| !is_name_character(c) && c != '.').next().unwrap_or_default();
        self.eat(word);
        match word.chars().next() {
            None if rest.is_empty() => Err("a value is missing".into()),
            None => Err(format!("a value is missing before `{rest}`")),
            Some('0'..='9') if word.contains('.') => {
                word.parse().map(Expr::Number).map_err(|_| format!("`{word}` is not a number"))
            }
            Some('0'..='9') => parse_integer(word).map(|value| Expr::Number(value as f64)),
            Some(_) => (self.names)(word),
        }
    }
}

pub(crate) fn is_name_character(character: char) -> bool {
    character.is_alphanumeric() || character == '_'
}

#[cfg(test)]
mod tests {
    use super::*;
    use rstest::rstest;

    fn parse(text: &str) -> Result<Expr, String> {
        Expr::parse(text, &|name| Ok(Expr::Variable(name.into())))
    }

    #[rstest]
    #[case("1 + 2 * 3", 7.0)]
    #[case("(1 + 2) * x", 30.0)]
    #[case("-7 / 2", -3.0)]
    #[case("7.5 / 2", 3.75)]
    #[case("10 - 3 - 2", 5.0)]
    #[case("0x8000 | 1 << 2", 32772.0)]
    #[case("x & 2 == 2 && x < 11", 1.0)]
    fn operators_bind_as_in_rust(#[case] text: &str, #[case] value: f64) {
        assert_eq!(parse(text).unwrap().value(&[("x".into(), 10.0)].into()), value);
    }

    #[rstest]
    fn mistakes_are_refused(
        #[values("", "1 +", "(1", "1 2", "1 / 0", "010", "1.2.3", "1 << 9999")] text: &str,
    ) {
        assert!(parse(text).is_err());
    }
}
