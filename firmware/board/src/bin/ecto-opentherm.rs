//! The image of `ecto-opentherm`.

#![no_std]
#![no_main]

modrig_board::image!(modrig_firmware::ecto::OpenTherm);
