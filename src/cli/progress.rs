//! A line on the terminal that says what long work is doing, and Ctrl-C. Their threads are never waited for.

use std::io::{IsTerminal, Write, stderr};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::thread;
use std::time::{Duration, Instant};

use crate::budget::Limits;
use crate::logic::shorten;

const QUIET_START: Duration = Duration::from_millis(500);
const REFRESH: Duration = Duration::from_millis(200);
/// Short enough not to wrap, since only the last row of a line can be erased.
const LONGEST_ACTIVITY: usize = 68;
const ERASE: &str = "\r\x1b[K";
/// What shells report for a process that SIGINT ended.
const INTERRUPTED: i32 = 130;

#[derive(PartialEq, Eq)]
pub enum Line {
    Clear,
    Drawn,
    Closed,
}

static LINE: Mutex<Line> = Mutex::new(Line::Clear);

/// From now on a first Ctrl-C stops the work under `limits`, so that what was decided is reported, and a second exits.
pub fn watch(limits: &Limits) {
    let (watched, mut again) = (limits.clone(), false);
    // Without a handler Ctrl-C still ends the process, so a failure to install one is no reason to stop.
    let _ = ctrlc::set_handler(move || {
        if std::mem::replace(&mut again, true) {
            std::process::exit(INTERRUPTED);
        }
        watched.interrupt();
    });
    if stderr().is_terminal() && super::console::decoration_allowed() {
        let limits = limits.clone();
        let _ = thread::Builder::new().spawn(move || draw(&limits));
    }
}

/// Erases the line, which stays away for as long as the guard lives.
pub fn pause() -> MutexGuard<'static, Line> {
    let mut line = LINE.lock().unwrap_or_else(PoisonError::into_inner);
    if *line == Line::Drawn {
        let _ = stderr().write_all(ERASE.as_bytes());
        *line = Line::Clear;
    }
    line
}

pub fn close() {
    *pause() = Line::Closed;
}

fn draw(limits: &Limits) {
    let start = Instant::now();
    thread::sleep(QUIET_START);
    loop {
        let mut line = LINE.lock().unwrap_or_else(PoisonError::into_inner);
        if *line == Line::Closed {
            return;
        }
        let activity = shorten(&limits.activity(), LONGEST_ACTIVITY);
        let _ = stderr().write_all(format!("{ERASE}{:>4} s  {activity}", start.elapsed().as_secs()).as_bytes());
        *line = Line::Drawn;
        drop(line);
        thread::sleep(REFRESH);
    }
}
