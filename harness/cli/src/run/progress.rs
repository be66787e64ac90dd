//! What a run shows while it goes: each failure as it happens, and how far it has come.

use crate::console;
use indicatif::{ProgressBar, ProgressStyle};
use modrig_record::{Policy, Suite, Test, printable};
use modrig_report::{Waivers, terminal};
use std::cell::{Cell, RefCell};
use std::io::Write;
use std::time::{Duration, Instant};

/// A log has no room for a bar. It gets a line this often, so that CI does not think the job hung.
const HEARTBEAT: Duration = Duration::from_secs(20);

pub struct Progress<'a> {
    bar: ProgressBar,
    policy: Policy,
    waivers: Option<&'a Waivers>,
    last_heartbeat: Cell<Instant>,
    findings: RefCell<terminal::Findings>,
}

impl<'a> Progress<'a> {
    pub fn new(tests: usize, policy: Policy, waivers: Option<&'a Waivers>) -> Self {
        let style = ProgressStyle::with_template("{elapsed:>4} [{bar:24}] {pos}/{len} {wide_msg}");
        let style = style.unwrap_or_else(|_| ProgressStyle::default_bar()).progress_chars("=> ");
        let bar = ProgressBar::new(tests as u64).with_style(style);
        if !bar.is_hidden() {
            bar.enable_steady_tick(Duration::from_millis(500));
        }
        Self {
            bar,
            policy,
            waivers,
            last_heartbeat: Instant::now().into(),
            findings: RefCell::default(),
        }
    }

    fn waiver(&self, suite: &str, test: &Test) -> Option<String> {
        self.waivers?.reason_for(suite, test)
    }

    fn print(&self, text: &str) {
        if !text.is_empty() {
            self.bar.suspend(|| console::print(text));
        }
    }

    pub fn test(&self, suite: &str, test: &Test) {
        let waived = self.waiver(suite, test).map(|why| Test { waiver: Some(why), ..test.clone() });
        self.print(&self.findings.borrow_mut().show(
            suite,
            waived.as_ref().unwrap_or(test),
            self.policy,
        ));
        let topic = printable(&format!("{suite}/{}", test.group));
        self.bar.inc(1);
        if self.bar.is_hidden() && self.last_heartbeat.get().elapsed() > HEARTBEAT {
            self.last_heartbeat.set(Instant::now());
            let (done, all) = (self.bar.position(), self.bar.length().unwrap_or_default());
            let _ = writeln!(std::io::stderr(), "{done} of {all} tests done, now in {topic}");
        }
        self.bar.set_message(topic);
    }

    pub fn suite(&self, suite: &mut Suite) {
        for test in &mut suite.tests {
            test.waiver = self.waiver(&suite.name, test);
        }
        self.print(&(self.findings.borrow_mut().close() + &terminal::summary(suite, self.policy)));
    }
}

impl Drop for Progress<'_> {
    fn drop(&mut self) {
        self.bar.finish_and_clear();
    }
}
