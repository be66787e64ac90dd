//! A pseudo-terminal with the minimal device behind it, and a say in what gets across.
//!
//! The device lives in virtual time and requests are told apart by their CRCs, so a busy host can
//! delay a reply but not change it.

use crate::device_faults::{plan, victim};
use crate::support::{EXAMPLE, Folder};
use modrig_modbus::{Mode, frame};
use modrig_rig::{Burst, Rig};
use modrig_spec::Overrides;
use rustix::event::{PollFd, PollFlags, Timespec, poll};
use rustix::fs::OFlags;
use rustix::pty::{self, OpenptFlags};
use std::fs::File;
use std::io::{Read, Write};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex};
use std::{os::unix::fs::symlink, thread, time::Duration};

/// A folder with the minimal spec as `spec.yaml`, with this response timeout and more at its end.
pub fn with_spec(timeout: &str, more: &str) -> Folder {
    let folder = Folder::new();
    let timing = format!("response_timeout: {timeout}\n  turnaround: 50ms\n  boot_time: 50ms");
    folder.write("spec.yaml", EXAMPLE.replace("response_timeout: 200ms", &timing) + more);
    folder
}

/// Sends a message on a simulated rig, and gives the characters that come back.
pub fn exchange(rig: &mut dyn Rig, message: &[u8]) -> Vec<u8> {
    let bytes = frame::encode(Mode::Rtu, message);
    let end = rig.send(&[Burst { pause: Duration::from_millis(50), bytes: &bytes }]).unwrap();
    let deadline = end + Duration::from_millis(400);
    std::iter::from_fn(|| rig.receive(deadline).unwrap()).flat_map(|chunk| chunk.bytes).collect()
}

/// One request and the device's reply to it, both as on the wire.
pub struct Traffic<'a> {
    pub request: &'a [u8],
    pub reply: &'a [u8],
    port: &'a mut Option<File>,
}

impl Traffic<'_> {
    pub fn deliver(&mut self, bytes: &[u8]) {
        self.port.iter_mut().for_each(|port| port.write_all(bytes).unwrap());
    }

    pub fn unplug(&mut self) {
        *self.port = None;
    }
}

/// What a bench without faults does.
pub fn faithfully(mut traffic: Traffic) {
    traffic.deliver(traffic.reply);
}

pub struct Pty {
    requests: Arc<Mutex<Vec<Vec<u8>>>>,
    stop: Arc<AtomicBool>,
}

impl Pty {
    /// Links the terminal at `port` in the folder.
    pub fn open(folder: &Folder, mut bench: impl FnMut(Traffic) + Send + 'static) -> Self {
        let master = pty::openpt(OpenptFlags::RDWR | OpenptFlags::NOCTTY | OpenptFlags::CLOEXEC);
        let master = master.unwrap();
        pty::grantpt(&master).and_then(|()| pty::unlockpt(&master)).unwrap();
        let path = pty::ptsname(&master, Vec::new()).unwrap().into_string().unwrap();
        // While this stays open, the master does not hang up between clients.
        let flags = OFlags::RDWR | OFlags::NOCTTY | OFlags::CLOEXEC;
        let slave = rustix::fs::open(&path, flags, rustix::fs::Mode::empty()).unwrap();
        symlink(path, folder.path("port")).unwrap();

        let this = Self { requests: Arc::default(), stop: Arc::default() };
        let (requests, stop) = (this.requests.clone(), this.stop.clone());
        let mut device = victim(&plan("minimal", Overrides::default()));
        thread::spawn(move || {
            let (_slave, mut port, mut arrived) = (slave, Some(File::from(master)), Vec::new());
            while let Some(file) = port.as_mut().filter(|_| !stop.load(Ordering::Relaxed)) {
                arrived.extend(read_some(file));
                while let Some(request) = take_frame(&mut arrived) {
                    let message = &request[..request.len() - 2];
                    let reply = exchange(&mut device, message);
                    requests.lock().unwrap().push(message.to_vec());
                    bench(Traffic { request: &request, reply: &reply, port: &mut port });
                }
            }
        });
        this
    }

    /// The messages that have reached the device.
    pub fn requests(&self) -> Vec<Vec<u8>> {
        self.requests.lock().unwrap().clone()
    }
}

impl Drop for Pty {
    fn drop(&mut self) {
        self.stop.store(true, Ordering::Relaxed);
    }
}

fn read_some(file: &mut File) -> Vec<u8> {
    let (mut buffer, nap) = ([0; 512], Timespec { tv_sec: 0, tv_nsec: 50_000_000 });
    let is_ready = poll(&mut [PollFd::new(file, PollFlags::IN)], Some(&nap)) == Ok(1);
    let length = if is_ready { file.read(&mut buffer).unwrap() } else { 0 };
    buffer[..length].to_vec()
}

fn take_frame(arrived: &mut Vec<u8>) -> Option<Vec<u8>> {
    let length =
        (4..=arrived.len()).find(|&end| frame::decode(Mode::Rtu, &arrived[..end]).is_ok())?;
    Some(arrived.drain(..length).collect())
}
