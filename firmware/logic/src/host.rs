//! The contract between a device and whatever runs it.
//!
//! The host calls [`Firmware::boot`] once, [`Firmware::receive`] for each character, and
//! [`Firmware::poll`] after booting, after receiving, after any input has changed and whenever the
//! deadline from the last poll has passed. Polling early is harmless; polling late only delays
//! outputs, because devices catch up from the time they are given.

/// Microseconds since the device started.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Instant(pub u64);

/// The parity bit of a character.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Parity {
    /// No parity bit.
    None,
    /// An even number of ones.
    Even,
    /// An odd number of ones.
    Odd,
}

/// Settings of the serial port.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Port {
    /// Bits per second.
    pub baud: u32,
    /// 7 or 8.
    pub data_bits: u8,
    /// The parity bit.
    pub parity: Parity,
    /// 1 or 2.
    pub stop_bits: u8,
}

/// What the receiver made of one character.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Character {
    /// A good character.
    Byte(u8),
    /// A parity, framing or overrun error.
    Damaged,
}

/// A value that a real product takes from a sensor, a panel or a switch, and that a rig sets here.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Input {
    /// The name that specs and rig files use.
    pub name: &'static str,
    /// The value until a rig sets one.
    pub default: i32,
}

/// Number of PWM outputs, `out1` to `out4`.
pub const PWM_OUTPUTS: usize = 4;
/// The duty of an output that is always on.
pub const FULL_DUTY: u16 = 1023;
/// Number of on/off outputs, `relay1` to `relay10`.
pub const RELAYS: usize = 10;
/// The most inputs that a device may declare.
pub const MAX_INPUTS: usize = 160;
/// Bytes in a flash page, the unit of erasing.
pub const PAGE_SIZE: usize = 2048;
/// Flash pages set aside for settings.
pub const PAGES: usize = 8;

/// The flash controller refused an operation, or a word is unreadable after a power cut.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct FlashError;

/// The settings area: [`PAGES`] pages, addressed from 0, that read 0xFF when erased.
///
/// Calls block, as the chip does: about 22 ms for an erase and 85 us for a double word. A power
/// cut can leave the page or the word in progress with any content.
pub trait Flash {
    /// Fills `into` from `offset` on.
    fn read(&mut self, offset: usize, into: &mut [u8]) -> Result<(), FlashError>;
    /// Erases one page.
    fn erase(&mut self, page: usize) -> Result<(), FlashError>;
    /// Programs an erased double word. `offset` is a multiple of 8.
    fn program(&mut self, offset: usize, word: [u8; 8]) -> Result<(), FlashError>;
}

/// The hardware around a device. All outputs are off at boot.
pub trait Board: Flash {
    /// Sets up the serial port, once the frame in transmission has left.
    fn set_port(&mut self, port: Port);
    /// Starts sending `frame`, at most 513 characters, as one stream with the driver enabled.
    /// The device does not hear its own characters.
    fn transmit(&mut self, frame: &[u8]);
    /// Sets the frequency of all PWM outputs, 1 to 4000 Hz, from the next period on.
    fn set_pwm_frequency(&mut self, hertz: u16);
    /// Sets one PWM output to `duty` parts of [`FULL_DUTY`], from the next period on.
    fn set_pwm_duty(&mut self, output: usize, duty: u16);
    /// Sets the on/off outputs; bit 0 is `relay1`.
    fn set_relays(&mut self, closed: u16);
    /// Whether the button is held down.
    fn button(&self) -> bool;
    /// The value of entry `index` of [`Firmware::INPUTS`].
    fn input(&self, index: usize) -> i32;
    /// The chip's unique id.
    fn unique_id(&self) -> [u8; 12];
    /// Restarts the device, once the frame in transmission has left. The call returns.
    fn restart(&mut self);
}

/// A reference device.
pub trait Firmware: Sized {
    /// The name of the device on the command line, and of its board image.
    const NAME: &'static str;
    /// The values that a rig can set. They outlive a restart and a power cut, as a switch does.
    const INPUTS: &'static [Input];

    /// Starts the device at time zero. It sets up the port before it returns.
    fn boot(board: &mut impl Board) -> Self;
    /// Takes one character. `at` is the middle of its first stop bit, where a UART delivers it.
    fn receive(&mut self, at: Instant, character: Character);
    /// Does all that is due at `now`, and says when it next has something to do.
    ///
    /// Every character delivered before `now` has been passed to [`Firmware::receive`].
    fn poll(&mut self, now: Instant, board: &mut impl Board) -> Option<Instant>;
}

/// Something that works with any device; the way to pick one by name without a heap.
pub trait Visitor {
    /// Called with one device type.
    fn visit<F: Firmware + Send + 'static>(&mut self);
}
