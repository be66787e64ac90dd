//! The image of `ecto-temperature`.

#![no_std]
#![no_main]

modrig_board::image!(modrig_firmware::ecto::Temperature);
