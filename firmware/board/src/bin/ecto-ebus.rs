//! The image of `ecto-ebus`.

#![no_std]
#![no_main]

modrig_board::image!(modrig_firmware::ecto::Ebus);
