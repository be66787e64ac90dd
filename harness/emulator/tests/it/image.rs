//! The DDL04R image in board time: what the board crate promises and only a master can see.
//!
//! `ci/on-target` builds the image and names its folder in `MODRIG_IMAGES`.

use crate::support::*;
use modrig_emulator::{Board, Format, MICROSECOND, MILLISECOND, Parity, Picos, SECOND};
use object::{
    Endianness,
    elf::PT_LOAD,
    read::elf::{ElfFile32, ProgramHeader},
};

const PORT: u16 = 1;
const LEVEL1: u16 = 5;
const SAVE: u16 = 92;
const RESTART: u16 = 5678;

/// A master with a DDL04R.
struct Bench {
    board: Board,
    format: Format,
}

impl Bench {
    fn new() -> Option<Self> {
        let Some(folder) = std::env::var_os("MODRIG_IMAGES") else {
            eprintln!("skipped: MODRIG_IMAGES is not set");
            return None;
        };
        let file = std::fs::read(std::path::Path::new(&folder).join("ddl04r.elf")).unwrap();
        let elf = ElfFile32::<Endianness>::parse(&*file).unwrap();
        let order = elf.endian();
        let loaded = elf.elf_program_headers().iter().filter(|part| part.p_type(order) == PT_LOAD);
        let parts = loaded.map(|part| (part.p_paddr(order), part.data(order, &*file).unwrap()));
        let mut board = Board::programmed(parts.filter(|(_, data)| !data.is_empty())).unwrap();
        board.wait(100 * MILLISECOND);
        Some(Self { board, format: Format::new(9600, 8, Parity::None, 2) })
    }

    /// Sends a request and returns when its last stop bit has ended.
    fn send(&mut self, unit: u8, function: u8, address: u16, value: u16) {
        let mut frame =
            [&[unit, function][..], &address.to_be_bytes(), &value.to_be_bytes()].concat();
        frame.extend(CRC.checksum(&frame).to_le_bytes());
        self.board.set_format(self.format);
        self.board.send(&frame);
        self.board.wait(8 * self.format.character());
    }

    /// The reply that comes within 400 ms, without its checksum.
    fn reply(&mut self) -> Vec<u8> {
        self.board.wait(400 * MILLISECOND);
        let heard = self.board.take_heard();
        let bytes: Vec<u8> = heard.iter().map(|character| character.data as u8).collect();
        assert_eq!(CRC.checksum(&bytes), 0, "no whole reply: {bytes:02X?}");
        bytes[..bytes.len() - 2].to_vec()
    }

    fn write(&mut self, address: u16, value: u16) {
        self.send(1, 6, address, value);
        assert_eq!(self.reply()[1], 6);
    }

    fn read(&mut self, function: u8, address: u16) -> u16 {
        self.send(1, function, address, 1);
        u16::from_be_bytes(self.reply()[3..].try_into().unwrap())
    }

    /// Moves both ends to the rate with this code in the manual's section 2.2.
    fn set_rate(&mut self, code: u16, baud: u32) {
        for (address, value) in [(PORT, code), (SAVE, 1), (RESTART, 1)] {
            self.write(address, value);
        }
        self.format = Format::new(baud, 8, Parity::None, 2);
    }

    fn silence(&self) -> Picos {
        (self.format.character() * 7 / 2).max(1750 * MICROSECOND)
    }

    fn flash_is_busy(&mut self) -> bool {
        self.board.get(0x4002_2010) & 1 << 16 != 0
    }

    fn erasing(&mut self) -> bool {
        self.flash_is_busy() && self.board.get(0x4002_2014) & 2 != 0
    }

    /// Saves new settings by broadcast until that starts an erase.
    fn save_until_erase(&mut self) {
        for value in 1..1000 {
            self.write(10, value);
            self.send(0, 6, SAVE, 1);
            for _ in 0..400 {
                self.board.wait(MILLISECOND);
                if self.erasing() {
                    return;
                }
            }
        }
        panic!("saving never erases");
    }

    /// How long after the required silence the reply to a read of `count` registers starts.
    fn lateness(&mut self, address: u16, count: u16) -> Picos {
        self.send(1, 3, address, count);
        let start = self.board.edges("tx", 20)[0];
        assert_eq!(self.reply().len(), 3 + 2 * usize::from(count));
        start.checked_sub(self.silence()).expect("the reply waits for the silence")
    }
}

const CRC: crc::Crc<u16> = crc::Crc::<u16>::new(&crc::CRC_16_MODBUS);

#[test]
fn the_reply_starts_within_1_ms_of_the_silence_at_every_rate() {
    let Some(mut bench) = Bench::new() else { return };
    for (code, baud) in (0..).zip([9600, 19200, 38400, 57600, 115_200]) {
        bench.set_rate(code, baud);
        let late = [(LEVEL1, 1), (100, 125)].map(|(address, count)| bench.lateness(address, count));
        println!("{baud} baud: {:?} us for 1 and 125 registers", late.map(|l| l / MICROSECOND));
        assert!(late.iter().all(|&late| late < MILLISECOND));
    }
}

#[test]
fn a_request_that_comes_during_an_erase_is_answered() {
    let Some(mut bench) = Bench::new() else { return };
    bench.set_rate(4, 115_200);
    bench.save_until_erase();
    bench.send(1, 6, LEVEL1, 77);
    assert!(bench.erasing());
    assert_eq!(bench.reply(), [1, 6, 0, 5, 0, 77]);
}

#[test]
fn the_image_starts_with_saved_settings_after_a_power_cut_in_an_erase() {
    let Some(mut bench) = Bench::new() else { return };
    bench.write(14, 1234);
    bench.write(SAVE, 1);
    bench.save_until_erase();
    bench.board.set_power(false);
    bench.board.set_power(true);
    bench.board.wait(200 * MILLISECOND);
    assert_eq!(bench.read(3, 14), 1234);
    assert_eq!(bench.board.take_notices(), []);
}

#[test]
fn a_request_with_the_wrong_parity_or_speed_gets_no_reply() {
    let Some(mut bench) = Bench::new() else { return };
    for format in [Format::new(9600, 8, Parity::Even, 1), Format::new(19200, 8, Parity::None, 2)] {
        bench.format = format;
        bench.send(1, 3, LEVEL1, 1);
        assert_eq!(bench.board.edges("de", 100), []);
    }
}

#[test]
fn the_button_and_an_idle_minute_leave_the_image_running() {
    let Some(mut bench) = Bench::new() else { return };
    bench.write(LEVEL1, 77);
    for held in [true, false] {
        bench.board.set_button(held);
        bench.board.wait(30 * SECOND);
        assert_eq!(bench.read(4, 9019), u16::from(held));
    }
    assert_eq!((bench.read(3, LEVEL1), bench.board.take_notices()), (77, vec![]));
}
