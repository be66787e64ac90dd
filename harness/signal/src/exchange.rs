//! Requests paired with their replies, and what driver enable did meanwhile.

use crate::{Error, Frame, Stretch, Trace, frame::Framer};
use modrig_modbus::Line;
use std::time::Duration;

/// The time from one event to another, negative if they came in the wrong order.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub struct Offset {
    /// In seconds.
    pub seconds: f64,
}

impl Offset {
    fn between(first: Duration, second: Duration) -> Self {
        let size = first.abs_diff(second).as_secs_f64();
        Self { seconds: if second < first { -size } else { size } }
    }
}

/// A request and what the device did before the next.
#[derive(Clone, Debug, PartialEq)]
pub struct Exchange {
    /// `None` if the device acted unasked, or sent a second frame after its reply.
    pub request: Option<Frame>,
    /// The first frame from the device that starts before the next request does.
    pub reply: Option<Frame>,
    /// From the end of the request to the start of the reply, if there are both.
    pub turnaround: Option<Offset>,
    /// Driver enable round the reply. `None` with no reply, with no such channel, or if it was
    /// never high during the reply.
    pub driver: Option<Driver>,
    /// The total time of driver enable pulses that touch no frame from the device.
    pub driven_without_reply: Duration,
    /// The resolution of all these times.
    pub resolution: Duration,
}

/// Driver enable round a reply.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Driver {
    /// From its rise to the first start bit; negative if it rose late.
    pub lead: Offset,
    /// From the end of the last stop bit to its fall; negative if it was dropped early.
    ///
    /// If the channel of the replies is silenced with it, a character that was cut still counts
    /// at full length. One that never began shows only as a bad checksum.
    pub lag: Offset,
    /// How often it fell and rose again during the reply.
    pub dropouts: u64,
    /// Whether it fell at all. If not, `lag` runs to the end of the trace and is a lower bound.
    pub released: bool,
}

/// Pairs the requests on `rx` with the replies on `tx`, and measures driver enable if it was
/// recorded. All are channels of one capture.
///
/// A frame on `rx` that starts with the same one on `tx` is the device hearing itself, and no request.
pub fn exchanges<'a>(
    rx: Trace<'a>,
    tx: Trace<'a>,
    de: Option<Trace<'a>>,
    line: Line,
) -> Result<impl Iterator<Item = Result<Exchange, Error>> + 'a, Error> {
    let (mut requests, mut replies) = (Framer::new(rx, line)?, Framer::new(tx, line)?);
    let stretches = de.into_iter().flat_map(Trace::stretches);
    let mut pulses =
        stretches.filter(|stretch| !matches!(stretch, Ok(Stretch { high: false, .. })));
    let mut bus = Bus {
        request: requests.read()?,
        reply: replies.read()?,
        pulse: pulses.next().transpose()?,
        requests,
        replies,
        pulses,
        half_character: line.characters(0.5),
        sample: tx.capture.resolution(),
        end: de.map_or(Duration::MAX, |de| de.capture.time(de.to)),
    };
    Ok(std::iter::from_fn(move || bus.read().transpose()))
}

/// The three channels, each with its next item at hand.
struct Bus<'a, P> {
    requests: Framer<'a>,
    request: Option<Frame>,
    replies: Framer<'a>,
    reply: Option<Frame>,
    pulses: P,
    pulse: Option<Stretch>,
    half_character: Duration,
    sample: Duration,
    end: Duration,
}

fn start(frame: &Option<Frame>) -> Duration {
    frame.as_ref().map_or(Duration::MAX, |frame| frame.start)
}

impl<P: Iterator<Item = Result<Stretch, Error>>> Bus<'_, P> {
    fn read(&mut self) -> Result<Option<Exchange>, Error> {
        if self.request.is_none() && self.reply.is_none() && self.pulse.is_none() {
            return Ok(None);
        }
        self.skip_echo()?;
        let (mut request, mut reply, mut driver) = (None, None, None);
        if start(&self.request) < start(&self.reply) {
            request = std::mem::replace(&mut self.request, self.requests.read()?);
            self.skip_echo()?;
        }
        let mut driven_without_reply = self.take_idle_pulses()?;
        if start(&self.reply) <= start(&self.request) {
            reply = std::mem::replace(&mut self.reply, self.replies.read()?);
        }
        if let Some(reply) = &reply {
            driver = self.take_driver(reply)?;
            driven_without_reply += self.take_idle_pulses()?;
        }

        let both = request.as_ref().zip(reply.as_ref());
        let resolutions = request.iter().chain(&reply).map(|frame| frame.resolution);
        Ok(Some(Exchange {
            turnaround: both.map(|(request, reply)| Offset::between(request.end, reply.start)),
            resolution: resolutions.fold(self.sample, Duration::max),
            request,
            reply,
            driver,
            driven_without_reply,
        }))
    }

    fn skip_echo(&mut self) -> Result<(), Error> {
        if let (Some(heard), Some(sent)) = (&self.request, &self.reply)
            && heard.start.abs_diff(sent.start) < self.half_character
            && heard.characters == sent.characters
        {
            self.request = self.requests.read()?;
        }
        Ok(())
    }

    /// Takes the pulses that start before the next request and end before the next reply.
    fn take_idle_pulses(&mut self) -> Result<Duration, Error> {
        let (request, reply) = (start(&self.request), start(&self.reply));
        let mut total = Duration::ZERO;
        while let Some(pulse) = self.pulse.filter(|one| one.start < request && one.end <= reply) {
            total += pulse.end - pulse.start;
            self.pulse = self.pulses.next().transpose()?;
        }
        Ok(total)
    }

    fn take_driver(&mut self, reply: &Frame) -> Result<Option<Driver>, Error> {
        let mut driver: Option<Driver> = None;
        while let Some(pulse) = self.pulse.filter(|pulse| pulse.start < reply.end) {
            driver = Some(Driver {
                lead: driver.map_or(Offset::between(pulse.start, reply.start), |d| d.lead),
                lag: Offset::between(reply.end, pulse.end),
                dropouts: driver.map_or(0, |driver| driver.dropouts + 1),
                released: pulse.end < self.end,
            });
            if pulse.end > start(&self.reply) {
                // It covers the next reply too.
                break;
            }
            self.pulse = self.pulses.next().transpose()?;
        }
        Ok(driver)
    }
}
