//! The image of `ecto-boiler-v1`.

#![no_std]
#![no_main]

modrig_board::image!(modrig_firmware::ecto::BoilerV1);
