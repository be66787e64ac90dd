//! The image of `ecto-navien`.

#![no_std]
#![no_main]

modrig_board::image!(modrig_firmware::ecto::Navien);
