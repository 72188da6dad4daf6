//! Holds a command to its limits in every phase.
//!
//! The engines poll the limits and end on their own, with what they have decided. Reading, printing and anything else
//! that does not is ended from here.

use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::Duration;

use super::console::Console;
use super::exit::Exit;
use super::output_file::discard_drafts;
use super::progress::Progress;
use crate::budget::{Limits, Stop, on_large_stack};
use crate::source::Diagnostic;

const LOOK_EVERY: Duration = Duration::from_millis(5);
/// For the last words. A full pipe would hold them up for ever.
const LAST_WORDS: Duration = Duration::from_millis(100);
/// What shells report for a process that SIGINT ended.
const INTERRUPTED: i32 = 130;

/// From now on a first Ctrl-C stops the work under `limits`, so that what was decided is reported, and a second exits.
pub fn catch_interrupts(limits: &Limits) {
    let (watched, mut again) = (limits.clone(), false);
    // Without a handler Ctrl-C still ends the process, so a failure to install one is no reason to stop.
    let _ = ctrlc::set_handler(move || {
        if std::mem::replace(&mut again, true) {
            let _drafts = discard_drafts();
            std::process::exit(INTERRUPTED);
        }
        watched.interrupt();
    });
}

/// Runs `command`, and ends the process if it overruns `limits`.
pub fn supervise(
    limits: &Limits,
    console: &Console,
    progress: &Progress,
    command: impl FnOnce() -> Exit + Send,
) -> Exit {
    let (running, ended) = mpsc::channel::<()>();
    let watch = move || {
        while ended.recv_timeout(LOOK_EVERY) == Err(RecvTimeoutError::Timeout) {
            progress.show(limits);
            if let Some(stop) = limits.overrun() {
                end(stop, limits, console);
            }
        }
    };
    thread::scope(|scope| {
        // If the system refuses a thread, the limits still hold wherever they are polled.
        let _ = thread::Builder::new().spawn_scoped(scope, watch);
        let _running = running;
        on_large_stack(command)
    })
}

fn end(stop: Stop, limits: &Limits, console: &Console) -> ! {
    let _drafts = discard_drafts();
    let _ = thread::Builder::new().spawn(|| {
        thread::sleep(LAST_WORDS);
        std::process::exit(Exit::Unknown.code().into());
    });
    console.cut_short(&Diagnostic::warning(format!("stopped while {}: {stop}", limits.activity())))
}
