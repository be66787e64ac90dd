//! A board and a master for the devices' unit tests.
//!
//! `Bench::<F>::new()` boots a device on blank flash. Its methods talk to it as a master would, in
//! virtual time, and its `board` shows the outputs.

use crate::host::{
    Board, Character, Firmware, Flash, FlashError, Instant, MAX_INPUTS, PAGE_SIZE, PAGES,
    PWM_OUTPUTS, Parity, Port,
};
use crate::modbus::Mode;

/// Microseconds.
pub const MS: u64 = 1000;
/// Microseconds.
pub const SECOND: u64 = 1000 * MS;

/// Records what a device does to its hardware.
pub struct TestBoard {
    pub flash: Vec<u8>,
    pub erases: usize,
    pub port: Option<Port>,
    pub sent: Vec<Vec<u8>>,
    pub pwm_frequency: u16,
    pub pwm_duty: [u16; PWM_OUTPUTS],
    pub relays: u16,
    pub button: bool,
    pub inputs: [i32; MAX_INPUTS],
    pub restart_asked: bool,
}

impl Default for TestBoard {
    fn default() -> Self {
        Self {
            flash: vec![0xFF; PAGES * PAGE_SIZE],
            erases: 0,
            port: None,
            sent: Vec::new(),
            pwm_frequency: 0,
            pwm_duty: [0; PWM_OUTPUTS],
            relays: 0,
            button: false,
            inputs: [0; MAX_INPUTS],
            restart_asked: false,
        }
    }
}

impl Flash for TestBoard {
    fn read(&mut self, offset: usize, into: &mut [u8]) -> Result<(), FlashError> {
        into.copy_from_slice(&self.flash[offset..][..into.len()]);
        Ok(())
    }

    fn erase(&mut self, page: usize) -> Result<(), FlashError> {
        self.flash[page * PAGE_SIZE..][..PAGE_SIZE].fill(0xFF);
        self.erases += 1;
        Ok(())
    }

    fn program(&mut self, offset: usize, word: [u8; 8]) -> Result<(), FlashError> {
        assert_eq!(offset % 8, 0, "unaligned flash write");
        let cells = &mut self.flash[offset..][..8];
        assert_eq!(cells, [0xFF; 8], "flash word at {offset} programmed twice");
        cells.copy_from_slice(&word);
        Ok(())
    }
}

impl Board for TestBoard {
    fn set_port(&mut self, port: Port) {
        self.port = Some(port);
    }

    fn transmit(&mut self, frame: &[u8]) {
        self.sent.push(frame.to_vec());
    }

    fn set_pwm_frequency(&mut self, hertz: u16) {
        self.pwm_frequency = hertz;
    }

    fn set_pwm_duty(&mut self, output: usize, duty: u16) {
        self.pwm_duty[output] = duty;
    }

    fn set_relays(&mut self, closed: u16) {
        self.relays = closed;
    }

    fn button(&self) -> bool {
        self.button
    }

    fn input(&self, index: usize) -> i32 {
        self.inputs[index]
    }

    fn unique_id(&self) -> [u8; 12] {
        *b"test board 1"
    }

    fn restart(&mut self) {
        self.restart_asked = true;
    }
}

/// A device on a [`TestBoard`], with a clock and a master.
pub struct Bench<F> {
    pub device: F,
    pub board: TestBoard,
    /// Microseconds since the last boot.
    pub now: u64,
    /// The address that `read` and `write` use; 1 at first.
    pub unit: u8,
    /// The master's framing; RTU at first.
    pub mode: Mode,
    /// What the last poll returned.
    pub deadline: Option<Instant>,
}

impl<F: Firmware> Bench<F> {
    pub fn new() -> Self {
        let mut board = TestBoard::default();
        for (value, input) in board.inputs.iter_mut().zip(F::INPUTS) {
            *value = input.default;
        }
        let device = F::boot(&mut board);
        let mut bench = Self { device, board, now: 0, unit: 1, mode: Mode::Rtu, deadline: None };
        bench.poll();
        bench
    }

    /// Cuts the power and restores it.
    pub fn power_cycle(&mut self) {
        self.board.relays = 0;
        self.board.pwm_duty = [0; PWM_OUTPUTS];
        self.board.restart_asked = false;
        self.now = 0;
        self.device = F::boot(&mut self.board);
        self.poll();
    }

    /// Polls the device now, and restarts it if it asks.
    pub fn poll(&mut self) {
        self.deadline = self.device.poll(Instant(self.now), &mut self.board);
        assert!(self.deadline.is_none_or(|at| at.0 > self.now), "the device would spin");
        if self.board.restart_asked {
            self.power_cycle();
        }
    }

    /// Lets `micros` pass, polling at every deadline.
    pub fn wait(&mut self, mut micros: u64) {
        while let Some(step) = self.deadline.map(|at| at.0 - self.now).filter(|&s| s <= micros) {
            self.now += step;
            micros -= step;
            self.poll();
        }
        self.now += micros;
    }

    pub fn set_input(&mut self, name: &str, value: i32) {
        let index = F::INPUTS.iter().position(|input| input.name == name);
        self.board.inputs[index.unwrap_or_else(|| panic!("no input {name}"))] = value;
        self.poll();
    }

    pub fn set_button(&mut self, down: bool) {
        self.board.button = down;
        self.poll();
    }

