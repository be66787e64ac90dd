//! Register addresses, and programs small enough to write as opcodes.

use modrig_emulator::{Board, MILLISECOND, Picos, Signal};

pub const FLASH: u32 = 0x0800_0000;
pub const RAM: u32 = 0x2000_0000;
pub const RCC_IOPENR: u32 = 0x4002_1034;
pub const RCC_APBENR1: u32 = 0x4002_103C;
pub const RCC_APBENR2: u32 = 0x4002_1040;
pub const GPIOA_MODER: u32 = 0x5000_0000;
pub const GPIOA_AFRL: u32 = 0x5000_0020;
pub const GPIOA_AFRH: u32 = 0x5000_0024;

pub const SPIN: u16 = 0xE7FE;
pub const WFI: u16 = 0xBF30;
const NOP: u16 = 0xBF00;
/// Where programs start, after the vectors.
pub const ENTRY: u32 = FLASH + 0xC0;

/// Opcodes that store each value at its address, then `rest`.
pub fn stores(pairs: &[(u32, u32)], rest: &[u16]) -> Vec<u16> {
    // ldr r0, address; ldr r1, value; str r1, [r0]; b over the two words
    let store = |&(address, value): &(u32, u32)| {
        let halves = [address, address >> 16, value, value >> 16].map(|half| half as u16);
        [0x4801, 0x4902, 0x6001, 0xE003].into_iter().chain(halves)
    };
    pairs.iter().flat_map(store).chain(rest.iter().copied()).collect()
}

/// Opcodes that load from `address` and spin.
pub fn load(address: u32) -> Vec<u16> {
    vec![0x4801, 0x6801, SPIN, NOP, address as u16, (address >> 16) as u16]
}

/// A board that runs `main`, and `handler` for every exception.
pub fn running(main: &[u16], handler: &[u16]) -> Board {
    const HANDLER: u32 = FLASH + 0x400;
    let vectors = [RAM + 0x9000, ENTRY | 1].into_iter().chain([HANDLER | 1; 46]);
    let vectors: Vec<u8> = vectors.flat_map(u32::to_le_bytes).collect();
    let bytes = |code: &[u16]| code.iter().flat_map(|half| half.to_le_bytes()).collect::<Vec<_>>();
    Board::programmed([(FLASH, &*vectors), (ENTRY, &bytes(main)), (HANDLER, &bytes(handler))])
        .unwrap()
}

pub fn signal(name: &str) -> Signal {
    name.parse().unwrap()
}

/// Short ways to drive a board.
pub trait Drive {
    fn set(&mut self, pairs: &[(u32, u32)]);
    fn get(&mut self, address: u32) -> u32;
    fn wait(&mut self, span: Picos);
    /// The times, from now, at which a signal changes in the next `millis`.
    fn edges(&mut self, name: &str, millis: u64) -> Vec<Picos>;
}

impl Drive for Board {
    fn set(&mut self, pairs: &[(u32, u32)]) {
        pairs.iter().for_each(|&(address, value)| self.poke(address, value).unwrap());
    }

    fn get(&mut self, address: u32) -> u32 {
        self.peek(address).unwrap()
    }

    fn wait(&mut self, span: Picos) {
        self.run_until(self.now() + span).unwrap();
    }

    fn edges(&mut self, name: &str, millis: u64) -> Vec<Picos> {
        let start = self.now();
        self.set_recording(true);
        self.wait(millis * MILLISECOND);
        let mut changes = self.take_recording();
        changes.dedup_by_key(|(_, levels)| levels.high(signal(name)));
        changes[1..].iter().map(|(at, _)| at - start).collect()
    }
}
