//! What is special about a terminal: escaping, colour and the progress bar.

use std::env;
use std::ffi::OsStr;
use std::fmt::{self, Display, Write as _};
use std::io::{self, BufWriter, IsTerminal, Stdout, Write};
use std::sync::mpsc;
use std::thread;
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};

/// The bar appears after this long without output.
const PATIENCE: Duration = Duration::from_millis(700);

/// Writes to standard error, where a failure has nowhere to be reported.
pub fn complain(message: impl Display) {
    let _ = writeln!(io::stderr(), "packmatch: {message}");
}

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

/// Shows on a terminal that patterns are being prepared, if that takes a while. It ends when it is dropped.
pub struct Spinner(Option<SpinnerThread>);

struct SpinnerThread {
    /// The thread ends when this is dropped.
    alive: mpsc::Sender<()>,
    thread: thread::JoinHandle<()>,
}

impl Spinner {
    pub fn start(patterns: usize) -> Spinner {
        // Fewer patterns are ready before the spinner would appear.
        if patterns < 1000 || !Screen::shows_progress() {
            return Spinner(None);
        }
        let (alive, watched) = mpsc::channel();
        let goes_on = move |wait| watched.recv_timeout(wait) == Err(mpsc::RecvTimeoutError::Timeout);
        let spin = move || {
            if goes_on(PATIENCE) {
                let bar = ProgressBar::new_spinner().with_message(format!("preparing {patterns} patterns"));
                bar.tick();
                while goes_on(PATIENCE / 7) {
                    bar.tick();
                }
                bar.finish_and_clear();
            }
        };
        Spinner(thread::Builder::new().spawn(spin).ok().map(|thread| SpinnerThread { alive, thread }))
    }
}

impl Drop for Spinner {
    fn drop(&mut self) {
        if let Some(SpinnerThread { alive, thread }) = self.0.take() {
            drop(alive);
            let _ = thread.join();
        }
    }
}

/// Standard output, which shares the screen with a progress bar on standard error.
pub struct Screen {
    stdout: BufWriter<Stdout>,
    stdout_is_terminal: bool,
    quiet_since: Instant,
    bar: Option<FileBar>,
}

/// A progress bar, and the name of its file.
struct FileBar {
    bar: ProgressBar,
    name: Vec<u8>,
}

impl Default for Screen {
    fn default() -> Screen {
        Screen {
            stdout: BufWriter::with_capacity(32 << 10, io::stdout()),
            stdout_is_terminal: io::stdout().is_terminal(),
            quiet_since: Instant::now(),
            bar: None,
        }
    }
}

impl Screen {
    pub fn shows_progress() -> bool {
        io::stderr().is_terminal()
    }

    pub fn show_progress(&mut self, name: &[u8], bytes_read: u64, len: Option<u64>) {
        if self.bar.as_ref().is_some_and(|shown| shown.name != name) {
            self.hide_progress();
        }
        // Someone who is typing the input needs no bar.
        let typed = || len.is_none() && io::stdin().is_terminal();
        if self.bar.is_none() && self.quiet_since.elapsed() > PATIENCE && !typed() {
            let template = match len {
                Some(_) => "{msg} {wide_bar} {bytes}/{total_bytes} {eta}",
                None => "{msg} {spinner} {bytes}",
            };
            let style = ProgressStyle::with_template(template).expect("the templates are well formed");
            let bar = ProgressBar::with_draw_target(len, ProgressDrawTarget::stderr()).with_style(style);
            let bar = bar.with_message(escaped(name).to_string()).with_position(bytes_read);
            self.bar = Some(FileBar { bar, name: name.into() });
        }
        if let Some(FileBar { bar, .. }) = &self.bar {
            bar.set_position(bytes_read);
        }
    }

    pub fn hide_progress(&mut self) {
        if let Some(FileBar { bar, .. }) = self.bar.take() {
            bar.finish_and_clear();
            self.quiet_since = Instant::now();
        }
    }

    /// Writes to standard error, after all output so far.
    pub fn complain(&mut self, message: &str) -> io::Result<()> {
        self.hide_progress();
        self.flush().map(|()| complain(message))
    }
}

impl Write for Screen {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if self.stdout_is_terminal {
            self.hide_progress();
            self.quiet_since = Instant::now();
        }
        self.stdout.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.stdout.flush()
    }
}
