//! The image of `razumdom-128`.

#![no_std]
#![no_main]

modrig_board::image!(modrig_firmware::razumdom::Razumdom128);
