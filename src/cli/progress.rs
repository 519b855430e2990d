//! Signs of life. They are drawn on standard error, and only on a terminal.

use indicatif::{ProgressBar, ProgressStyle};
use std::io::IsTerminal;
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::time::{Duration, Instant};

/// Quicker work shows nothing.
const PATIENCE: Duration = Duration::from_secs(1);
const FRAME: Duration = Duration::from_millis(100);

pub fn progress(length: u64) -> ProgressBar {
    ProgressBar::new(length)
}

/// Does `work`, and says what it is once it has taken a while.
pub fn while_waiting<T>(activity: String, work: impl FnOnce() -> T) -> T {
    if !std::io::stderr().is_terminal() {
        return work();
    }
    let (working, done) = channel::<()>();
    let start = Instant::now();
    let spin = move || {
        let goes_on_for = |time| done.recv_timeout(time) == Err(RecvTimeoutError::Timeout);
        if !goes_on_for(PATIENCE) {
            return;
        }
        let style = ProgressStyle::with_template("{spinner} {elapsed} {wide_msg}");
        let spinner = ProgressBar::new_spinner()
            .with_style(style.unwrap_or(ProgressStyle::default_spinner()))
            .with_elapsed(start.elapsed())
            .with_message(activity);
        while goes_on_for(FRAME) {
            spinner.tick();
        }
        spinner.finish_and_clear();
    };
    std::thread::scope(|scope| {
        // With no thread to spare, the work goes on in silence.
        let _ = std::thread::Builder::new().spawn_scoped(scope, spin);
        let _working = working;
        work()
    })
}
