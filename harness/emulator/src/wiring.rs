//! What is connected to which pin. The firmware has to agree with it, as with a real board.

use std::{fmt, str::FromStr};

/// A pin of the chip.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Pin {
    /// 0 for port A.
    pub port: usize,
    pub number: usize,
}

pub(crate) const fn pin(port: char, number: usize) -> Pin {
    Pin { port: port as usize - 'A' as usize, number }
}

/// Pulled up, and shorted to ground while the button is held.
pub(crate) const BUTTON: Pin = pin('C', 13);

const SIGNALS: [(&str, Pin); 17] = [
    ("rx", pin('A', 10)),
    ("tx", pin('A', 9)),
    ("de", pin('A', 12)),
    ("out1", pin('A', 6)),
    ("out2", pin('A', 7)),
    ("out3", pin('B', 0)),
    ("out4", pin('B', 1)),
    ("relay1", pin('C', 0)),
    ("relay2", pin('C', 1)),
    ("relay3", pin('C', 2)),
    ("relay4", pin('C', 3)),
    ("relay5", pin('C', 4)),
    ("relay6", pin('C', 5)),
    ("relay7", pin('C', 6)),
    ("relay8", pin('C', 7)),
    ("relay9", pin('C', 8)),
    ("relay10", pin('C', 9)),
];

/// A wire that the analyzer can be clipped to. It parses from its name, such as `out1`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Signal(usize);

impl Signal {
    /// The chip's receive pin.
    pub const RX: Self = Self(0);
    /// The chip's transmit pin.
    pub const TX: Self = Self(1);
    /// Driver enable. It also turns the transceiver's receiver off.
    pub const DE: Self = Self(2);

    /// Every signal.
    pub fn all() -> impl Iterator<Item = Self> {
        (0..SIGNALS.len()).map(Self)
    }

    pub(crate) fn pin(self) -> Pin {
        SIGNALS[self.0].1
    }
}

impl FromStr for Signal {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        Self::all()
            .find(|signal| SIGNALS[signal.0].0 == text)
            .ok_or_else(|| "give rx, tx, de, out1 to out4, or relay1 to relay10".into())
    }
}

impl fmt::Display for Signal {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(SIGNALS[self.0].0)
    }
}

/// The levels of all signals at one moment.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Levels(u32);

impl Levels {
    /// Whether `signal` is high.
    pub fn high(self, signal: Signal) -> bool {
        self.0 >> signal.0 & 1 == 1
    }

    pub(crate) fn with(self, signal: Signal, high: bool) -> Self {
        Self(self.0 & !(1 << signal.0) | u32::from(high) << signal.0)
    }
}
