//! The data model and the requests that act on it. A PDU is the function code and its data.

use std::fmt;

/// One of the four tables of a server (AP 4.3).
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Table {
    /// Bits that can be written.
    Coil,
    /// Bits that can only be read.
    Discrete,
    /// Words that can be written.
    Holding,
    /// Words that can only be read.
    Input,
}

impl Table {
    /// All four, in the order of their read functions.
    pub const ALL: [Self; 4] = [Self::Coil, Self::Discrete, Self::Holding, Self::Input];

    /// Whether the table holds bits.
    pub fn is_bits(self) -> bool {
        matches!(self, Self::Coil | Self::Discrete)
    }

    /// The function that reads the table.
    pub fn read_function(self) -> u8 {
        self as u8 + 1
    }

    /// The functions that write one value and several values, if the table can be written.
    pub fn write_functions(self) -> Option<(u8, u8)> {
        match self {
            Self::Coil => Some((5, 15)),
            Self::Holding => Some((6, 16)),
            Self::Discrete | Self::Input => None,
        }
    }

    /// The number of data bytes that carry `quantity` values.
    pub fn byte_count(self, quantity: usize) -> usize {
        if self.is_bits() { quantity.div_ceil(8) } else { 2 * quantity }
    }

    /// Values as data bytes: bits lowest first, words high byte first.
    pub fn pack(self, values: &[u16]) -> Vec<u8> {
        if self.is_bits() {
            let byte =
                |bits: &[u16]| bits.iter().rfold(0, |byte, &bit| byte << 1 | u8::from(bit != 0));
            values.chunks(8).map(byte).collect()
        } else {
            values.iter().flat_map(|word| word.to_be_bytes()).collect()
        }
    }

    /// Every value in `data`, padding bits included.
    pub fn unpack(self, data: &[u8]) -> Vec<u16> {
        if self.is_bits() {
            data.iter().flat_map(|byte| (0..8).map(move |bit| u16::from(byte >> bit & 1))).collect()
        } else {
            data.as_chunks().0.iter().map(|&pair| u16::from_be_bytes(pair)).collect()
        }
    }

    /// The name that specs use.
    pub fn name(self) -> &'static str {
        ["coil", "discrete", "holding", "input"][self as usize]
    }
}

impl fmt::Display for Table {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(self.name())
    }
}

/// Consecutive addresses of one table.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Extent {
    /// The table.
    pub table: Table,
    /// The first address, as on the wire.
    pub address: u16,
    /// The number of bits or words.
    pub quantity: u16,
}

impl Extent {
    /// One past the last address, which can lie beyond 65535.
    pub fn end(self) -> u32 {
        u32::from(self.address) + u32::from(self.quantity)
    }

    /// The addresses that exist in the table.
    pub fn addresses(self) -> impl Iterator<Item = u16> {
        (self.address..=u16::MAX).take(self.quantity.into())
    }

    /// The request that reads it.
    pub fn read(self) -> Vec<u8> {
        with_words(self.table.read_function(), &[self.address, self.quantity])
    }
}

impl fmt::Display for Extent {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{} {}", self.table, self.address)?;
        match self.quantity {
            0 => f.write_str(", quantity 0"),
            1 => Ok(()),
            _ => write!(f, "..{}", self.end() - 1),
        }
    }
}

fn with_words(function: u8, words: &[u16]) -> Vec<u8> {
    [vec![function], Table::Holding.pack(words)].concat()
}

/// Whether a function that writes takes a quantity, and not just one value.
pub fn writes_block(function: u8) -> bool {
    matches!(function, 15 | 16 | 23)
}

/// The request of function 23 that writes `values` from `address` on, and then reads `read`.
pub fn read_and_write(read: Extent, address: u16, values: &[u16]) -> Vec<u8> {
    [&with_words(23, &[read.address, read.quantity]), &write(16, address, values)[1..]].concat()
}

/// The request that writes `values` from `address` on with function 5, 6, 15, 16 or 22.
pub fn write(function: u8, address: u16, values: &[u16]) -> Vec<u8> {
    let first = values.first().copied().unwrap_or_default();
    match function {
        5 => with_words(5, &[address, if first == 0 { 0 } else { 0xFF00 }]),
        6 => with_words(6, &[address, first]),
        22 => with_words(22, &[address, 0, first]),
        _ => {
            let data = if function == 15 { Table::Coil } else { Table::Holding }.pack(values);
            let head = with_words(function, &[address, values.len() as u16]);
            [head, vec![data.len() as u8], data].concat()
        }
    }
}

