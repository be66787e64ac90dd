//! What each end of the bus makes of the other's bits.

use crate::*;
use modrig_rig::Damage;
use modrig_sim::host::Character::{self, Byte, Damaged};
use modrig_sim::host::{Board, Input, Instant, Parity, Port};
use modrig_sim::{Device, Hardware};
use std::sync::mpsc::{Sender, channel};

/// A device at 9600 8E1 that sends `greeting` at boot and reports what it hears.
struct Listener {
    greeting: &'static [u8],
    heard: Sender<(u64, Character)>,
}

impl Device for Listener {
    fn name(&self) -> &str {
        "listener"
    }

    fn inputs(&self) -> &[Input] {
        &[]
    }

    fn boot(&mut self, hardware: &mut Hardware) {
        hardware.set_port(Port { baud: 9600, data_bits: 8, parity: Parity::Even, stop_bits: 1 });
        hardware.transmit(self.greeting);
    }

    fn receive(&mut self, at: Instant, character: Character) {
        self.heard.send((at.0, character)).unwrap();
    }

    fn poll(&mut self, _: Instant, _: &mut Hardware) -> Option<Instant> {
        None
    }
}

/// What the device and the master hear when both start at time zero.
fn talk(
    greeting: &'static [u8],
    master: Line,
    bursts: &[Burst],
) -> (Vec<(u64, Character)>, Vec<Chunk>) {
    let (heard, log) = channel();
    let mut rig = SimRig::with_device(Box::new(Listener { greeting, heard }));
    rig.set_line(master).unwrap();
    rig.send(bursts).unwrap();
    let chunks = wait(&mut rig, 1000 * MS);
    (log.try_iter().collect(), chunks)
}

fn device_hears(master: Line, bytes: &[u8]) -> Vec<Character> {
    talk(&[], master, &[Burst { pause: MS, bytes }]).0.into_iter().map(|(_, it)| it).collect()
}

#[test]
fn characters_and_gaps_take_their_time() {
    let bursts =
        [Burst { pause: Duration::ZERO, bytes: &[1, 2] }, Burst { pause: 5 * MS, bytes: &[3] }];
    // 10.5, 21.5 and 32.5 bits of 104.17 us, the last after the pause.
    let heard = talk(&[], line(9600, "8E1"), &bursts).0;
    assert_eq!(heard, [(1093, Byte(1)), (2239, Byte(2)), (8385, Byte(3))]);

    let chunks = talk(&[1, 2], line(9600, "8E1"), &[]).1;
    assert_eq!(chunks.iter().map(|chunk| chunk.at.as_micros()).collect::<Vec<_>>(), [1145, 2291]);
}

#[test]
fn every_byte_gets_through_2_percent_off_and_with_another_stop_bit() {
    let all: Vec<u8> = (0..=255).collect();
    for master in [line(9408, "8E1"), line(9792, "8E1"), line(9600, "8E2")] {
        assert_eq!(device_hears(master, &all), (0..=255).map(Byte).collect::<Vec<_>>(), "{master}");
        let chunks = talk(&[0, 0x55, 0xFF], master, &[]).1;
        assert_eq!(bytes(&chunks), [0, 0x55, 0xFF]);
        assert!(chunks.iter().all(|chunk| chunk.damage.is_none()));
    }
}

#[test]
fn a_wrong_parity_damages_characters_both_ways() {
    assert_eq!(device_hears(line(9600, "8O1"), &[1, 3]), [Damaged, Damaged]);
    // The first stop bit passes for the parity bit of a byte with an odd number of ones.
    assert_eq!(device_hears(line(9600, "8N2"), &[1, 3]), [Byte(1), Damaged]);
    assert_eq!(talk(&[1], line(9600, "8O1"), &[]).1[0].damage, Some(Damage::Character));
}

#[test]
fn seven_data_bits_put_the_parity_in_the_eighth() {
    assert_eq!(device_hears(line(9600, "7O2"), &[0x03]), [Byte(0x83)]);
}

#[test]
fn half_or_twice_the_speed_gives_garbage() {
    // Six low bits at twice the speed are a start bit and two zeros.
    assert_eq!(device_hears(line(19_200, "8E1"), &[0xE0]), [Damaged]);
    // One start bit at half the speed is a start bit and one zero.
    assert_eq!(device_hears(line(4800, "8O1"), &[0xFF]), [Byte(0xFE)]);
    assert_eq!(device_hears(line(115_200, "8O1"), &[0xFF]), [], "too short for a start bit");
}

#[test]
fn a_device_is_deaf_while_it_sends_and_the_master_sees_the_collision() {
    let bursts =
        [Burst { pause: Duration::ZERO, bytes: &[1] }, Burst { pause: 5 * MS, bytes: &[2] }];
    let (heard, chunks) = talk(&[7, 8], line(9600, "8E1"), &bursts);
    assert_eq!(heard.iter().map(|&(_, it)| it).collect::<Vec<_>>(), [Byte(2)]);
    assert_eq!(
        chunks.iter().map(|it| it.damage).collect::<Vec<_>>(),
        [Some(Damage::Collision), None]
    );
}

#[test]
fn a_reply_starts_just_after_three_and_a_half_characters() {
    let (mut rig, line) = (ddl04r(), line(9600, "8N2"));
    let end = send(&mut rig, &rtu(READ_UNIT));
    let reply = listen(&mut rig, end + 100 * MS);
    assert_eq!(bytes(&reply), rtu(UNIT_IS_1));
    let silence = reply[0].at - line.characters(1.0) - end;
    assert!((line.frame_gap()..line.frame_gap() + MS).contains(&silence), "{silence:?}");
    assert_eq!(rig.now(), end + 100 * MS);
    assert_eq!(rig.receive(end).unwrap(), None);
    assert_eq!(rig.now(), end + 100 * MS, "a past deadline does not turn the clock back");
}
