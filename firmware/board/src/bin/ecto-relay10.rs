//! The image of `ecto-relay10`.

#![no_std]
#![no_main]

modrig_board::image!(modrig_firmware::ecto::Relay10);
