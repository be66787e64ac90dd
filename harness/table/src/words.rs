//! The ways in which vendors spell tables, access, types and numbers. Errors say what to write.

use modrig_modbus::Table;
use unicode_normalization::UnicodeNormalization;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Access {
    Read,
    Write,
    ReadWrite,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    Bit,
    U16,
    I16,
    U32,
    I32,
    F32,
}

impl Access {
    pub fn name(self) -> &'static str {
        ["r", "w", "rw"][self as usize]
    }
}

impl Kind {
    pub fn name(self) -> &'static str {
        ["bit", "u16", "i16", "u32", "i32", "f32"][self as usize]
    }

    /// The addresses that one value takes.
    pub fn width(self) -> u32 {
        if matches!(self, Self::U32 | Self::I32 | Self::F32) { 2 } else { 1 }
    }

    /// The least and the greatest value.
    pub fn limits(self) -> (f64, f64) {
        match self {
            Self::Bit => (0.0, 1.0),
            Self::U16 => (0.0, u16::MAX.into()),
            Self::I16 => (i16::MIN.into(), i16::MAX.into()),
            Self::U32 => (0.0, u32::MAX.into()),
            Self::I32 => (i32::MIN.into(), i32::MAX.into()),
            Self::F32 => (f32::MIN.into(), f32::MAX.into()),
        }
    }
}

/// Only the letters and digits of `text`, in lower case.
pub fn key(text: &str) -> String {
    text.nfkc().filter(|c| c.is_alphanumeric()).flat_map(char::to_lowercase).collect()
}

/// The value for `text`, or else for its part before a remark in brackets.
fn look_up<T: Copy>(text: &str, spellings: &[(T, &str)]) -> Option<T> {
    [text, text.split('(').next()?].into_iter().map(key).find_map(|key| {
        spellings
            .iter()
            .find(|(_, known)| known.split(' ').any(|word| word == key))
            .map(|found| found.0)
    })
}

pub fn table(text: &str) -> Result<Table, String> {
    let spellings = [
        (
            Table::Coil,
            "coil coils co c do discreteoutput discreteoutputs digitaloutput coilstatus outputcoil 0x 0xxxx fc1 fc01 катушка катушки флаг",
        ),
        (
            Table::Discrete,
            "discrete discretes discreteinput discreteinputs di digitalinput inputstatus 1x 1xxxx fc2 fc02 дискретныйвход дискретныевходы",
        ),
        (
            Table::Holding,
            "holding holdings holdingregister holdingregisters holdingreg hold hreg hr h 4x 4xxxx fc3 fc03 регистрхранения регистрыхранения",
        ),
        (
            Table::Input,
            "input inputs inputregister inputregisters inputreg ireg ir 3x 3xxxx fc4 fc04 входнойрегистр входныерегистры регистрввода",
        ),
    ];
    look_up(text, &spellings)
        .ok_or_else(|| format!("`{text}` is not a table: write coil, discrete, holding or input"))
}

/// The table that a list of function codes, such as `03/06/16`, works on.
pub fn function(text: &str) -> Result<Table, String> {
    let served = |code: u8| {
        Table::ALL.into_iter().find(|table| {
            let writes =
                table.write_functions().is_some_and(|(one, many)| [one, many].contains(&code));
            writes || table.read_function() == code
        })
    };
    let codes = text.split(|c: char| !c.is_ascii_alphanumeric()).filter(|code| !code.is_empty());
    let tables = codes.map(|code| {
        let code = number(code.to_ascii_lowercase().trim_start_matches("fc"), false).ok()?;
        served(code.try_into().ok()?)
    });
    let one_table = tables.reduce(|a, b| a.filter(|_| a == b)).flatten();
    one_table.or(table(text).ok()).ok_or_else(|| {
        format!("`{text}` is not the function codes of one table, such as 3 or 3/6/16")
    })
}

pub fn access(text: &str) -> Result<Access, String> {
    let spellings = [
        (Access::Read, "r ro rd read readonly readable чтение толькочтение чт lesen"),
        (Access::Write, "w wo write writeonly запись толькозапись зп schreiben"),
        (
            Access::ReadWrite,
            "rw wr rdwr readwrite writeread readandwrite readwritable чтениезапись чтениеизапись чтзп lesenschreiben",
        ),
    ];
    look_up(text, &spellings).ok_or_else(|| format!("`{text}` is not an access: write R, W or R/W"))
}

