//! The NUCLEO-G071RB as a host for the reference devices.
//!
//! A binary names its device with [`image!`], and that is all. The parts are public so that the
//! on-target tests can try each one alone. `docs/board.md` has the pins.
//!
//! All interrupts have the same priority. They move characters and wake the core; the device
//! itself runs in thread mode.

#![no_std]

pub mod button;
pub mod clock;
pub mod flash;
mod hardware;
pub mod inputs;
pub mod pwm;
pub mod relays;
mod run;
pub mod serial;

pub use hardware::Hardware;
pub use run::run;

/// The clock of the core, the timers and the USART.
const CORE_HERTZ: u32 = 48_000_000;

/// Makes the calling binary an image of one device.
#[macro_export]
macro_rules! image {
    ($device:ty) => {
        const INPUTS: &[modrig_firmware::host::Input] =
            <$device as modrig_firmware::Firmware>::INPUTS;

        #[unsafe(no_mangle)]
        static MODRIG_INPUT_NAMES: [u8; $crate::inputs::names_size(INPUTS)] =
            $crate::inputs::names(INPUTS);

        #[cortex_m_rt::entry]
        fn main() -> ! {
            // A static, so that the linker counts the device's state.
            static mut DEVICE: core::mem::MaybeUninit<$device> = core::mem::MaybeUninit::uninit();
            $crate::run(DEVICE)
        }

        // Through a fault, so that a debugger stops at a panic.
        #[panic_handler]
        fn panic(_: &core::panic::PanicInfo) -> ! {
            cortex_m::asm::udf()
        }

        // Restarting turns the outputs off, where hanging would leave them as they are.
        #[cortex_m_rt::exception(trampoline = false)]
        unsafe fn HardFault() -> ! {
            cortex_m::peripheral::SCB::sys_reset()
        }
    };
}
