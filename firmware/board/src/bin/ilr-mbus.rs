//! The image of `ilr-mbus`.

#![no_std]
#![no_main]

modrig_board::image!(modrig_firmware::ilr::IlrMbus);
