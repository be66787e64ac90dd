//! The image of `ddl04r`.

#![no_std]
#![no_main]

modrig_board::image!(modrig_firmware::razumdom::Ddl04r);
