//! The analyzer: it turns what happened on the bus and the outputs into a capture.

use crate::bus::{Node, Stream};
use crate::outputs::Outputs;
use crate::time::{Nanos, SECOND};
use modrig_firmware::host::{PWM_OUTPUTS, RELAYS};
use modrig_signal::{Capture, Change, Recorder};
use std::{io, ops::Range};

const UNDER_TEST: Node = Node::Station(0);

/// A pin of the device under test.
#[derive(Clone, Copy)]
pub enum Pin {
    Rx,
    Tx,
    De,
    Pwm(usize),
    Relay(usize),
}

impl Pin {
    pub fn named(name: &str) -> Option<Self> {
        let numbered = |prefix, count| {
            let number = name.strip_prefix(prefix)?;
            (0..count).find(|index: &usize| (index + 1).to_string() == number)
        };
        match name {
            modrig_rig::RX => Some(Self::Rx),
            modrig_rig::TX => Some(Self::Tx),
            modrig_rig::DE => Some(Self::De),
            _ => numbered("out", PWM_OUTPUTS)
                .map(Self::Pwm)
                .or(numbered("relay", RELAYS).map(Self::Relay)),
        }
    }
}

/// A recording in progress.
pub struct Recording {
    pub start: Nanos,
    pub names: Vec<String>,
    pub pins: Vec<Pin>,
    /// Streams that the bus has let go of since the start.
    pub streams: Vec<Stream>,
}

/// Gives a pin's level at a time, and when it may next change. Times never go back.
type Probe = Box<dyn FnMut(&Outputs, Nanos) -> (bool, Nanos)>;

impl Recording {
    /// Ends at `end`. `outputs` has not been advanced beyond the start.
    pub fn finish(self, end: Nanos, outputs: &mut Outputs) -> io::Result<Capture> {
        let mut probes: Vec<Probe> = self.pins.iter().map(|&pin| self.probe(pin)).collect();
        let mut recorder = Recorder::new(SECOND, self.names);
        let (mut now, mut last) = (self.start, None);
        while now < end {
            outputs.advance(now);
            let (mut levels, mut next) = (0, end);
            for (channel, probe) in probes.iter_mut().enumerate() {
                let (high, until) = probe(outputs, now);
                levels |= u64::from(high) << channel;
                next = next.min(until);
            }
            if last.replace(levels) != Some(levels) {
                recorder.push(Change { sample: now - self.start, levels })?;
            }
            now = next;
        }
        recorder.finish(end - self.start)
    }

    fn probe(&self, pin: Pin) -> Probe {
        let own = self.streams.iter().filter(|stream| stream.from == UNDER_TEST);
        let others = self.streams.iter().filter(|stream| stream.from != UNDER_TEST);
        match pin {
            Pin::Rx => pulses(others.flat_map(Stream::lows).collect(), false),
            Pin::Tx => pulses(own.flat_map(Stream::lows).collect(), false),
            Pin::De => pulses(own.map(|stream| stream.driver.clone()).collect(), true),
            Pin::Pwm(output) => Box::new(move |outputs, now| outputs.pwm(output, now)),
            Pin::Relay(relay) => Box::new(move |outputs, _| outputs.relay(relay)),
        }
    }
}

/// A pin that is at `level` during `times`, which may overlap, and at the other level otherwise.
fn pulses(mut times: Vec<Range<Nanos>>, level: bool) -> Probe {
    times.sort_by_key(|time| std::cmp::Reverse(time.start));
    Box::new(move |_, now| {
        while times.pop_if(|time| time.end <= now).is_some() {}
        match times.last() {
            Some(time) if time.start <= now => (level, time.end),
            Some(time) => (!level, time.start),
            None => (!level, Nanos::MAX),
        }
    })
}