    /// Delivers characters back to back at the device's own line settings.
    pub fn send(&mut self, characters: impl IntoIterator<Item = Character>) {
        for character in characters {
            self.wait(character_time(self.board.port.expect("the port is set at boot")));
            self.device.receive(Instant(self.now), character);
            self.poll();
        }
    }

    /// Sends bytes as they are, and returns the frame that comes back within 50 ms.
    pub fn exchange_raw(&mut self, frame: &[u8]) -> Option<Vec<u8>> {
        self.send(frame.iter().copied().map(Character::Byte));
        for _ in 0..50 {
            self.wait(MS);
            if !self.board.sent.is_empty() {
                break;
            }
        }
        assert!(self.board.sent.len() <= 1, "more than one reply");
        self.board.sent.pop()
    }

    /// Sends an address and a PDU, and returns the reply's, with its framing checked and removed.
    pub fn exchange(&mut self, message: &[u8]) -> Option<Vec<u8>> {
        let reply = self.exchange_raw(&frame(self.mode, message))?;
        let message = match self.mode {
            Mode::Rtu => reply[..reply.len() - 2].to_vec(),
            Mode::Ascii => hex(str::from_utf8(&reply[1..reply.len() - 4]).unwrap()),
        };
        assert_eq!(reply, frame(self.mode, &message), "badly framed reply");
        Some(message)
    }

    /// Checks an exchange given in hexadecimal without checksums; an empty `reply` is silence.
    #[track_caller]
    pub fn expect(&mut self, request: &str, reply: &str) {
        let actual = self.exchange(&hex(request)).unwrap_or_default();
        assert!(actual == hex(reply), "{request}: expected {reply}, got {actual:02X?}");
    }

    /// The reply's bytes after its function code, or the exception code.
    #[track_caller]
    fn call(&mut self, function: u8, words: [u16; 2], rest: &[u8]) -> Result<Vec<u8>, u8> {
        let head = words.map(u16::to_be_bytes);
        let request = [&[self.unit, function], head.as_flattened(), rest].concat();
        let reply = self.exchange(&request).expect("no reply");
        assert_eq!((reply[0], reply[1] & 0x7F), (self.unit, function));
        if reply[1] == function { Ok(reply[2..].to_vec()) } else { Err(reply[2]) }
    }

    /// Reads with function 1 to 4; a bit comes back as 0 or 1.
    #[track_caller]
    pub fn read(&mut self, function: u8, start: u16, count: u16) -> Result<Vec<u16>, u8> {
        let data = self.call(function, [start, count], &[])?;
        assert_eq!(usize::from(data[0]), data.len() - 1, "wrong byte count");
        let item = |index: usize| match function {
            1 | 2 => u16::from(data[1 + index / 8] >> (index % 8) & 1),
            _ => u16::from_be_bytes([data[1 + 2 * index], data[2 + 2 * index]]),
        };
        Ok((0..count.into()).map(item).collect())
    }

    /// One holding register, which must be readable.
    #[track_caller]
    pub fn holding(&mut self, address: u16) -> u16 {
        self.read(3, address, 1).expect("read refused")[0]
    }

    /// Function 5.
    #[track_caller]
    pub fn write_coil(&mut self, address: u16, on: bool) -> Result<(), u8> {
        self.call(5, [address, if on { 0xFF00 } else { 0 }], &[]).map(drop)
    }

    /// Function 6.
    #[track_caller]
    pub fn write(&mut self, address: u16, value: u16) -> Result<(), u8> {
        self.call(6, [address, value], &[]).map(drop)
    }

    /// Function 16.
    #[track_caller]
    pub fn write_block(&mut self, start: u16, values: &[u16]) -> Result<(), u8> {
        let mut rest = vec![2 * values.len() as u8];
        rest.extend(values.iter().flat_map(|value| value.to_be_bytes()));
        self.call(16, [start, values.len() as u16], &rest).map(drop)
    }
}

/// Microseconds that one character takes.
pub fn character_time(port: Port) -> u64 {
    let bits = 1 + port.data_bits + u8::from(port.parity != Parity::None) + port.stop_bits;
    u64::from(bits) * SECOND / u64::from(port.baud)
}

/// Bytes from hexadecimal digits; spaces are ignored.
pub fn hex(text: &str) -> Vec<u8> {
    let digits = text.replace(' ', "");
    let byte = |at| u8::from_str_radix(&digits[at..at + 2], 16).unwrap();
    (0..digits.len()).step_by(2).map(byte).collect()
}

/// Frames a message, without any of the code under test.
pub fn frame(mode: Mode, message: &[u8]) -> Vec<u8> {
    match mode {
        Mode::Rtu => {
            let shift = |crc: u16, _| if crc & 1 == 1 { crc >> 1 ^ 0xA001 } else { crc >> 1 };
            let add = |crc, &byte: &u8| (0..8).fold(crc ^ u16::from(byte), shift);
            [message, &message.iter().fold(0xFFFF, add).to_le_bytes()].concat()
        }
        Mode::Ascii => {
            let sum = message.iter().fold(0u8, |sum, &byte| sum.wrapping_add(byte));
            let digits: String = message.iter().map(|byte| format!("{byte:02X}")).collect();
            format!(":{digits}{:02X}\r\n", sum.wrapping_neg()).into_bytes()
        }
    }
}
