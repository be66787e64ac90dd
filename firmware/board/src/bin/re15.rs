//! The image of `re15`.

#![no_std]
#![no_main]

modrig_board::image!(modrig_firmware::re15::Re15);
