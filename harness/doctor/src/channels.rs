//! Which channel of the analyzer carries what, from a capture of one request and its reply.

use crate::master::{Halt, Master};
use crate::{Check, State, Tell};
use modrig_modbus::Line;
use modrig_rig::{DE, RX, TX};
use modrig_signal::{Capture, Error, Trace};
use modrig_spec::Settings;
use std::{ops::Range, time::Duration};

/// A channel of the analyzer, as the rig file has it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Channel {
    /// What the rig calls it: the pin, or else `name`.
    pub pin: String,
    /// What the analyzer calls it.
    pub name: String,
    /// Whether the rig inverts it.
    pub inverted: bool,
}

/// A signal of the line that a channel was seen to carry.
struct Sighting<'a> {
    signal: &'static str,
    channel: &'a Channel,
    /// Whether it reached us upside down.
    flipped: bool,
}

impl Sighting<'_> {
    fn rig_file_line(&self) -> String {
        let (signal, name) = (self.signal, &self.channel.name);
        match self.flipped != self.channel.inverted {
            true => format!("{signal}: {{ channel: \"{name}\", inverted: true }}"),
            false if name.chars().all(|c| c.is_alphanumeric() || c == '_') => {
                format!("{signal}: {name}")
            }
            false => format!("{signal}: \"{name}\""),
        }
    }
}

pub fn check(master: &mut Master, found: Option<Settings>, tell: Tell) -> Result<(), Halt> {
    let brief = master.brief;
    if brief.channels.is_empty() {
        return Ok(());
    }
    let settings = found.unwrap_or(brief.expected);
    let pins: Vec<_> = brief.channels.iter().map(|channel| channel.pin.clone()).collect();
    let started = master.rig.start_capture(&pins);
    let reply = master.ask(settings, master.patience())?.reply.map(|reply| reply.characters);
    let request = master.request(settings);
    let capture = started.and_then(|()| master.rig.finish_capture(settings.line.characters(4.0)));
    let exchange = Exchange { line: settings.line, request: &request, reply: reply.as_deref() };
    match capture.map(|capture| exchange.judge(&capture, &brief.channels)) {
        Ok(Ok(checks)) => checks.into_iter().for_each(tell),
        Ok(Err(error)) => tell(Check::new("analyzer", State::Broken, error.to_string())),
        Err(error) => tell(Check::failed("analyzer", error)),
    }
    Ok(())
}

fn meaning(signal: &str) -> &'static str {
    match signal {
        RX => "the requests",
        TX => "the replies",
        _ => "the driver enable",
    }
}

/// The characters that went over the line during the capture.
struct Exchange<'a> {
    line: Line,
    request: &'a [u8],
    reply: Option<&'a [u8]>,
}

