use super::*;
use crate::host::{Board, Character, Firmware, Input, Instant, Parity, Port};
use crate::testing::{Bench, MS, SECOND, character_time, frame, hex};

/// Units 1 and 2 with 200 registers and 2000 coils; function 0x41 is answered from unit 9.
struct Memory {
    registers: [u16; 200],
    coils: [bool; 2000],
}

impl Device for Memory {
    fn listens_to(&self, unit: u8) -> bool {
        matches!(unit, 1 | 2)
    }

    fn supports(&self, function: u8) -> bool {
        matches!(function, 1 | 3 | 5 | 6 | 15 | 16 | 0x41)
    }

    fn serve(&mut self, request: Request<'_>, reply: &mut Reply<'_>) -> Result<(), Exception> {
        fn at<T>(table: &mut [T], address: u16) -> Result<&mut T, Exception> {
            table.get_mut(usize::from(address)).ok_or(Exception::Address)
        }
        match request.operation {
            Operation::ReadCoils(span) => reply.bits(span, |a| at(&mut self.coils, a).copied())?,
            Operation::ReadHolding(span) => {
                reply.registers(span, |a| at(&mut self.registers, a).copied())?;
            }
            Operation::WriteCoils(bits) => {
                for (address, on) in bits.iter() {
                    *at(&mut self.coils, address)? = on;
                }
            }
            Operation::WriteRegisters(words) => {
                for (address, value) in words.iter() {
                    *at(&mut self.registers, address)? = value;
                }
            }
            Operation::Other(data) => {
                reply.send_from(9);
                reply.bytes(data);
            }
            _ => return Err(Exception::Function),
        }
        Ok(())
    }
}

struct Plain {
    server: Server,
    memory: Memory,
}

const PORT: Port = Port { baud: 9600, data_bits: 8, parity: Parity::None, stop_bits: 2 };

impl Firmware for Plain {
    const NAME: &'static str = "plain";
    const INPUTS: &'static [Input] = &[];

    fn boot(board: &mut impl Board) -> Self {
        let memory = Memory { registers: [0; 200], coils: [false; 2000] };
        Self { server: Server::new(board, PORT, Mode::Rtu), memory }
    }

    fn receive(&mut self, at: Instant, character: Character) {
        self.server.receive(at, character);
    }

    fn poll(&mut self, now: Instant, board: &mut impl Board) -> Option<Instant> {
        if let Some(frame) = self.server.poll(now, &mut self.memory) {
            board.transmit(frame);
        }
        self.server.deadline()
    }
}

fn bench(port: Port, mode: Mode) -> Bench<Plain> {
    let mut bench = Bench::<Plain>::new();
    bench.device.server = Server::new(&mut bench.board, port, mode);
    bench.mode = mode;
    bench
}

fn characters(bytes: &[u8]) -> impl Iterator<Item = Character> {
    bytes.iter().copied().map(Character::Byte)
}

const READ: &[u8] = &[1, 3, 0, 0, 0, 1];

#[test]
fn every_function_round_trips_in_both_modes() {
    for mode in [Mode::Rtu, Mode::Ascii] {
        let mut bench = bench(PORT, mode);
        bench.expect("01 06 0001 1234", "01 06 0001 1234");
        bench.expect("02 10 0002 0002 04 0005 0006", "02 10 0002 0002");
        bench.expect("01 03 0001 0003", "01 03 06 1234 0005 0006");
        bench.expect("01 0F 0001 000A 02 CD 01", "01 0F 0001 000A");
        bench.expect("01 05 0002 FF00", "01 05 0002 FF00");
        bench.expect("01 05 0001 0000", "01 05 0001 0000");
        bench.expect("01 01 0001 0009", "01 01 02 CE 01");
        assert_eq!(bench.deadline, None);
    }
}

#[test]
fn the_largest_quantities_are_accepted_and_one_more_is_not() {
    for mode in [Mode::Rtu, Mode::Ascii] {
        let mut bench = bench(PORT, mode);
        assert_eq!(bench.write_block(0, &[7; 123]), Ok(()));
        assert_eq!(bench.read(3, 0, 125).unwrap()[122..], [7, 0, 0]);
        assert_eq!(bench.read(3, 0, 126), Err(3));
        bench.expect(&format!("01 0F 0000 07B0 F6 {}", "FF".repeat(246)), "01 0F 0000 07B0");
        bench.expect(&format!("01 0F 0000 07B1 F7 {}", "FF".repeat(247)), "01 8F 03");
        assert_eq!(bench.read(1, 0, 2000).unwrap().iter().sum::<u16>(), 1968);
        assert_eq!(bench.read(1, 0, 2001), Err(3));
    }
}

#[test]
fn malformed_requests_get_the_standard_exceptions() {
    let mut bench = bench(PORT, Mode::Rtu);
    bench.expect("01 04 00", "01 84 01");
    bench.expect("01 03 00C7 0002", "01 83 02");
    bench.expect("01 03 FFFF 0002", "01 83 02");
    bench.expect("01 03 0000 0000", "01 83 03");
    bench.expect("01 03 0000 0001 00", "01 83 03");
    bench.expect("01 05 0000 1234", "01 85 03");
    bench.expect("01 06 0000", "01 86 03");
    bench.expect("01 10 0000 0001 03 0000", "01 90 03");
    bench.expect("01 10 0000 0002 04 0000", "01 90 03");
    bench.expect("01 0F 0000 0009 01 FF", "01 8F 03");
}

