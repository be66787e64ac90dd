//! Other programs: run without a shell, never for longer than allowed, and never left behind.

use modrig_record::printable;
use modrig_rig::RigError;
use modrig_yaml::show_duration;
use rustix::process::{Pid, Signal, WaitId, WaitIdOptions, kill_process_group, waitid};
use std::os::unix::{fs::FileExt, process::CommandExt};
use std::path::PathBuf;
use std::process::{Child, ExitStatus, Stdio};
use std::{fmt, fs::File, io, sync::mpsc, thread, time::Duration};

const LOG_BYTES: usize = 64 << 10;
const COMPLAINT_LINES: usize = 5;
const COMPLAINT_CHARACTERS: usize = 1000;

/// A program with its arguments.
#[derive(Clone, Debug)]
pub struct Command {
    pub program: PathBuf,
    pub arguments: Vec<String>,
    pub folder: PathBuf,
    pub timeout: Duration,
}

impl Command {
    /// The command with `key` replaced by `value` inside each argument.
    pub fn with(&self, key: &str, value: &str) -> Self {
        let arguments = self.arguments.iter().map(|word| word.replace(key, value)).collect();
        Self { arguments, ..self.clone() }
    }

    /// Runs the command to its end, which must be a success.
    pub fn run(&self) -> Result<(), RigError> {
        let broken = |error| {
            RigError::fatal(format!("cannot run `{self}`: {error}"))
                .advise("the first item of a command is the program, and no shell reads it")
        };
        let mut command = std::process::Command::new(&self.program);
        command.args(&self.arguments).current_dir(&self.folder);
        command.stdin(Stdio::null()).stdout(Stdio::null());
        let mut process = Process::spawn(&mut command).map_err(broken)?;
        match process.wait(self.timeout).map_err(broken)? {
            Some(status) if status.success() => Ok(()),
            Some(status) => {
                Err(RigError::fatal(format!("`{self}` failed ({status}){}", process.complaint())))
            }
            None => Err(RigError::fatal(format!(
                "`{self}` did not finish within {}{}",
                show_duration(self.timeout),
                process.complaint()
            ))
            .advise("if it needs longer, raise `command_timeout` in the rig file")),
        }
    }
}

impl fmt::Display for Command {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        self.program.display().fmt(f)?;
        self.arguments.iter().try_for_each(|argument| write!(f, " {argument}"))
    }
}

/// A running program. If it has not ended when this is dropped, it is killed with its children.
pub struct Process {
    child: Child,
    /// A file and not a pipe, which a child left in the background would keep open.
    stderr: File,
    ended: mpsc::Receiver<()>,
}

impl Process {
    pub fn spawn(command: &mut std::process::Command) -> io::Result<Self> {
        let stderr = tempfile::tempfile()?;
        // In a group of its own, Ctrl-C does not cut it short while modrig restores the bench.
        let child = command.stderr(stderr.try_clone()?).process_group(0).spawn()?;
        let (pid, (sender, ended)) = (Pid::from_child(&child), mpsc::channel());
        thread::spawn(move || {
            // Not reaping it here keeps its id from being reused before we might signal it.
            let options = WaitIdOptions::EXITED | WaitIdOptions::NOWAIT;
            let _ = rustix::io::retry_on_intr(|| waitid(WaitId::Pid(pid), options));
            drop(sender);
        });
        Ok(Self { child, stderr, ended })
    }

    /// How the program ended, or `None` if it still runs after `timeout`.
    pub fn wait(&mut self, timeout: Duration) -> io::Result<Option<ExitStatus>> {
        let _ = self.ended.recv_timeout(timeout);
        self.child.try_wait()
    }

    /// The end of its standard error.
    pub fn log(&self) -> String {
        let length = self.stderr.metadata().map_or(0, |metadata| metadata.len());
        let mut bytes = vec![0; LOG_BYTES];
        let count = self.stderr.read_at(&mut bytes, length.saturating_sub(LOG_BYTES as u64));
        String::from_utf8_lossy(&bytes[..count.unwrap_or(0)]).into()
    }

    /// The last lines of its standard error, after a colon; empty if it wrote nothing.
    pub fn complaint(&self) -> String {
        let log = self.log();
        let lines: Vec<_> = log.lines().map(str::trim).filter(|line| !line.is_empty()).collect();
        let last = lines[lines.len().saturating_sub(COMPLAINT_LINES)..].join("; ");
        let last: String = last.chars().take(COMPLAINT_CHARACTERS).collect();
        if last.is_empty() { last } else { format!(": {}", printable(&last)) }
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        if let Ok(None) = self.child.try_wait() {
            let _ = kill_process_group(Pid::from_child(&self.child), Signal::KILL);
            let _ = self.child.wait();
        }
    }
}
