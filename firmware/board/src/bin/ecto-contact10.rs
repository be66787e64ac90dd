//! The image of `ecto-contact10`.

#![no_std]
#![no_main]

modrig_board::image!(modrig_firmware::ecto::Contact10);