/// A type, or `None` for a word that leaves it to the range.
pub fn kind(text: &str) -> Result<Option<Kind>, String> {
    let spellings = [
        (
            None,
            "int integer number numeric enum enumeration bit bool boolean binary bits bitfield bitmask bitmap flags hex bcd byte u8 uint8 string ascii char text",
        ),
        (
            Some(Kind::U16),
            "u16 uint16 uint16t int16u uint word ushort unsigned unsigned16 unsignedint unsignedint16 unsignedshort 16bitunsigned unsigned16bit",
        ),
        (
            Some(Kind::I16),
            "i16 s16 int16 int16t sint16 short signed signed16 signedint signedint16 16bitsigned signed16bit",
        ),
        (
            Some(Kind::U32),
            "u32 uint32 uint32t int32u udint dword ulong unsigned32 unsignedlong 32bitunsigned unsigned32bit",
        ),
        (
            Some(Kind::I32),
            "i32 s32 int32 int32t sint32 dint long signed32 signedlong 32bitsigned signed32bit",
        ),
        (Some(Kind::F32), "f32 float float32 real single ieee754 32bitfloat"),
    ];
    look_up(text, &spellings).ok_or_else(|| {
        format!("`{text}` is not a type that a spec has: write u16, i16, u32, i32 or f32, or give a count of u16")
    })
}

/// The digits of a number that is marked as hex.
pub fn marked_hex(lower_case: &str) -> Option<&str> {
    let prefixed = ["0x", "$", "&h", "16#"].iter().find_map(|mark| lower_case.strip_prefix(mark));
    prefixed.or(lower_case.strip_suffix('h'))
}

/// A number without the typography that it was printed in.
fn plain(text: &str) -> String {
    text.trim_start_matches('\'').nfkc().collect::<String>().to_lowercase().replace(['−', '–'], "-")
}

/// A whole number. Without a mark it is in hex if `hex`, and else in decimal.
pub fn number(text: &str, hex: bool) -> Result<i64, String> {
    let plain = plain(text);
    let (sign, digits) = match plain.strip_prefix('-') {
        Some(digits) => (-1, digits),
        None => (1, plain.strip_prefix('+').unwrap_or(&plain)),
    };
    let (radix, digits) = match marked_hex(digits).or(hex.then_some(digits)) {
        Some(digits) => (16, digits.to_owned()),
        None => (10, decimal_digits(digits).map_err(|why| format!("`{text}` {why}"))?),
    };
    match u32::from_str_radix(&digits, radix) {
        Ok(value) if !digits.starts_with('+') => Ok(sign * i64::from(value)),
        _ => Err(format!("`{text}` is not a whole number of at most 32 bits; write hex as 0x1F")),
    }
}

/// A decimal number without what a spreadsheet's cell format adds to it.
fn decimal_digits(text: &str) -> Result<String, &'static str> {
    if text.contains("e+") {
        return Err("may have been rounded by a spreadsheet: write all its digits");
    }
    if !text.chars().all(|c| c.is_ascii_digit() || " '’.,".contains(c)) {
        return Ok(text.into());
    }
    let (whole, fraction) = match text.rsplit_once(['.', ',']) {
        Some((whole, group)) if group.len() == 3 && !whole.contains(['.', ',']) => {
            return Err(
                "could be thousands or a fraction: write the whole number that the register holds, with no separator",
            );
        }
        Some((whole, fraction)) if fraction.len() != 3 => (whole, fraction),
        _ => (text, ""),
    };
    let groups: Vec<_> = whole.split(|c: char| !c.is_ascii_digit()).collect();
    let both_marks = whole.contains('.') && whole.contains(',');
    if both_marks
        || fraction.contains(|c| c != '0')
        || groups[1..].iter().any(|group| group.len() != 3)
    {
        return Err(
            "is not a whole number: write the number that the register holds, before any scaling",
        );
    }
    Ok(groups.concat())
}

/// The value of a register or a bit. Only a `float` can have a fraction.
pub fn value(text: &str, hex: bool, float: bool) -> Result<f64, String> {
    let truths = [(0, "off false no выкл ложь falsch"), (1, "on true yes вкл истина wahr")];
    let whole = look_up(text, &truths).map_or_else(|| number(text, hex), Ok);
    whole.map(|value| value as f64).or_else(|why| fraction(text).filter(|_| float).ok_or(why))
}

/// A number with a decimal point or comma, unless that could be a thousands separator.
fn fraction(text: &str) -> Option<f64> {
    let text = plain(text);
    let grouped =
        text.ends_with(".000") || text.rsplit_once(',').is_some_and(|(_, end)| end.len() == 3);
    let value: f64 = text.replace(',', ".").parse().ok()?;
    (value.is_finite() && (!grouped || value.abs() < 1.0)).then_some(value)
}

/// The two ends of `0..10`, `0-10`, `-5 to 5` and the like.
pub fn ends(text: &str) -> Option<(&str, &str)> {
    let text = text.trim_matches(['[', ']']);
    let marks = ["...", "..", "…", " to ", "~", "÷", "—", "–", "-"];
    marks.into_iter().find_map(|mark| {
        // A mark at the very start is a minus sign.
        let (first, _) = text.match_indices(mark).find(|&(at, _)| at > 0)?;
        Some((text[..first].trim(), text[first + mark.len()..].trim()))
    })
}
