//! The simulated bench and the served device, through their public interface.

mod bench;
mod captures;
mod faults;
mod line;
#[cfg(unix)]
mod serve;

use modrig_modbus::{Baud, Line, Mode, frame};
use modrig_rig::{Burst, Chunk, Rig};
use modrig_sim::SimRig;
use std::time::Duration;

const MS: Duration = Duration::from_millis(1);
const READ_UNIT: &[u8] = &[1, 3, 0, 0, 0, 1];
const UNIT_IS_1: &[u8] = &[1, 3, 2, 0, 1];

fn line(baud: u32, format: &str) -> Line {
    Line { mode: Mode::Rtu, baud: Baud(baud), format: format.parse().unwrap() }
}

fn rtu(message: &[u8]) -> Vec<u8> {
    frame::encode(Mode::Rtu, message)
}

fn ddl04r() -> SimRig {
    let mut rig = SimRig::new("ddl04r").unwrap();
    rig.set_line(line(9600, "8N2")).unwrap();
    rig
}

/// Sends raw characters, and says when they end.
fn send(rig: &mut SimRig, bytes: &[u8]) -> Duration {
    rig.send(&[Burst { pause: Duration::ZERO, bytes }]).unwrap()
}

fn listen(rig: &mut SimRig, until: Duration) -> Vec<Chunk> {
    std::iter::from_fn(|| rig.receive(until).unwrap()).collect()
}

fn wait(rig: &mut SimRig, time: Duration) -> Vec<Chunk> {
    listen(rig, rig.now() + time)
}

fn bytes(chunks: &[Chunk]) -> Vec<u8> {
    chunks.iter().flat_map(|chunk| chunk.bytes.clone()).collect()
}

/// All that comes back within 300 ms of a request.
fn ask(rig: &mut SimRig, message: &[u8]) -> Vec<Chunk> {
    let end = send(rig, &rtu(message));
    listen(rig, end + 300 * MS)
}

fn write_request(address: u16, value: u16) -> Vec<u8> {
    [[1, 6], address.to_be_bytes(), value.to_be_bytes()].concat()
}

fn write(rig: &mut SimRig, address: u16, value: u16) {
    let request = write_request(address, value);
    assert_eq!(bytes(&ask(rig, &request)), rtu(&request));
}

fn holding(rig: &mut SimRig, unit: u8, address: u16) -> u16 {
    let reply = bytes(&ask(rig, &[[unit, 3], address.to_be_bytes(), [0, 1]].concat()));
    let message = frame::decode(Mode::Rtu, &reply).unwrap();
    u16::from_be_bytes([message[3], message[4]])
}

/// The levels of one channel with the microsecond at which each began.
fn edges(capture: &modrig_signal::Capture, channel: usize) -> Vec<(u64, bool)> {
    let changes = capture.changes().map(Result::unwrap);
    let mut edges: Vec<_> =
        changes.map(|it| (it.sample / 1000, it.levels >> channel & 1 == 1)).collect();
    edges.dedup_by_key(|&mut (_, level)| level);
    edges
}

fn record(rig: &mut SimRig, pins: &[&str]) {
    rig.start_capture(&pins.iter().map(|&pin| pin.into()).collect::<Vec<_>>()).unwrap();
}
