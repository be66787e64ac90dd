//! The settings to try, likeliest first.

use modrig_modbus::{Baud, Line, Mode, UnitId};
use modrig_spec::Settings;
use std::collections::HashSet;

const COMMON_BAUDS: [u32; 5] = [9600, 19200, 115_200, 38400, 57600];
const RARE_BAUDS: [u32; 8] = [4800, 2400, 1200, 14400, 28800, 76800, 230_400, 600];
/// A receiver that wants one stop bit also takes two, so the formats with one need no turn.
const RTU_FORMATS: [&str; 3] = ["8N2", "8E1", "8O1"];
const ASCII_FORMATS: [&str; 6] = ["7E1", "8N2", "7O1", "7N2", "8E1", "8O1"];
/// Addresses that makers and installers like, after the first sixteen.
const FAVOURITE_UNITS: [u8; 6] = [247, 240, 127, 100, 32, 17];

/// How much of the line a port can set.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Reach {
    Everything,
    /// It takes settings, but they may not reach the device.
    Doubtful,
    Nothing,
}

fn lines(expected: Line, mode: Mode, bauds: &[u32]) -> Vec<Line> {
    let formats = if mode == Mode::Rtu { &RTU_FORMATS[..] } else { &ASCII_FORMATS };
    let formats = formats.iter().filter_map(|format| format.parse().ok());
    let own = (mode == expected.mode).then_some(expected.format);
    let at_each_speed = |format| {
        let bauds = [expected.baud].into_iter().chain(bauds.iter().copied().map(Baud));
        bauds.map(move |baud| Line { mode, baud, format })
    };
    own.into_iter().chain(formats).flat_map(at_each_speed).collect()
}

/// Every combination once. Changing the line costs more than changing the address, so each line
/// gets a group of addresses at a time.
pub fn candidates(expected: Settings, factory: Settings, reach: Reach) -> Vec<Settings> {
    let home = expected.line;
    let mode = if home.mode == Mode::Rtu { Mode::Ascii } else { Mode::Rtu };
    let at_home = vec![home];
    let [common, other_mode, rare] = match reach {
        Reach::Everything => [
            [vec![factory.line], lines(home, home.mode, &COMMON_BAUDS)].concat(),
            lines(home, mode, &COMMON_BAUDS),
            [lines(home, home.mode, &RARE_BAUDS), lines(home, mode, &RARE_BAUDS)].concat(),
        ],
        _ => [Vec::new(), vec![Line { mode, ..home }], Vec::new()],
    };
    let speeds = COMMON_BAUDS.iter().chain(&RARE_BAUDS).filter(|_| reach == Reach::Doubtful);
    let speeds = speeds.map(|&baud| Line { baud: Baud(baud), ..home }).collect();

    let known = vec![expected.unit.0, factory.unit.0, 1];
    let likely = (1..=16).chain(FAVOURITE_UNITS).collect();
    let all = (1..=247).collect();
    let stages: [(&Vec<Line>, &Vec<u8>); 12] = [
        (&at_home, &known),
        (&at_home, &likely),
        (&common, &known),
        (&other_mode, &known),
        (&speeds, &known),
        (&at_home, &all),
        (&common, &likely),
        (&rare, &known),
        (&other_mode, &likely),
        (&common, &all),
        (&other_mode, &all),
        (&rare, &all),
    ];
    let mut seen = HashSet::new();
    let mut order = Vec::new();
    for (lines, units) in stages {
        for &line in lines {
            let new = units.iter().filter(|&&unit| seen.insert((line, unit)));
            order.extend(new.map(|&unit| Settings { line, unit: UnitId(unit) }));
        }
    }
    order
}
