//! One run on a rig at a time.
//!
//! The lock is on a file named after the port's identity, and not on the port: merely opening a
//! port raises DTR and RTS, which may be the power and reset of the run that holds it.

use modrig_record::printable;
use modrig_rig::RigError;
use modrig_yaml::show_duration;
use rustix::fs::OFlags;
use std::fs::{self, File, Permissions, TryLockError};
use std::os::unix::fs::{FileExt, MetadataExt, OpenOptionsExt, PermissionsExt};
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};
use std::{io, thread};

const RETRY_EVERY: Duration = Duration::from_millis(50);

/// Held until it is dropped or the process ends. Commands do not inherit it.
pub struct Lock {
    file: File,
    path: PathBuf,
}

impl Lock {
    /// Takes the lock for `identity`, telling `notify` whom it waits for.
    pub fn take(
        identity: &str,
        port: &str,
        timeout: Duration,
        notify: &dyn Fn(&str),
    ) -> Result<Self, RigError> {
        let path = folder().join(format!("modrig-{identity}.lock"));
        let broken = |error| {
            RigError::fatal(format!("cannot lock {port} through {}: {error}", path.display()))
                .advise("every user of the rig must be able to create and read that file")
        };
        let (start, mut announced) = (Instant::now(), None);
        loop {
            let file = open(&path).map_err(broken)?;
            match file.try_lock() {
                Ok(()) if is_at(&file, &path) => {
                    sign(&file);
                    return Ok(Self { file, path });
                }
                // Its last holder removed it between our opening and our locking.
                Ok(()) => continue,
                Err(TryLockError::Error(error)) => return Err(broken(error)),
                Err(TryLockError::WouldBlock) => {}
            }
            let holder = holder(&file);
            if start.elapsed() >= timeout {
                let waited = show_duration(timeout);
                let cause =
                    format!("{port} is busy: after {waited} it is still locked by {holder}");
                return Err(RigError::fatal(cause).advise("wait for that run to end, or stop it"));
            }
            if announced.as_ref() != Some(&holder) {
                let limit = show_duration(timeout);
                notify(&format!("waiting up to {limit} for {port}, which is locked by {holder}"));
                announced = Some(holder);
            }
            thread::sleep(RETRY_EVERY);
        }
    }
}

impl Drop for Lock {
    fn drop(&mut self) {
        // Only its owner may remove the file; one that stays is harmless.
        let _ = fs::remove_file(&self.path);
        let _ = self.file.unlock();
    }
}

/// The same folder for every user, so neither `TMPDIR` nor our own rights have a say.
fn folder() -> &'static Path {
    let open_to_all = fs::metadata("/run/lock").is_ok_and(|folder| folder.mode() & 0o003 == 0o003);
    Path::new(if open_to_all { "/run/lock" } else { "/tmp" })
}

fn open(path: &Path) -> io::Result<File> {
    let mut options = File::options();
    options.read(true).write(true);
    options.custom_flags((OFlags::NOFOLLOW | OFlags::NONBLOCK).bits().cast_signed());
    // In a sticky folder Linux refuses O_CREAT on another user's file, so the cases are kept apart.
    loop {
        match options.clone().create_new(true).open(path) {
            Ok(file) => return file.set_permissions(Permissions::from_mode(0o666)).map(|()| file),
            Err(error) if error.kind() == io::ErrorKind::AlreadyExists => {}
            Err(error) => return Err(error),
        }
        match options.open(path).or_else(|_| options.clone().write(false).open(path)) {
            Err(error) if error.kind() == io::ErrorKind::NotFound => {}
            opened => return opened,
        }
    }
}

fn is_at(file: &File, path: &Path) -> bool {
    let identity = |metadata: fs::Metadata| (metadata.dev(), metadata.ino());
    file.metadata().map(identity).ok() == fs::symlink_metadata(path).map(identity).ok()
}

/// Says who holds the lock. It is a courtesy: the lock works without it.
fn sign(file: &File) {
    // A second link would make this somebody's own file.
    if file.metadata().is_ok_and(|metadata| metadata.nlink() == 1) {
        let user = std::env::var("USER")
            .unwrap_or_else(|_| rustix::process::getuid().as_raw().to_string());
        let signature = format!("process {} of user {user}", std::process::id());
        let _ = file.set_len(0).and_then(|()| file.write_all_at(signature.as_bytes(), 0));
    }
}

fn holder(file: &File) -> String {
    let mut bytes = [0; 100];
    match file.read_at(&mut bytes, 0) {
        Ok(count @ 1..) => printable(&String::from_utf8_lossy(&bytes[..count])),
        _ => "another run".into(),
    }
}
