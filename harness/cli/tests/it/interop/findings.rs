//! The pinned faults of a server, and their replay with none of modrig's code.

use crate::support::{repository, wait_for};
use modrig_record::Outcome;
use std::fs::{self, File};
use std::io::{Read, Write};
use std::path::Path;
use std::sync::mpsc::{self, Receiver};
use std::{thread, time::Duration};

/// The response timeout of the spec, and some more.
const PAUSE: Duration = Duration::from_millis(200);

/// A line of a table in fixtures/interop.
pub struct Finding {
    pub outcome: Outcome,
    pub test: String,
    /// Frames, and longer pauses such as `1500 ms`.
    steps: Vec<String>,
    /// How the reply to the last frame starts; empty if there is none.
    reply: Vec<u8>,
}

/// Hex bytes, or the text of an ASCII frame. `00*256` stands for 256 of them.
fn characters(text: &str) -> Vec<u8> {
    let words = text.split(' ').flat_map(|word| {
        let (word, count) = word.split_once('*').unwrap_or((word, "1"));
        std::iter::repeat_n(word, count.parse().unwrap())
    });
    match text {
        "nothing" => Vec::new(),
        _ if text.starts_with(':') => words.flat_map(str::bytes).collect(),
        _ => words.map(|word| u8::from_str_radix(word, 16).unwrap()).collect(),
    }
}

fn frame(text: &str) -> Vec<u8> {
    [characters(text), if text.starts_with(':') { b"\r\n".into() } else { Vec::new() }].concat()
}

pub fn pinned(table: &str) -> Vec<Finding> {
    let finding = |line: &str| {
        let [outcome, test, frames, reply] = line.split(" | ").collect::<Vec<_>>()[..] else {
            panic!("`{line}` does not have four columns");
        };
        Finding {
            outcome: serde_json::from_value(outcome.into()).unwrap(),
            test: test.into(),
            steps: frames.split(", ").map(String::from).collect(),
            reply: characters(reply),
        }
    };
    let text = fs::read_to_string(repository("fixtures/interop").join(table)).unwrap();
    text.lines().filter(|line| !line.starts_with('#')).map(finding).collect()
}

/// The master's end of the cable.
pub struct Terminal {
    port: File,
    incoming: Receiver<u8>,
    /// A good request.
    probe: Vec<u8>,
}

impl Terminal {
    pub fn open(path: &Path, is_ascii: bool) -> Self {
        let port = File::options().read(true).write(true).open(path).unwrap();
        let (sender, incoming) = mpsc::channel();
        let reader = std::io::BufReader::new(port.try_clone().unwrap());
        thread::spawn(move || {
            reader.bytes().map_while(Result::ok).try_for_each(|b| sender.send(b))
        });
        let probe = frame(if is_ascii { ":010400000001FA" } else { "01 04 00 00 00 01 31 CA" });
        Self { port, incoming, probe }
    }

    fn exchange(&mut self, frame: &[u8]) -> Vec<u8> {
        self.port.write_all(frame).unwrap();
        let first = self.incoming.recv_timeout(PAUSE).ok();
        std::iter::successors(first, |_| self.incoming.recv_timeout(PAUSE / 8).ok()).collect()
    }

    /// Whether a server that has just answered a good request shows the fault.
    pub fn shows(&mut self, finding: &Finding) -> bool {
        wait_for("the server to be back in step", || {
            let answers = !self.exchange(&self.probe.clone()).is_empty();
            if !answers {
                self.exchange(&[0xFF; 256]);
            }
            answers
        });
        let mut reply = Vec::new();
        for step in &finding.steps {
            match step.strip_suffix(" ms") {
                Some(time) => thread::sleep(Duration::from_millis(time.parse().unwrap())),
                None => reply = self.exchange(&frame(step)),
            }
        }
        reply.starts_with(&finding.reply) && reply.is_empty() == finding.reply.is_empty()
    }
}