impl Exchange<'_> {
    /// When a channel carried `wanted`.
    fn time_of(&self, trace: Trace, wanted: &[u8]) -> Result<Option<Range<Duration>>, Error> {
        let characters: Vec<_> = trace.characters(self.line)?.collect::<Result<_, _>>()?;
        let mut runs = characters.windows(wanted.len());
        let run = runs.find(|run| run.iter().map(|character| &character.value).eq(wanted));
        Ok(run.map(|run| run[0].start..run[run.len() - 1].end))
    }

    /// Whether a channel is high just once, around the reply. When its edges come is for a run to judge.
    fn enables(&self, trace: Trace, reply_time: Option<&Range<Duration>>) -> Result<bool, Error> {
        let stretches: Vec<_> = trace.stretches().take(4).collect::<Result<_, _>>()?;
        let ([_, pulse, ..], Some(reply)) = (&stretches[..], self.reply) else { return Ok(false) };
        let half = self.line.characters(reply.len() as f64 / 2.0);
        let fits = match reply_time {
            Some(time) => (pulse.start..pulse.end).contains(&(time.start + half)),
            None => (half..4 * half).contains(&(pulse.end - pulse.start)),
        };
        Ok(stretches.len() <= 3 && pulse.high && fits)
    }

    fn sightings<'c>(
        &self,
        capture: &Capture,
        channels: &'c [Channel],
    ) -> Result<Vec<Sighting<'c>>, Error> {
        let (mut sightings, mut others, mut reply_time) = (Vec::new(), Vec::new(), None);
        for channel in channels {
            let trace = capture.trace(&channel.pin)?;
            for (trace, flipped) in [(trace, false), (trace.inverted(), true)] {
                // A receiver that stays on shows the reply as well, so the request decides.
                if self.time_of(trace, self.request)?.is_some() {
                    sightings.push(Sighting { signal: RX, channel, flipped });
                } else if let Some(reply) = self.reply
                    && let Some(time) = self.time_of(trace, reply)?
                {
                    sightings.push(Sighting { signal: TX, channel, flipped });
                    reply_time = Some(time);
                } else {
                    others.push((trace, Sighting { signal: DE, channel, flipped }));
                }
            }
        }
        for (trace, sighting) in others {
            if self.enables(trace, reply_time.as_ref())? {
                sightings.push(sighting);
            }
        }
        Ok(sightings)
    }

    fn judge(&self, capture: &Capture, channels: &[Channel]) -> Result<Vec<Check>, Error> {
        let sightings = self.sightings(capture, channels)?;
        let signals = if self.reply.is_some() { &[RX, TX, DE][..] } else { &[RX] };
        let mut checks = Vec::new();
        for &signal in signals {
            let named = channels.iter().find(|channel| channel.pin == signal);
            let seen = sightings.iter().filter(|sighting| sighting.signal == signal);
            let seen = seen.min_by_key(|sighting| sighting.channel.pin != signal);
            checks.extend(self.judge_signal(signal, named, seen));
        }
        let is_output = |channel: &&Channel| {
            channel.pin != channel.name
                && ![RX, TX, DE].contains(&channel.pin.as_str())
                && sightings.iter().all(|sighting| sighting.channel != *channel)
        };
        let mut outputs = Vec::new();
        for Channel { pin, name, .. } in channels.iter().filter(is_output) {
            let mut stretches = capture.trace(pin)?.stretches();
            let state = match (stretches.next().transpose()?, stretches.next()) {
                (_, Some(_)) => "switches",
                (Some(first), None) if first.high => "is on",
                _ => "is off",
            };
            outputs.push(format!("{pin} ({name}) {state}"));
        }
        if !outputs.is_empty() {
            let finding = format!("{}; reads cannot tell outputs apart", outputs.join(", "));
            checks.push(Check::new("outputs", State::Remark, finding));
        }
        Ok(checks)
    }

    fn judge_signal(
        &self,
        signal: &'static str,
        named: Option<&Channel>,
        seen: Option<&Sighting>,
    ) -> Option<Check> {
        let what = meaning(signal);
        let Some(seen @ Sighting { channel: Channel { pin, name, .. }, flipped, .. }) = seen else {
            let finding = format!("neither {} nor another channel carries {what}", named?.name);
            let advice = match self.reply {
                Some(_) => format!(
                    "check the lead on the device's `{signal}` pin, and the analyzer's ground"
                ),
                None => {
                    "check the wires from the adapter to the device, and the analyzer's lead".into()
                }
            };
            return Some(Check::new(signal, State::Broken, finding).advise(advice));
        };
        let mut finding = format!("{name} carries {what}");
        let mut advice = format!("under `channels`, write:\n{}", seen.rig_file_line());
        if *flipped {
            finding += ", upside down";
            if self.reply.is_none() {
                advice = format!("swap the A and B wires, or {advice}");
            }
        }
        if pin != signal && pin != name {
            finding += &format!(", but the rig file has it as `{pin}`");
        }
        Some(match named {
            Some(_) if pin == signal && !flipped => Check::new(signal, State::Sound, finding),
            None if pin == name => Check::new(signal, State::Remark, finding).advise(advice),
            _ => Check::new(signal, State::Broken, finding).advise(advice),
        })
    }
}
