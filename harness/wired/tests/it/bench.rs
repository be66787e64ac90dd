//! A folder with a pseudo-terminal in it, whose other end plays the device.

use modrig_modbus::{Baud, Line, Mode};
use modrig_rig::{Burst, Rig, RigError};
use modrig_wired::{Options, RigFile, WiredRig};
use rustix::pty::{OpenptFlags, openpt, ptsname, unlockpt};
use std::fs::{self, File};
use std::io::Read;
use std::{path::PathBuf, time::Duration};
use tempfile::TempDir;

/// Only a test that fails waits this long.
pub const LONG: Duration = Duration::from_secs(60);

pub struct Bench {
    pub folder: TempDir,
    pub device: File,
}

impl Bench {
    pub fn new() -> Self {
        let master =
            openpt(OpenptFlags::RDWR | OpenptFlags::NOCTTY | OpenptFlags::CLOEXEC).unwrap();
        unlockpt(&master).unwrap();
        let slave = ptsname(&master, []).unwrap().into_string().unwrap();
        let bench = Self { folder: TempDir::new().unwrap(), device: master.into() };
        std::os::unix::fs::symlink(slave, bench.path("port")).unwrap();
        bench
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    pub fn try_open(&self, more: &str) -> Result<WiredRig, RigError> {
        self.try_open_at("port", more)
    }

    pub fn try_open_at(&self, port: &str, more: &str) -> Result<WiredRig, RigError> {
        fs::write(self.path("rig.yaml"), format!("modrig: 1\nport: {port}\n{more}")).unwrap();
        let mut rig =
            WiredRig::open(&RigFile::load(&self.path("rig.yaml")).unwrap(), waiting(LONG))?;
        rig.set_line(line(115_200, "8N1"))?;
        Ok(rig)
    }

    pub fn open(&self, more: &str) -> WiredRig {
        self.try_open(more).unwrap()
    }

    pub fn refusal(&self, more: &str) -> RigError {
        self.try_open(more).err().expect("the rig opened")
    }

    /// The next characters that reach the device.
    pub fn hear(&self, count: usize) -> Vec<u8> {
        let mut bytes = vec![0; count];
        (&self.device).read_exact(&mut bytes).unwrap();
        bytes
    }

    pub fn baud(&self) -> u32 {
        rustix::termios::tcgetattr(&self.device).unwrap().output_speed()
    }
}

pub fn waiting(lock_timeout: Duration) -> Options {
    Options { lock_timeout, ..Options::default() }
}

pub fn line(baud: u32, format: &str) -> Line {
    Line { mode: Mode::Rtu, baud: Baud(baud), format: format.parse().unwrap() }
}

pub fn every_byte() -> Vec<u8> {
    (0..=255).chain([0xFF, 0xFF, 0x00, 0x0D, 0x00, 0x0D, 0x0A]).collect()
}

pub fn send(rig: &mut WiredRig, bytes: &[u8]) -> Result<Duration, RigError> {
    rig.send(&[Burst { pause: Duration::ZERO, bytes }])
}

pub fn receive(rig: &mut WiredRig, count: usize) -> Vec<u8> {
    let mut bytes = Vec::new();
    while bytes.len() < count {
        bytes.extend(rig.receive(rig.now() + LONG).unwrap().expect("silence").bytes);
    }
    bytes
}

/// Waits for something that gives no sign of its own.
pub fn eventually(what: &str, mut holds: impl FnMut() -> bool) {
    let start = std::time::Instant::now();
    while !holds() {
        assert!(start.elapsed() < LONG, "never true: {what}");
        std::thread::sleep(Duration::from_millis(20));
    }
}

#[track_caller]
pub fn assert_names(error: &RigError, cause: &str) {
    assert!(error.cause.contains(cause), "{error:?} does not say {cause:?}");
}
