//! One device on its board: when it boots, is polled, stalls and restarts.
//!
//! The owner hands it characters, calls [`Station::run`] once [`Station::due`] has come, and takes
//! what it sent from [`Station::sent`].

use crate::bus::{Node, Stream};
use crate::time::{MICROSECOND, Nanos, nanos};
use crate::{Device, Hardware, Release};
use modrig_firmware::host::{Character, Instant};

pub struct Station {
    pub node: Node,
    pub device: Box<dyn Device>,
    pub hardware: Hardware,
    /// What each input goes back to.
    pub resting_inputs: Vec<i32>,
    /// What the device has sent since the owner last looked.
    pub sent: Vec<Stream>,
    /// `None` without power.
    booted_at: Option<Nanos>,
    poll_at: Option<Nanos>,
    restart_at: Option<Nanos>,
    sending_until: Nanos,
}

impl Station {
    /// A device with blank flash and no power. `index` is its place on the bus.
    pub fn new(index: usize, device: Box<dyn Device>) -> Self {
        let inputs: Vec<i32> = device.inputs().iter().map(|input| input.default).collect();
        Self {
            node: Node::Station(index),
            hardware: Hardware::new(index as u8, inputs.clone()),
            device,
            resting_inputs: inputs,
            sent: Vec::new(),
            booted_at: None,
            poll_at: None,
            restart_at: None,
            sending_until: 0,
        }
    }

    /// The same board without power, for a clock that starts again.
    pub fn unplugged(mut self, now: Nanos) -> Self {
        self.power_off(now);
        self.hardware.outputs = Default::default();
        self
    }

    pub fn input_index(&self, name: &str) -> Option<usize> {
        self.device.inputs().iter().position(|input| input.name == name)
    }

    pub fn booted_at(&self) -> Option<Nanos> {
        self.booted_at
    }

    pub fn power_off(&mut self, now: Nanos) {
        self.hardware.memory.cut(now);
        self.hardware.outputs.cut(now);
        self.hardware.restart_wanted = false;
        (self.booted_at, self.poll_at, self.restart_at) = (None, None, None);
    }

    pub fn power_on(&mut self, now: Nanos) {
        (self.booted_at, self.sending_until) = (Some(now), now);
        self.call(now, |device, hardware| device.boot(hardware));
        self.wake(now);
    }

    /// Has the device polled as soon as its processor is free.
    pub fn wake(&mut self, now: Nanos) {
        self.poll_at = self.booted_at.map(|_| now.max(self.hardware.clock));
    }

    pub fn receive(&mut self, now: Nanos, character: Character) {
        if let Some(booted_at) = self.booted_at {
            self.device.receive(Instant((now - booted_at) / MICROSECOND), character);
            self.wake(now);
        }
    }

    /// For a line on which characters take no time: all that was sent has left by `now`, so
    /// neither the next reply nor a restart waits for it.
    pub fn flush(&mut self, now: Nanos) {
        self.sending_until = self.sending_until.min(now);
        self.restart_at = self.restart_at.map(|at| at.min(now));
    }

    pub fn due(&self) -> Option<Nanos> {
        let restart_at = self.restart_at.map(|at| at.max(self.hardware.clock));
        self.poll_at.into_iter().chain(restart_at).min()
    }

    pub fn run(&mut self, now: Nanos) {
        let Some(booted_at) = self.booted_at else { return };
        if self.restart_at.is_some_and(|at| at <= now) {
            self.power_off(now);
            return self.power_on(now);
        }
        let uptime = Instant((now - booted_at) / MICROSECOND);
        let deadline = self.call(now, |device, hardware| device.poll(uptime, hardware));
        // A poll takes a microsecond at least, or a deadline of "now" would stop the clock.
        let earliest = self.hardware.clock.max(now + MICROSECOND);
        self.poll_at = deadline.map(|Instant(micros)| {
            micros.saturating_mul(MICROSECOND).saturating_add(booted_at).max(earliest)
        });
    }

    fn call<T>(&mut self, now: Nanos, call: impl FnOnce(&mut dyn Device, &mut Hardware) -> T) -> T {
        (self.hardware.clock, self.hardware.called_at) = (now, now);
        self.hardware.memory.commit();
        let result = call(self.device.as_mut(), &mut self.hardware);

        for transmission in self.hardware.outgoing().drain(..) {
            let start = now.max(self.sending_until) + nanos(transmission.delay);
            let mut stream = Stream::new(self.node, transmission.port, transmission.bytes, start);
            self.sending_until = stream.span.end;
            stream.driver.end = match transmission.release {
                Release::OnTime => stream.span.end,
                Release::Early(by) => stream.span.end.saturating_sub(nanos(by)),
                Release::Late(by) => stream.span.end + nanos(by),
            };
            self.sent.push(stream);
        }
        if std::mem::take(&mut self.hardware.restart_wanted) {
            self.restart_at.get_or_insert(self.sending_until.max(now + MICROSECOND));
        }
        result
    }
}
