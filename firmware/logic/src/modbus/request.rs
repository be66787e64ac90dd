//! A request whose structure has been checked (Application Protocol 6).

use super::Exception;

const MAX_READ_BITS: u16 = 2000;
const MAX_READ_REGISTERS: u16 = 125;
const MAX_WRITE_BITS: u16 = 1968;
const MAX_WRITE_REGISTERS: u16 = 123;

/// One request, as a device sees it.
#[derive(Clone, Copy, Debug)]
pub struct Request<'a> {
    /// The address it was sent to; [`BROADCAST`](super::BROADCAST) included.
    pub unit: u8,
    /// The function code, which tells a single write from a block of one.
    pub function: u8,
    /// What is asked.
    pub operation: Operation<'a>,
}

/// What a request asks for.
#[derive(Clone, Copy, Debug)]
pub enum Operation<'a> {
    /// Function 1.
    ReadCoils(Span),
    /// Function 2.
    ReadDiscrete(Span),
    /// Function 3.
    ReadHolding(Span),
    /// Function 4.
    ReadInput(Span),
    /// Functions 5 and 15.
    WriteCoils(Bits<'a>),
    /// Functions 6 and 16.
    WriteRegisters(Words<'a>),
    /// Any other function, with the bytes after its code.
    Other(&'a [u8]),
}

/// A run of addresses: never empty, and never past 0xFFFF.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Span {
    /// The first address.
    pub start: u16,
    /// How many.
    pub count: u16,
}

impl Span {
    fn new(start: u16, count: u16, limit: u16) -> Result<Self, Exception> {
        if !(1..=limit).contains(&count) {
            return Err(Exception::Structure);
        }
        start.checked_add(count - 1).ok_or(Exception::Address)?;
        Ok(Self { start, count })
    }

    /// The last address.
    pub fn last(self) -> u16 {
        self.start + (self.count - 1)
    }

    /// Every address, in order.
    pub fn addresses(self) -> core::ops::RangeInclusive<u16> {
        self.start..=self.last()
    }
}

/// Values for a run of coils.
#[derive(Clone, Copy, Debug)]
pub struct Bits<'a> {
    /// The coils to write.
    pub span: Span,
    packed: &'a [u8],
}

impl Bits<'_> {
    /// Each address with its value.
    pub fn iter(self) -> impl Iterator<Item = (u16, bool)> {
        let value = move |index: usize| self.packed[index / 8] >> (index % 8) & 1 == 1;
        self.span.addresses().zip((0..).map(value).take(self.span.count.into()))
    }
}

/// Values for a run of registers.
#[derive(Clone, Copy, Debug)]
pub struct Words<'a> {
    /// The registers to write.
    pub span: Span,
    values: &'a [[u8; 2]],
}

impl Words<'_> {
    /// Each address with its value.
    pub fn iter(self) -> impl Iterator<Item = (u16, u16)> {
        self.span.addresses().zip(self.values.iter().map(|&pair| u16::from_be_bytes(pair)))
    }

    /// The value for `address`, if the request has one.
    pub fn get(self, address: u16) -> Option<u16> {
        let index = address.checked_sub(self.span.start)?;
        self.values.get(usize::from(index)).map(|&pair| u16::from_be_bytes(pair))
    }

    /// Checks every register before any is written. A bad address outranks a bad value.
    pub fn check(
        self,
        mut check: impl FnMut(u16, u16) -> Result<(), Exception>,
    ) -> Result<(), Exception> {
        let mut verdict = Ok(());
        for (address, value) in self.iter() {
            match check(address, value) {
                Err(Exception::Address) => return Err(Exception::Address),
                result => verdict = verdict.and(result),
            }
        }
        verdict
    }
}

impl<'a> Operation<'a> {
    /// Parses the bytes after a function code.
    pub(super) fn parse(function: u8, data: &'a [u8]) -> Result<Self, Exception> {
        Ok(match function {
            1 => Self::ReadCoils(read(data, MAX_READ_BITS)?),
            2 => Self::ReadDiscrete(read(data, MAX_READ_BITS)?),
            3 => Self::ReadHolding(read(data, MAX_READ_REGISTERS)?),
            4 => Self::ReadInput(read(data, MAX_READ_REGISTERS)?),
            5 => match two_words(data)? {
                (start, 0x0000 | 0xFF00) => {
                    Self::WriteCoils(Bits { span: Span { start, count: 1 }, packed: &data[2..] })
                }
                _ => return Err(Exception::Value),
            },
            6 => {
                let span = Span { start: two_words(data)?.0, count: 1 };
                Self::WriteRegisters(Words { span, values: data[2..].as_chunks().0 })
            }
            15 => {
                let (span, packed) = block(data, MAX_WRITE_BITS, 1)?;
                Self::WriteCoils(Bits { span, packed })
            }
            16 => {
                let (span, bytes) = block(data, MAX_WRITE_REGISTERS, 16)?;
                Self::WriteRegisters(Words { span, values: bytes.as_chunks().0 })
            }
            _ => Self::Other(data),
        })
    }
}

fn two_words(data: &[u8]) -> Result<(u16, u16), Exception> {
    match *data {
        [a, b, c, d] => Ok((u16::from_be_bytes([a, b]), u16::from_be_bytes([c, d]))),
        _ => Err(Exception::Structure),
    }
}

fn read(data: &[u8], limit: u16) -> Result<Span, Exception> {
    let (start, count) = two_words(data)?;
    Span::new(start, count, limit)
}

/// The span and the values of a block write whose items are `width` bits each.
fn block(data: &[u8], limit: u16, width: usize) -> Result<(Span, &[u8]), Exception> {
    let (head, values) = data.split_at_checked(5).ok_or(Exception::Structure)?;
    let (start, count) = two_words(&head[..4])?;
    let bytes = (usize::from(count) * width).div_ceil(8);
    if usize::from(head[4]) != bytes || values.len() != bytes {
        return Err(Exception::Structure);
    }
    Ok((Span::new(start, count, limit)?, values))
}
