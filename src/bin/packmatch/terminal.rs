//! What is special about a terminal: escaping, colour and the progress bar.

use std::env;
use std::ffi::OsStr;
use std::fmt::{self, Display, Write as _};
use std::io::{self, IsTerminal, Stdout, Write};
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};

/// The bar appears after this long without output.
const PATIENCE: Duration = Duration::from_millis(700);

pub fn colour_is_wanted() -> bool {
    env::var_os("NO_COLOR").is_none_or(|value| value.is_empty())
        && env::var_os("TERM").is_none_or(|term| term != "dumb")
}

/// Shows control characters other than tab, and bytes that are not UTF-8, as `\xNN`.
pub fn escaped(bytes: &[u8]) -> impl Display {
    Escaped(bytes)
}

/// A file's name, safe to show.
pub fn shown(name: &OsStr) -> impl Display {
    Escaped(name.as_encoded_bytes())
}

struct Escaped<'a>(&'a [u8]);

impl Display for Escaped<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let hex = |f: &mut fmt::Formatter<'_>, bytes: &[u8]| {
            bytes.iter().try_for_each(|byte| write!(f, "\\x{byte:02x}"))
        };
        for chunk in self.0.utf8_chunks() {
            for c in chunk.valid().chars() {
                if c.is_control() && c != '\t' {
                    hex(f, c.encode_utf8(&mut [0; 4]).as_bytes())?
                } else {
                    f.write_char(c)?
                }
            }
            hex(f, chunk.invalid())?;
        }
        Ok(())
    }
}

/// Standard output, which shares the screen with a progress bar on standard error.
pub struct Screen {
    stdout: Stdout,
    stdout_is_terminal: bool,
    /// `None` if progress is not wanted, or standard error is no terminal.
    quiet_since: Option<Instant>,
    file: (String, Option<u64>),
    bar: Option<ProgressBar>,
}

impl Screen {
    pub fn new(shows_progress: bool) -> Screen {
        Screen {
            stdout: io::stdout(),
            stdout_is_terminal: io::stdout().is_terminal(),
            quiet_since: (shows_progress && io::stderr().is_terminal()).then(Instant::now),
            file: (String::new(), None),
            bar: None,
        }
    }

    pub fn begin_file(&mut self, name: &OsStr, len: Option<u64>) {
        self.hide_progress();
        self.file = (shown(name).to_string(), len);
    }

    pub fn show_progress(&mut self, bytes_read: u64) {
        // Someone who is typing the input needs no bar.
        let typed = || self.file.1.is_none() && io::stdin().is_terminal();
        if self.bar.is_none() && self.quiet_since.is_some_and(|since| since.elapsed() > PATIENCE) && !typed()
        {
            let template = match self.file.1 {
                Some(_) => "{msg} {wide_bar} {bytes}/{total_bytes} {eta}",
                None => "{msg} {spinner} {bytes}",
            };
            let style = ProgressStyle::with_template(template).expect("the templates are well formed");
            let bar = ProgressBar::with_draw_target(self.file.1, ProgressDrawTarget::stderr());
            self.bar =
                Some(bar.with_style(style).with_message(self.file.0.clone()).with_position(bytes_read));
        }
        if let Some(bar) = &self.bar {
            bar.set_position(bytes_read);
        }
    }

    pub fn hide_progress(&mut self) {
        if let Some(bar) = self.bar.take() {
            bar.finish_and_clear();
        }
    }
}

impl Write for Screen {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if self.stdout_is_terminal {
            self.hide_progress();
            self.quiet_since = self.quiet_since.map(|_| Instant::now());
        }
        self.stdout.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.stdout.flush()
    }
}
