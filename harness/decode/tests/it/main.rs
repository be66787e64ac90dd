//! The command as a user meets it: arguments and a file go in, text or an error comes out.

mod field;
mod formats;
mod output;
mod refusals;

use clap::Parser;
use serde_json::Value;
use std::{
    io::{Cursor, Write},
    path::{Path, PathBuf},
};
use tempfile::NamedTempFile;
use zip::{ZipWriter, write::SimpleFileOptions};

#[derive(Parser)]
struct Command {
    #[command(flatten)]
    args: modrig_decode::Args,
}

fn decode(file: impl AsRef<Path>, flags: &str) -> Result<String, String> {
    let words = ["decode", file.as_ref().to_str().unwrap()].into_iter();
    let command = Command::try_parse_from(words.chain(flags.split_whitespace())).unwrap();
    let mut out = Vec::new();
    match modrig_decode::run(&command.args, &mut out) {
        Ok(()) => Ok(String::from_utf8(out).unwrap()),
        Err(error) => {
            assert!(out.is_empty(), "half a result came before: {error}");
            Err(error.to_string())
        }
    }
}

fn json(file: impl AsRef<Path>, flags: &str) -> Value {
    serde_json::from_str(&decode(file, &format!("{flags} --json")).unwrap()).unwrap()
}

/// One field of each entry in a list.
fn column(list: &Value, field: &str) -> Vec<Value> {
    list.as_array().unwrap().iter().map(|entry| entry[field].clone()).collect()
}

fn fixture(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../../fixtures/captures").join(name)
}

fn file(content: impl AsRef<[u8]>) -> NamedTempFile {
    let mut file = NamedTempFile::new().unwrap();
    file.write_all(content.as_ref()).unwrap();
    file
}

fn zip(entries: &[(&str, &[u8])]) -> Vec<u8> {
    let mut zip = ZipWriter::new(Cursor::new(Vec::new()));
    for (name, content) in entries {
        zip.start_file(*name, SimpleFileOptions::default()).unwrap();
        zip.write_all(content).unwrap();
    }
    zip.finish().unwrap().into_inner()
}

/// A sigrok session at 1.5 kHz with two bytes to a sample, and only its tenth probe named.
fn session(chunks: &[(&str, &[u8])]) -> Vec<u8> {
    let metadata = b"[device 1]\ncapturefile=logic-1\ntotal probes=16\nsamplerate=1.5 kHz\n\
        probe10=pin\nunitsize=2\n";
    zip(&[&[("version", &b"2"[..]), ("metadata", metadata)], chunks].concat())
}
