//! Other people's programs, which ci/test installs.

use crate::support::{Background, Folder, Ran, repository, wait_for};
use std::fs::File;
use std::path::PathBuf;
use std::process::Command;

/// A program of the Python environment that ci/test makes from ci/requirements.txt.
pub fn from_venv(name: &str) -> PathBuf {
    let path = repository("target/venv/bin").join(name);
    assert!(path.exists(), "{} is missing; run ci/test", path.display());
    path
}

pub fn finish(command: &mut Command) -> Ran {
    let output = command.output();
    output.unwrap_or_else(|error| panic!("cannot start {command:?}: {error}; run ci/test")).into()
}

/// Starts a server with its output in the file `log`, and waits for it to print `sign`.
pub fn start(folder: &Folder, command: &mut Command, log: &str, sign: &str) -> Background {
    let file = File::create(folder.path(log)).unwrap();
    command.current_dir(folder.path(".")).stdout(file.try_clone().unwrap()).stderr(file);
    let mut server = Background::spawn(command);
    wait_for(&format!("{command:?}"), || {
        let ended = server.0.try_wait().unwrap();
        assert!(ended.is_none(), "{command:?} ended; run ci/test\n{}", folder.read(log));
        folder.read(log).contains(sign)
    });
    server
}

/// Two pseudo-terminals, linked in the folder as `near` and `far`, and joined by socat.
pub fn cable(folder: &Folder) -> Background {
    let ends = ["near", "far"].map(|link| format!("pty,raw,echo=0,link={link}"));
    let mut socat = Command::new("socat");
    start(folder, socat.args(["-d", "-d"]).args(ends), "socat.log", "starting data transfer")
}

/// Sends SIGTERM, as a CI server does to cancel a job.
pub fn terminate(process: impl ToString) {
    finish(Command::new("sh").args(["-c", "kill $0", &process.to_string()]));
}