/// The big-endian word at `offset`, if the PDU is that long.
pub fn word(pdu: &[u8], offset: usize) -> Option<u16> {
    pdu.get(offset..)?.first_chunk().map(|&pair| u16::from_be_bytes(pair))
}

fn extent_at(table: Table, pdu: &[u8], offset: usize) -> Option<Extent> {
    Some(Extent { table, address: word(pdu, offset)?, quantity: word(pdu, offset + 2)? })
}

/// What a request asks to read.
pub fn reads(request: &[u8]) -> Option<Extent> {
    match *request.first()? {
        function @ 1..=4 => extent_at(Table::ALL[usize::from(function) - 1], request, 1),
        23 => extent_at(Table::Holding, request, 1),
        _ => None,
    }
}

/// What a request asks to write.
pub fn writes(request: &[u8]) -> Option<Extent> {
    let one = |table| Some(Extent { table, address: word(request, 1)?, quantity: 1 });
    match *request.first()? {
        5 => one(Table::Coil),
        6 | 22 => one(Table::Holding),
        15 => extent_at(Table::Coil, request, 1),
        16 => extent_at(Table::Holding, request, 1),
        23 => extent_at(Table::Holding, request, 5),
        _ => None,
    }
}

/// Whether the standard promises that a request changes nothing in a server.
pub fn is_read_only(request: &[u8]) -> bool {
    matches!(request, [] | [1..=4 | 7 | 11 | 12 | 17 | 20 | 24, ..] | [8, 0, 0, ..] | [43, 14, ..])
}

/// The length that a reply PDU claims by its first bytes, where its function fixes one.
pub fn reply_length(reply: &[u8]) -> Option<usize> {
    match *reply {
        [0x80..=0xFF | 7, ..] => Some(2),
        [1..=4 | 12 | 17 | 20 | 21 | 23, count, ..] => Some(2 + usize::from(count)),
        [5 | 6 | 11 | 15 | 16, ..] => Some(5),
        [22, ..] => Some(7),
        _ => None,
    }
}

/// The section of the Application Protocol that defines a public function.
pub fn clause(function: u8) -> Option<&'static str> {
    Some(match function {
        1 => "AP 6.1",
        2 => "AP 6.2",
        3 => "AP 6.3",
        4 => "AP 6.4",
        5 => "AP 6.5",
        6 => "AP 6.6",
        8 => "AP 6.8",
        15 => "AP 6.11",
        16 => "AP 6.12",
        17 => "AP 6.13",
        22 => "AP 6.16",
        23 => "AP 6.17",
        43 => "AP 6.21",
        _ => return None,
    })
}

/// An exception code with its name in the standard, as in `exception 02 (illegal data address)`.
pub fn exception_name(code: u8) -> String {
    let name = match code {
        1 => "illegal function",
        2 => "illegal data address",
        3 => "illegal data value",
        4 => "server device failure",
        5 => "acknowledge",
        6 => "server device busy",
        8 => "memory parity error",
        0x0A => "gateway path unavailable",
        0x0B => "gateway target failed to respond",
        _ => return format!("exception {code:02X}"),
    };
    format!("exception {code:02X} ({name})")
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::frame::hex;

    #[test]
    fn writes_match_the_examples_of_the_standard() {
        let coils = [1, 0, 1, 1, 0, 0, 1, 1, 1, 0];
        assert_eq!(hex(&write(15, 0x13, &coils)), "0F 00 13 00 0A 02 CD 01");
        assert_eq!(hex(&write(16, 1, &[10, 0x102])), "10 00 01 00 02 04 00 0A 01 02");
        assert_eq!(hex(&write(5, 0xAC, &[1])), "05 00 AC FF 00");
        let read = Extent { table: Table::Holding, address: 3, quantity: 6 };
        assert_eq!(
            hex(&read_and_write(read, 14, &[0xFF; 3])),
            "17 00 03 00 06 00 0E 00 03 06 00 FF 00 FF 00 FF"
        );
        assert_eq!(Table::Coil.unpack(&[0xCD, 1])[..10], coils);
    }

    #[test]
    fn function_23_reads_one_place_and_writes_another() {
        let request = [23, 0, 3, 0, 6, 0, 14, 0, 3];
        assert_eq!(reads(&request).unwrap().to_string(), "holding 3..8");
        assert_eq!(writes(&request).unwrap().to_string(), "holding 14..16");
    }

    #[test]
    fn only_the_echo_among_diagnostics_counts_as_read_only() {
        assert!(is_read_only(&[8, 0, 0, 1, 2]));
        assert!(!is_read_only(&[8, 0, 4, 0, 0]));
        assert!(!is_read_only(&[0x47, 5]));
    }
}
