//! The address map (manual 3.6). A request must lie within one row.

use super::coils::View as CoilView;
use super::current::Current;
use super::presets::{Preset, View};
use super::setup::Setup;
use crate::modbus::{Exception, Span};

/// What lies behind a row of the map.
#[derive(Clone, Copy)]
pub enum Content {
    Coils(CoilView),
    Run,
    Clock,
    Current(Current),
    Preset(View),
}

/// The functions that write a row.
type Writers = &'static [u8];
const NONE: Writers = &[];
const BLOCK: Writers = &[16];
const BOTH: Writers = &[6, 16];

struct Row {
    first: u16,
    blocks: u16,
    /// In ladder mode.
    ladder_blocks: u16,
    /// Words in a block.
    width: u16,
    writers: Writers,
    content: Content,
}

const fn row(first: u16, blocks: [u16; 2], width: u16, writers: Writers, content: Content) -> Row {
    Row { first, blocks: blocks[0], ladder_blocks: blocks[1], width, writers, content }
}

const fn coils(first: u16, words: u16, writers: Writers) -> Row {
    row(first, [words; 2], 1, writers, Content::Coils(CoilView::V3 { first: first - V3_START }))
}

const fn current(first: u16, blocks: [u16; 2], kind: Current) -> Row {
    row(first, blocks, kind.width(), NONE, Content::Current(kind))
}

const fn preset(first: u16, blocks: [u16; 2], writers: Writers, kind: Preset) -> Row {
    row(first, blocks, kind.width(), writers, Content::Preset(View::Plain(kind)))
}

/// From here on the addresses are linear, and only a V3 unit has them.
const V3_START: u16 = 0x0600;

/// In order of address. The pairs are the number of blocks in FBD and in ladder mode.
#[rustfmt::skip]
const REGISTERS: &[Row] = &[
    row(    0x0000, [10, 10], 1, BOTH, Content::Coils(CoilView::Old)),
    row(    0x0100, [1, 1], 1, BOTH, Content::Run),
    current(0x0200, [15, 15], Current::Timer),
    current(0x0210, [15, 15], Current::Counter),
    row(    0x0220, [11, 11], 1, BLOCK, Content::Clock),
    current(0x0230, [8, 8], Current::Analog),
    current(0x0260, [1, 1], Current::Pwm),
    preset( 0x0400, [15, 15], BLOCK, Preset::Timer),
    preset( 0x0410, [15, 15], BLOCK, Preset::Counter),
    preset( 0x0420, [15, 15], BLOCK, Preset::Rtc),
    preset( 0x0430, [15, 15], BLOCK, Preset::Comparator),
    preset( 0x0460, [1, 1], BLOCK, Preset::Pwm),
    coils(  0x0600, 2, BLOCK), // R
    coils(  0x0602, 2, BLOCK), // G
    coils(  0x0604, 2, BLOCK), // T
    coils(  0x0606, 2, BLOCK), // C
    coils(  0x0608, 4, BLOCK), // M
    coils(  0x060C, 4, BLOCK), // N
    coils(  0x0610, 1, NONE),  // I
    coils(  0x0611, 1, NONE),  // X
    coils(  0x0612, 1, BLOCK), // Y
    coils(  0x0613, 1, BLOCK), // Q
    coils(  0x0614, 1, NONE),  // Z
    row(    0x0700, [1, 1], 1, BOTH, Content::Run),
    current(0x0800, [250, 31], Current::Timer),
    current(0x0900, [250, 31], Current::Counter),
    row(    0x0B00, [11, 11], 1, BLOCK, Content::Clock),
    current(0x0B10, [8, 8], Current::Analog),
    current(0x0B20, [2, 2], Current::Pwm),
    current(0x0B30, [4, 4], Current::Temperature),
    current(0x0B40, [4, 4], Current::AnalogOut),
    current(0x0C00, [250, 31], Current::AddSubtract),
    current(0x0D00, [250, 31], Current::MultiplyDivide),
    current(0x0E00, [30, 15], Current::Pid),
    current(0x0F00, [250, 31], Current::Multiplexer),
    current(0x1000, [30, 15], Current::Ramp),
    current(0x1100, [240, 240], Current::DataRegister),
    preset( 0x1200, [250, 31], BOTH, Preset::Timer),
    preset( 0x1300, [250, 31], BLOCK, Preset::Counter),
    preset( 0x1500, [250, 31], BOTH, Preset::Rtc),
    preset( 0x1800, [250, 31], BOTH, Preset::Comparator),
    preset( 0x1900, [2, 2], BOTH, Preset::Pwm),
    preset( 0x1A00, [250, 31], BOTH, Preset::AddSubtract),
    preset( 0x1D00, [250, 31], BOTH, Preset::MultiplyDivide),
    preset( 0x2000, [30, 15], BOTH, Preset::Pid),
    preset( 0x2100, [250, 31], BOTH, Preset::Multiplexer),
    preset( 0x2500, [30, 15], BOTH, Preset::Ramp),
    preset( 0x2600, [240, 240], BOTH, Preset::DataRegister),
    preset( 0x2700, [4, 4], BOTH, Preset::AnalogOut),
];

/// The bit addresses of the words at 0000H and at 0600H.
const OLD_BITS: u16 = 0x0500;
const V3_BITS: u16 = 0x2B00;

/// Where a request begins.
pub struct Place {
    pub content: Content,
    /// Words from the start of the content.
    pub offset: u16,
    pub writers: Writers,
}

pub fn locate(span: Span, setup: &Setup) -> Result<Place, Exception> {
    let rows_before = REGISTERS.partition_point(|row| row.first <= span.start);
    let row = &REGISTERS[rows_before - 1];
    let blocks = if setup.is_ladder { row.ladder_blocks } else { row.blocks };
    let (is_old, index) = (row.first < V3_START, span.start - row.first);
    let (content, width) = match row.content {
        Content::Preset(View::Plain(Preset::Counter)) if is_old && setup.counters_compare => {
            (Content::Preset(View::ComparingCounter), View::COMPARING_WIDTH)
        }
        content => (content, row.width),
    };
    let offset = if is_old && width > 1 {
        (index < blocks && span.count == width).then(|| index * width)
    } else {
        (span.last() - row.first < blocks * width && (is_old || setup.is_v3)).then_some(index)
    };
    offset.map(|offset| Place { content, offset, writers: row.writers }).ok_or(Exception::Address)
}

/// The view that a run of bit addresses lies in, and the word where it begins.
pub fn locate_bits(span: Span, setup: &Setup) -> Result<(CoilView, u16), Exception> {
    let start = match span.start {
        OLD_BITS..V3_START => (span.start - OLD_BITS) / 16,
        V3_BITS.. => V3_START + (span.start - V3_BITS) / 16,
        _ => return Err(Exception::Address),
    };
    let words = Span { start, count: span.last() / 16 - span.start / 16 + 1 };
    match locate(words, setup)? {
        Place { content: Content::Coils(view), offset, .. } => Ok((view, offset)),
        _ => Err(Exception::Address),
    }
}
