//! Mistakes on the command line.

use crate::support::Folder;

#[test]
fn an_unknown_name_is_refused() {
    Folder::new().modrig("run nonesuch").exits(2).says("neither a file nor a built-in device");
}
