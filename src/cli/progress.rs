//! A line on the terminal that says what long work is doing.

use std::io::{IsTerminal, stderr};
use std::time::Duration;

use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};

use crate::budget::Limits;
use crate::source::visible;

const QUIET_START: Duration = Duration::from_millis(500);
const REFRESHES_A_SECOND: u8 = 5;

/// A clone stands for the same line. The default is never drawn.
#[derive(Clone, Default)]
pub struct Progress(Option<ProgressBar>);

/// Whether the environment lets a terminal have colour and a progress line.
pub fn decoration_allowed() -> bool {
    std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty())
        && std::env::var_os("TERM").is_none_or(|term| term != "dumb")
}

impl Progress {
    pub fn on_terminal() -> Progress {
        let style = || ProgressStyle::with_template("{elapsed:>5}  {wide_msg}").expect("a valid template");
        Progress((stderr().is_terminal() && decoration_allowed()).then(|| ProgressBar::hidden().with_style(style())))
    }

    pub fn show(&self, limits: &Limits) {
        if let Some(line) = self.0.as_ref().filter(|line| line.elapsed() > QUIET_START && !line.is_finished()) {
            if line.is_hidden() {
                line.set_draw_target(ProgressDrawTarget::stderr_with_hz(REFRESHES_A_SECOND));
            }
            line.set_message(visible(&limits.activity()).into_owned());
        }
    }

    /// Runs `task` while the line is erased.
    pub fn suspend<T>(&self, task: impl FnOnce() -> T) -> T {
        match &self.0 {
            Some(line) => line.suspend(task),
            None => task(),
        }
    }

    pub fn close(&self) {
        self.0.iter().for_each(ProgressBar::finish_and_clear);
    }
}