#[test]
fn a_broadcast_is_carried_out_in_silence_unless_the_device_insists() {
    let mut bench = bench(PORT, Mode::Rtu);
    for request in
        ["00 06 0001 0007", "00 05 0000 1234", "00 03 0000 0001", "00 2B", "03 06 0001 0008"]
    {
        bench.expect(request, "");
    }
    assert_eq!(bench.holding(1), 7);
    bench.expect("00 41 AB", "09 41 AB");
}

#[test]
fn a_reply_starts_just_after_the_silence_at_every_setting() {
    for baud in [300, 1200, 2400, 9600, 19_200, 38_400, 115_200, 230_400] {
        for (parity, stop_bits, bits) in
            [(Parity::None, 1, 10.0), (Parity::None, 2, 11.0), (Parity::Even, 2, 12.0)]
        {
            let mut bench = bench(Port { baud, parity, stop_bits, ..PORT }, Mode::Rtu);
            bench.send(characters(&frame(Mode::Rtu, READ)));
            let bit = 1e6 / f64::from(baud);
            let t35 = if baud > 19_200 { 1750.0 } else { 3.5 * bits * bit };
            let earliest = (f64::from(stop_bits) - 0.5) * bit + t35;
            let wait = bench.deadline.unwrap().0 - bench.now;
            assert!((earliest..earliest + 510.0).contains(&(wait as f64)), "{baud}: {wait}");
            bench.wait(wait - 1);
            bench.poll();
            assert!(bench.board.sent.is_empty());
            bench.wait(1);
            assert_eq!(bench.board.sent.len(), 1);
        }
    }
}

#[test]
fn a_gap_over_the_limit_discards_the_frame() {
    let fast = Port { baud: 115_200, ..PORT };
    for (port, mode, allowed, too_long) in [
        (PORT, Mode::Rtu, 1700, 1740),
        (fast, Mode::Rtu, 750, 760),
        (PORT, Mode::Ascii, SECOND, 1100 * MS),
    ] {
        let mut bench = bench(port, mode);
        let request = frame(mode, READ);
        for (gap, answered) in [(too_long, false), (allowed, true)] {
            bench.send(characters(&request[..3]));
            bench.wait(gap);
            assert_eq!(bench.exchange_raw(&request[3..]).is_some(), answered, "{mode:?} {gap}");
        }
    }
}

#[test]
fn a_bad_frame_is_ignored_and_the_next_is_answered() {
    for mode in [Mode::Rtu, Mode::Ascii] {
        let mut bench = bench(PORT, mode);
        let good = frame(mode, READ);
        let mut flipped = good.clone();
        flipped[4] ^= 1;
        let longest = [&[1, 0x41][..], &[0; 252]].concat();
        let overlong = frame(mode, &[&longest[..], &[0]].concat());
        for bad in [&flipped[..], &good[..5], &[0], &frame(mode, &[1]), &overlong] {
            assert_eq!(bench.exchange_raw(bad), None);
            assert!(bench.exchange(&longest).is_some());
        }
        bench.send(characters(&good[..3]).chain([Character::Damaged]));
        assert_eq!(bench.exchange_raw(&good[3..]), None);
        assert!(bench.exchange(READ).is_some());
    }
}

#[test]
fn ascii_restarts_at_a_colon_and_takes_only_capital_digits() {
    let mut bench = bench(PORT, Mode::Ascii);
    assert_eq!(bench.exchange_raw(b"x:0103:010300000001FB\r\n").unwrap(), b":0103020000FA\r\n");
    for bad in [
        ":010300000001fb\r\n",
        ":010300000001FB\n",
        ":010300000001FB\r\r\n",
        ":010300000001FB0\r\n",
    ] {
        assert_eq!(bench.exchange_raw(bad.as_bytes()), None, "{bad:?}");
    }
}

#[test]
fn frames_that_pile_up_before_a_late_poll_are_all_carried_out_and_the_last_is_answered() {
    for mode in [Mode::Rtu, Mode::Ascii] {
        let mut bench = bench(PORT, mode);
        for message in ["00 06 0000 0001", "01 06 0001 0002", "07 06 0001 0003", "01 03 0000 0002"]
        {
            for character in characters(&frame(mode, &hex(message))) {
                bench.now += character_time(PORT);
                bench.device.receive(Instant(bench.now), character);
            }
            bench.now += 5 * MS;
        }
        bench.poll();
        assert_eq!(bench.board.sent, [frame(mode, &hex("01 03 04 0001 0002"))]);
    }
}

#[test]
fn a_late_poll_in_the_middle_of_the_next_frame_loses_neither() {
    let mut bench = bench(PORT, Mode::Rtu);
    bench.send(characters(&frame(Mode::Rtu, &hex("01 06 0000 0005"))));
    bench.now += 6 * MS;
    let next = frame(Mode::Rtu, READ);
    bench.device.receive(Instant(bench.now), Character::Byte(next[0]));
    bench.poll();
    assert_eq!(bench.exchange_raw(&next[1..]), Some(frame(Mode::Rtu, &hex("01 03 02 0005"))));
}
