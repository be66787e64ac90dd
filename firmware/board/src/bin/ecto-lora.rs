//! The image of `ecto-lora`.

#![no_std]
#![no_main]

modrig_board::image!(modrig_firmware::ecto::Lora);
