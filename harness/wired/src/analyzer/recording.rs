//! One run of sigrok-cli, whose samples a thread turns into changes as they come.

use super::Settings;
use crate::command::Process;
use modrig_rig::RigError;
use modrig_signal::{Capture, Change, EdgeFinder, Recorder};
use modrig_yaml::show_duration;
use std::io::{self, PipeReader, PipeWriter, Read, Write};
use std::process::Command;
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::thread;
use std::time::{Duration, Instant};

/// A full pipe stalls sigrok-cli, and a USB analyzer then overruns. This is Linux's usual limit.
const PIPE_BYTES: usize = 1 << 20;
/// How long sigrok-cli gets to release the analyzer before it is killed.
const GRACE: Duration = Duration::from_secs(2);
/// How much faster than the host's clock an analyzer's may run.
const CLOCK_TOLERANCE: f64 = 1.001;

/// Where a pin is in a raw sample.
pub struct Tap {
    pub pin: String,
    pub bit: usize,
    pub inverted: bool,
}

struct Progress {
    /// Taken away when the recording is complete; later samples are thrown away.
    recorder: Option<Recorder>,
    samples: u64,
    ended: bool,
    failure: Option<io::Error>,
}

struct Shared {
    progress: Mutex<Progress>,
    advanced: Condvar,
}

impl Shared {
    fn lock(&self) -> MutexGuard<'_, Progress> {
        self.progress.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn record(&self, mut output: PipeReader, unit_size: usize, taps: &[Tap]) -> io::Result<()> {
        let mut finder = EdgeFinder::new(unit_size, taps.iter().fold(0, |m, tap| m | 1 << tap.bit));
        let levels = |raw: u64| {
            let level = |tap: &Tap| (raw >> tap.bit & 1) ^ u64::from(tap.inverted);
            taps.iter().rev().fold(0, |levels, tap| levels << 1 | level(tap))
        };
        let mut buffer = vec![0; PIPE_BYTES];
        loop {
            let count = match output.read(&mut buffer) {
                Ok(0) => return Ok(()),
                Err(error) if error.kind() == io::ErrorKind::Interrupted => continue,
                count => count?,
            };
            let mut progress = self.lock();
            if let Some(recorder) = &mut progress.recorder {
                finder.feed(&buffer[..count], |change| {
                    recorder.push(Change { levels: levels(change.levels), ..change })
                })?;
                progress.samples = finder.samples();
                self.advanced.notify_all();
            }
        }
    }
}

/// A capture in progress. Dropping it stops sigrok-cli.
pub struct Recording {
    process: Process,
    keyboard: PipeWriter,
    shared: Arc<Shared>,
    /// No sample was taken before this.
    launched: Instant,
    sample_rate: u64,
    timeout: Duration,
}

impl Recording {
    /// Returns once samples are arriving.
    pub fn start(
        settings: &Settings,
        mut command: Command,
        unit_size: usize,
        taps: Vec<Tap>,
    ) -> Result<Self, RigError> {
        let launched = Instant::now();
        let launch = move || {
            let ((keys, keyboard), (output, samples)) = (io::pipe()?, io::pipe()?);
            let _ = rustix::pipe::fcntl_setpipe_size(&output, PIPE_BYTES);
            // Should modrig be killed, the broken pipe ends sigrok-cli.
            let process = Process::spawn(command.arg("--continuous").stdin(keys).stdout(samples))?;
            drop(command);
            Ok((process, keyboard, output))
        };
        let (process, keyboard, output) = launch().map_err(|error| settings.cannot_run(error))?;

        let Settings { sample_rate, timeout, .. } = *settings;
        let recorder = Recorder::new(sample_rate, taps.iter().map(|tap| tap.pin.clone()).collect());
        let progress = Mutex::new(Progress {
            recorder: Some(recorder),
            samples: 0,
            ended: false,
            failure: None,
        });
        let shared = Arc::new(Shared { progress, advanced: Condvar::new() });
        let reader = shared.clone();
        thread::spawn(move || {
            let failure = reader.record(output, unit_size, &taps).err();
            let mut progress = reader.lock();
            (progress.ended, progress.failure) = (true, failure);
            reader.advanced.notify_all();
        });
        let mut recording = Self { process, keyboard, shared, launched, sample_rate, timeout };
        recording.wait_for(1)?;
        Ok(recording)
    }

    /// Records until `more` from now at least, and asks sigrok-cli to stop without waiting for it.
    pub fn finish(&mut self, more: Duration) -> Result<Capture, RigError> {
        // The samples that have arrived stop short of now by those in flight, which can be half a
        // second's worth. The time since the launch errs on the other, harmless side.
        let samples = |time: Duration| time.as_secs_f64() * self.sample_rate as f64;
        let now = (samples(self.launched.elapsed()) * CLOCK_TOLERANCE) as u64;
        let end = now.max(self.shared.lock().samples) + samples(more).ceil() as u64;
        self.wait_for(end)?;
        self.ask_to_stop();
        let mut progress = self.shared.lock();
        let recorder = progress.recorder.take().expect("a recording is finished once");
        recorder.finish(progress.samples).map_err(|error| not_stored(&error))
    }

    /// A key is the one way to have sigrok-cli close the analyzer properly.
    fn ask_to_stop(&mut self) {
        let _ = self.keyboard.write_all(b"\n");
    }

    fn wait_for(&mut self, wanted: u64) -> Result<(), RigError> {
        let mut progress = self.shared.lock();
        while progress.samples < wanted && !progress.ended {
            let before = progress.samples;
            let stalled = |progress: &mut Progress| progress.samples == before && !progress.ended;
            let waited = self.shared.advanced.wait_timeout_while(progress, self.timeout, stalled);
            progress = waited.unwrap_or_else(PoisonError::into_inner).0;
            if stalled(&mut progress) {
                break;
            }
        }
        if let Some(error) = &progress.failure {
            return Err(not_stored(error));
        }
        let Progress { samples, ended, .. } = *progress;
        drop(progress);
        if samples >= wanted {
            return Ok(());
        }
        let how = match ended.then(|| self.process.wait(GRACE)) {
            Some(Ok(Some(status))) => format!("ended early ({status})"),
            Some(_) => "closed its output".into(),
            None => format!("sent nothing for {}", show_duration(self.timeout)),
        };
        let what = match samples {
            0 => "the capture is empty".into(),
            _ => format!("the capture is short, with {samples} of {wanted} samples"),
        };
        Err(RigError::passing(format!("{what}: sigrok-cli {how}{}", self.process.complaint()))
            .advise("lower `sample_rate`, or give the analyzer a USB port of its own"))
    }
}

fn not_stored(error: &io::Error) -> RigError {
    RigError::passing(format!("cannot store the capture: {error}"))
        .advise("make room in the temporary folder")
}

impl Drop for Recording {
    fn drop(&mut self) {
        self.ask_to_stop();
        let _ = self.process.wait(GRACE);
    }
}
