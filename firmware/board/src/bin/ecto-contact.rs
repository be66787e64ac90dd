//! The image of `ecto-contact`.

#![no_std]
#![no_main]

modrig_board::image!(modrig_firmware::ecto::Contact);
