//! The image of `ecto-relay2`.

#![no_std]
#![no_main]

modrig_board::image!(modrig_firmware::ecto::Relay2);
