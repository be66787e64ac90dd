//! Lists the YAML files of every folder here for `lib.rs` to embed.

use std::{env, fs, io, path::PathBuf};

fn main() -> io::Result<()> {
    println!("cargo::rerun-if-changed=.");
    let root = env::current_dir()?;
    let mut entries = Vec::new();
    for folder in fs::read_dir(&root)? {
        let folder = folder?;
        if !folder.path().is_dir() {
            continue;
        }
        for file in fs::read_dir(folder.path())? {
            let file = file?;
            if file.path().extension().is_some_and(|ending| ending == "yaml") {
                let name = format!(
                    "specs/{}/{}",
                    folder.file_name().display(),
                    file.file_name().display()
                );
                entries.push(format!("({name:?}, include_str!({:?})),", file.path()));
            }
        }
    }
    entries.sort();
    let out = PathBuf::from(env::var_os("OUT_DIR").ok_or(io::ErrorKind::NotFound)?);
    fs::write(out.join("files.rs"), format!("&[{}]", entries.concat()))
}
