//! The image of `ecto-humidity`.

#![no_std]
#![no_main]

modrig_board::image!(modrig_firmware::ecto::Humidity);
