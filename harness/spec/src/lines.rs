//! The other line settings that a device can be switched to.

use crate::scope::{Row, Scope};
use crate::{Overrides, Settings, format};
use modrig_modbus::Mode;
use modrig_record::Level;
use modrig_yaml::{At, Problem};

/// Each choice of `rules`, and the tag of the standard's tests that it repeats.
const RULES: [(&str, &str); 2] = [("all", "line"), ("exchange", "exchange")];

/// One setting: an entry of `lines`, or one of its cases.
pub(crate) struct OtherLine<'a> {
    pub given: &'a At<format::OtherLine>,
    pub case: Row,
    pub change: Overrides,
    pub settings: Settings,
    /// The highest level of its tests.
    pub level: Level,
    tag: &'static str,
}

impl OtherLine<'_> {
    /// Whether one of the standard's tests is run again at this setting.
    pub fn repeats(&self, test: &format::Test) -> bool {
        test.tags.0.iter().any(|tag| tag.value == self.tag)
    }
}

/// Each setting that `listed` makes of `usual`, once.
pub(crate) fn read<'a>(
    listed: &[&'a At<format::OtherLine>],
    usual: Settings,
    scope: &Scope,
) -> Result<Vec<OtherLine<'a>>, Problem> {
    let mut lines: Vec<OtherLine> = Vec::new();
    for given in listed {
        let format::OtherLine { line, rules, level, cases, each_of, .. } = &given.value;
        for case in scope.cases(cases, each_of)? {
            let scope = scope.inner(&case);
            let change = Overrides::read(line, &scope)?;
            let tag = scope.choice(rules, "a set of line rules", &RULES)?.unwrap_or("line");
            let level = scope.level(level)?.unwrap_or_default();
            let settings = change.apply(usual);
            let is_possible =
                settings.line.mode == Mode::Ascii || settings.line.format.data_bits == 8;
            if !is_possible {
                let message =
                    format!("RTU needs 8 data bits, and the format is {}", settings.line.format);
                return Err(given.place.problem(message).help("give both `mode` and `format`"));
            }
            if lines.iter().all(|earlier| earlier.settings != settings) {
                lines.push(OtherLine { given, case, change, settings, level, tag });
            }
        }
    }
    Ok(lines)
}

/// The settings for a run. Each mode has formats of its own, so a user who asks for the other mode
/// gets the first listed setting in it, as far as they leave it open.
pub(crate) fn home(
    listed: &[&At<format::OtherLine>],
    factory: Settings,
    overrides: Overrides,
    scope: &Scope,
) -> Result<Settings, Problem> {
    let Some(mode) = overrides.mode.filter(|mode| *mode != factory.line.mode) else {
        return Ok(overrides.apply(factory));
    };
    let mut lines = read(listed, factory, scope)?.into_iter().map(|other| other.settings.line);
    let line = lines.find(|line| line.mode == mode).unwrap_or(factory.line);
    Ok(overrides.apply(Settings { line, ..factory }))
}
