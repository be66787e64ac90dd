//! The YAML files beside this one, embedded so that an installed modrig has them.

/// Each file as its path from the repository's root, with `/` between folders, and its text.
pub const FILES: &[(&str, &str)] = include!(concat!(env!("OUT_DIR"), "/files.rs"));
