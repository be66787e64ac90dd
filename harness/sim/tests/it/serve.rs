//! A device on a pseudo-terminal, as a client finds it.

use crate::*;
use modrig_modbus::UnitId;
use modrig_sim::{ServeError, Setup, serve};
use rustix::event::{PollFd, PollFlags, Timespec, poll};
use rustix::fs::OFlags;
use std::fs::{self, File};
use std::io::{Read, Write};
use std::os::unix::fs::symlink;
use std::path::Path;
use std::sync::atomic::{AtomicBool, Ordering};
use std::{sync::mpsc, thread};

/// Stops the server also when the test panics.
struct Stop<'a>(&'a AtomicBool);

impl Drop for Stop<'_> {
    fn drop(&mut self) {
        self.0.store(true, Ordering::Relaxed);
    }
}

fn while_serving(name: &str, link: &Path, setup: Setup, test: impl FnOnce(Line)) {
    let (stop, (ready, started)) = (&AtomicBool::new(false), mpsc::channel());
    thread::scope(|scope| {
        scope.spawn(move || {
            serve(name, link, setup, stop, |line| ready.send(line).unwrap()).unwrap()
        });
        let _stop = Stop(stop);
        test(started.recv().unwrap());
    });
}

fn open(link: &Path) -> File {
    rustix::fs::open(link, OFlags::RDWR | OFlags::NOCTTY, rustix::fs::Mode::empty()).unwrap().into()
}

/// What one read gives.
fn exchange(port: &mut File, request: &[u8]) -> Vec<u8> {
    port.write_all(request).unwrap();
    let patience = Timespec { tv_sec: 60, tv_nsec: 0 };
    assert_eq!(poll(&mut [PollFd::new(port, PollFlags::IN)], Some(&patience)), Ok(1), "no reply");
    let mut reply = vec![0; 1024];
    let length = port.read(&mut reply).unwrap();
    reply[..length].into()
}

#[test]
fn clients_come_and_go_and_every_byte_passes_unchanged() {
    let folder = tempfile::tempdir().unwrap();
    let link = folder.path().join("port");
    while_serving(
        "razumdom-128",
        &link,
        Setup { unit: Some(UnitId(10)), mode: None },
        |settings| {
            assert_eq!(settings, line(9600, "8N2"));
            for first in [0, 128] {
                let data: Vec<u8> = (0..128).map(|byte| first + byte).collect();
                let write = [&[10, 16, 0, 100, 0, 64, 128], &data[..]].concat();
                assert_eq!(exchange(&mut open(&link), &rtu(&write)), rtu(&write[..6]));
                let reply = exchange(&mut open(&link), &rtu(&[10, 3, 0, 100, 0, 64]));
                assert_eq!(reply, rtu(&[&[10, 3, 128], &data[..]].concat()));
            }
        },
    );
    assert!(!link.is_symlink(), "the link is removed");
}

#[test]
fn a_device_with_a_panel_takes_its_mode_and_address_from_there() {
    let folder = tempfile::tempdir().unwrap();
    let link = folder.path().join("port");
    while_serving(
        "re15",
        &link,
        Setup { unit: Some(UnitId(10)), mode: Some(Mode::Ascii) },
        |settings| {
            assert_eq!(settings.mode, Mode::Ascii);
            assert_eq!(exchange(&mut open(&link), b":0A0312B0000130\r\n"), b":0A830271\r\n");
        },
    );
}

#[test]
fn a_restart_does_not_wait_for_the_time_that_earlier_replies_would_take_on_a_wire() {
    let folder = tempfile::tempdir().unwrap();
    let link = folder.path().join("port");
    while_serving("ddl04r", &link, Setup::default(), |_| {
        let port = &mut open(&link);
        for _ in 0..50 {
            assert_eq!(exchange(port, &rtu(&[1, 4, 0, 0, 0, 125])).len(), 255);
        }
        for write in [[1, 6, 0, 5, 0, 7], [1, 6, 0x16, 0x2E, 0, 1]] {
            assert_eq!(exchange(port, &rtu(&write)), rtu(&write));
        }
        thread::sleep(std::time::Duration::from_millis(50));
        assert_eq!(exchange(port, &rtu(&[1, 3, 0, 5, 0, 1])), rtu(&[1, 3, 2, 0, 0]));
    });
}

#[test]
fn a_stale_link_is_replaced() {
    let folder = tempfile::tempdir().unwrap();
    let link = folder.path().join("port");
    symlink(folder.path().join("gone"), &link).unwrap();
    while_serving("ddl04r", &link, Setup::default(), |_| {
        assert_eq!(exchange(&mut open(&link), &rtu(READ_UNIT)), rtu(UNIT_IS_1));
    });
}

#[test]
fn nothing_else_is_replaced() {
    let folder = tempfile::tempdir().unwrap();
    let (file, link) = (folder.path().join("file"), folder.path().join("link"));
    fs::write(&file, "precious").unwrap();
    symlink(&file, &link).unwrap();
    let refusal =
        |path: &Path| serve("ddl04r", path, Setup::default(), &AtomicBool::new(true), |_| ());
    for path in [&file, &link, folder.path()] {
        assert!(matches!(refusal(path), Err(ServeError::Occupied(_))));
    }
    assert!(matches!(refusal(&folder.path().join("no/folder")), Err(ServeError::Link { .. })));
    assert_eq!(fs::read_to_string(&link).unwrap(), "precious");
}

#[test]
fn a_file_that_took_the_links_place_is_left_alone() {
    let folder = tempfile::tempdir().unwrap();
    let link = folder.path().join("port");
    while_serving("ddl04r", &link, Setup::default(), |_| {
        fs::remove_file(&link).unwrap();
        fs::write(&link, "precious").unwrap();
    });
    assert_eq!(fs::read_to_string(&link).unwrap(), "precious");
}
