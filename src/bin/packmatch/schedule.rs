//! Runs jobs on several threads, and writes what they say in the jobs' order.
//!
//! The earliest unfinished job has the *turn*, and writes as it goes. The others hold their output up to a
//! limit and then wait, so memory stays bounded. No output leaves a job until its input is confirmed to be intact.

use std::collections::{BTreeMap, VecDeque};
use std::io::{self, Write};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};
use std::{mem, thread};

use crate::decimal::write_number;
use crate::terminal::Screen;

/// The bytes of output that all running jobs may hold.
const MOST_HELD: usize = 4 << 20;
/// The bytes of output that finished jobs may leave waiting for their turn.
const MOST_PARKED: usize = 4 << 20;

/// Half of what a pipe takes, so that its reader works while the search does.
const WRITE_LEN: usize = 32 << 10;

/// Jobs are listed this many at a time.
const BATCH_LEN: usize = 32;
/// More are listed while so many are still waiting, which keeps the other threads busy during a large folder.
const LISTED_AHEAD: usize = 256;

#[derive(Default)]
pub struct Outcome {
    pub selected: bool,
    pub failed: bool,
    pub bytes_read: u64,
}

/// What can be written only once all earlier output is known.
pub enum Note {
    /// A number that counts from the lines before this job.
    LineNumber(u64),
    /// The next job goes on this many lines further in the same file, or else begins another.
    Lines(Option<u64>),
    /// A separator between groups of lines. The first of all is not written.
    Separator(&'static str),
    Message(String),
    /// A cause and its message, which is written once for each cause.
    Warning(&'static str, String),
    /// The rest of this job and of its file is dropped, since it would follow a hole.
    Abandon,
    /// No later job is wanted.
    End,
}

#[derive(Default)]
struct Output {
    bytes: Vec<u8>,
    /// Each note with its place among the bytes.
    notes: Vec<(usize, Note)>,
    outcome: Outcome,
    /// Whether the job has the next part of the file that the job before it has.
    continues_file: bool,
}

impl Output {
    fn clear(&mut self) {
        self.bytes.clear();
        self.notes.clear();
        self.outcome = Outcome::default();
    }

    fn len(&self) -> usize {
        self.bytes.len() + (self.notes.len() + 4) * size_of::<(usize, Note)>()
    }
}

#[derive(Default)]
struct Writer {
    screen: Screen,
    turn: usize,
    waiting: usize,
    parked: BTreeMap<usize, Output>,
    parked_len: usize,
    lines_before: u64,
    /// The last job whose output is dropped after a [`Note::Abandon`].
    abandoned: Option<usize>,
    separates: bool,
    causes: Vec<&'static str>,
    outcome: Outcome,
}

impl Writer {
    /// Writes output of the job that has the turn. Returns whether to go on.
    fn write(&mut self, output: &mut Output) -> io::Result<bool> {
        if self
            .abandoned
            .is_some_and(|job| job == self.turn || (output.continues_file && job + 1 == self.turn))
        {
            self.abandoned = Some(self.turn);
            output.clear();
        }
        let Outcome { selected, failed, bytes_read } = mem::take(&mut output.outcome);
        let mut from = 0;
        self.outcome.selected |= selected;
        self.outcome.failed |= failed;
        self.outcome.bytes_read += bytes_read;
        for (at, note) in output.notes.drain(..) {
            self.screen.write_all(&output.bytes[mem::replace(&mut from, at)..at])?;
            match note {
                Note::LineNumber(number) => write_number(&mut self.screen, self.lines_before + number)?,
                Note::Lines(count) => self.lines_before = count.map_or(0, |count| self.lines_before + count),
                Note::Separator(text) if self.separates => self.screen.write_all(text.as_bytes())?,
                Note::Separator(_) => self.separates = true,
                Note::Message(text) => self.screen.complain(&text)?,
                Note::Warning(cause, _) if self.causes.contains(&cause) => {}
                Note::Warning(cause, text) => {
                    self.causes.push(cause);
                    self.screen.complain(&text)?;
                }
                Note::Abandon => {
                    self.abandoned = Some(self.turn);
                    self.lines_before = 0;
                    from = output.bytes.len();
                    break;
                }
                Note::End => return Ok(false),
            }
        }
        self.screen.write_all(&output.bytes[from..])?;
        output.bytes.clear();
        self.screen.flush().map(|()| true)
    }
}

#[derive(Default)]
struct Shared {
    writer: Mutex<Writer>,
    turn_passed: Condvar,
    stopped: AtomicBool,
    shows_progress: bool,
    /// A job's share of [`MOST_HELD`].
    most_held: usize,
}

impl Shared {
    fn lock(&self) -> MutexGuard<'_, Writer> {
        self.writer.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn check(&self) -> Result<(), Stop> {
        if self.stopped.load(Ordering::Relaxed) { Err(Stop) } else { Ok(()) }
    }

    fn stop(&self, _: &mut Writer) {
        self.stopped.store(true, Ordering::Relaxed);
        self.turn_passed.notify_all();
    }

    fn write(&self, writer: &mut Writer, output: &mut Output) -> Result<(), Stop> {
        if self.check().is_err() {
            // A match counts for the status even if nobody reads it any more.
            writer.outcome.selected |= output.outcome.selected;
            return Err(Stop);
        }
        match writer.write(output) {
            Ok(true) => return Ok(()),
            Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
                writer.screen.hide_progress();
                crate::terminal::complain(format_args!("write error: {error}"));
                writer.outcome.failed = true;
            }
            _ => {}
        }
        self.stop(writer);
        Err(Stop)
    }
}

/// A job ends early: it has enough, or the output has ended and that has been reported.
pub struct Stop;

/// Only writes to a [`Sink`] are converted.
impl From<io::Error> for Stop {
    fn from(_: io::Error) -> Stop {
        Stop
    }
}

/// Gives a message if the bytes that a job has seen so far may not have been those of its input.
pub type Guard = Box<dyn Fn() -> Result<(), String>>;

/// Where one job writes.
pub struct Sink<'a> {
    shared: &'a Shared,
    job: usize,
    /// The lines of its file before this job. They are known once the job has written, and so has the turn.
    lines_before: Option<u64>,
    guard: Option<Guard>,
    /// The guard's message, once it has given one.
    damage: Option<String>,
    output: Output,
}

impl<'a> Sink<'a> {
    fn begin(&mut self, job: usize) {
        self.job = job;
        self.lines_before = None;
        self.guard = None;
        self.output.continues_file = false;
    }

    /// Makes `guard` confirm the input before any output leaves the job.
    pub fn guard(&mut self, guard: Guard) {
        self.guard = Some(guard);
    }

    /// Says that the job has the next part of the file that the job before it has.
    pub fn continue_file(&mut self) {
        self.output.continues_file = true;
    }

    /// The output so far is a copy, so it is right if the input is still intact after it was made. Otherwise it is
    /// dropped, as all further output will be.
    fn confirm(&mut self) -> Result<(), Stop> {
        if self.damage.is_none() {
            self.damage = self.guard.as_ref().and_then(|guard| guard().err());
        }
        if self.damage.is_none() {
            return Ok(());
        }
        self.output.clear();
        Err(Stop)
    }

    pub fn outcome(&mut self) -> &mut Outcome {
        &mut self.output.outcome
    }

    pub fn note(&mut self, note: Note) {
        self.output.notes.push((self.output.bytes.len(), note));
    }

    /// Writes a line's number that counts from the lines before this job.
    #[inline]
    pub fn write_line_number(&mut self, number: u64) -> io::Result<()> {
        if let Some(lines_before) = self.lines_before {
            return write_number(self, lines_before + number);
        }
        self.note(Note::LineNumber(number));
        Ok(())
    }

    fn is_writing(&self) -> bool {
        self.lines_before.is_some()
    }

    /// Whether it is time to [`pass_on`](Self::pass_on) the output. If that is left undone, writing does it.
    pub fn is_filling_up(&self) -> bool {
        self.output.len() > if self.is_writing() { WRITE_LEN } else { self.shared.most_held / 2 }
    }

    /// Drops the output that has not been written yet.
    pub fn discard(&mut self) {
        self.output.clear();
    }

    pub fn has_turn(&self) -> bool {
        self.is_writing() || self.shared.lock().turn == self.job
    }

    /// A job calls this before it takes much memory, or reads what may block.
    pub fn wait_for_turn(&mut self) -> Result<(), Stop> {
        self.confirm()?;
        let mut writer = self.turn();
        self.lines_before = Some(writer.lines_before);
        self.shared.write(&mut writer, &mut self.output)
    }

    /// Waits like [`wait_for_turn`](Self::wait_for_turn), but writes nothing yet.
    pub fn wait_quietly(&self) -> Result<(), Stop> {
        drop(self.turn());
        self.shared.check()
    }

    fn turn(&self) -> MutexGuard<'a, Writer> {
        let waits = |writer: &mut Writer| writer.turn != self.job && self.shared.check().is_ok();
        let mut writer = self.shared.lock();
        writer.waiting += 1;
        writer = self.shared.turn_passed.wait_while(writer, waits).unwrap_or_else(PoisonError::into_inner);
        writer.waiting -= 1;
        writer
    }

    /// Writes the output so far if this job has the turn or holds much.
    pub fn pass_on(&mut self) -> Result<(), Stop> {
        let is_empty = self.output.bytes.is_empty() && self.output.notes.is_empty();
        if !is_empty && (self.is_filling_up() || self.has_turn()) {
            self.wait_for_turn()
        } else {
            self.shared.check()
        }
    }

    pub fn show_progress(&self, name: &[u8], bytes_read: u64, len: Option<u64>) {
        if self.shared.shows_progress && self.has_turn() {
            self.shared.lock().screen.show_progress(name, bytes_read, len);
        }
    }

    fn finish(&mut self) -> Result<(), Stop> {
        let _ = self.confirm();
        if let Some(message) = self.damage.take() {
            self.output.outcome.failed = true;
            self.note(Note::Message(message));
            self.note(Note::Abandon);
        }
        let mut writer = self.shared.lock();
        if writer.turn != self.job {
            if writer.parked_len < MOST_PARKED {
                // The next job is likely to print as much.
                let next = Output {
                    bytes: Vec::with_capacity(self.output.bytes.len() / 8 * 9),
                    ..Output::default()
                };
                self.output.bytes.shrink_to(next.bytes.capacity());
                writer.parked_len += self.output.len();
                writer.parked.insert(self.job, mem::replace(&mut self.output, next));
                return self.shared.check();
            }
            drop(writer);
            writer = self.turn();
        }
        self.shared.write(&mut writer, &mut self.output)?;
        writer.turn += 1;
        while let turn = writer.turn
            && let Some(mut output) = writer.parked.remove(&turn)
        {
            writer.parked_len -= output.len();
            self.shared.write(&mut writer, &mut output)?;
            writer.turn += 1;
        }
        if writer.waiting > 0 {
            self.shared.turn_passed.notify_all();
        }
        Ok(())
    }
}

impl Write for Sink<'_> {
    #[inline]
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if self.output.len() > self.shared.most_held {
            self.flush()?;
        }
        let len = bytes.len().min(4 * WRITE_LEN);
        self.output.bytes.extend_from_slice(&bytes[..len]);
        Ok(len)
    }

    #[inline]
    fn write_all(&mut self, bytes: &[u8]) -> io::Result<()> {
        match bytes {
            [] => {}
            &[byte] if self.output.len() <= self.shared.most_held => self.output.bytes.push(byte),
            _ => bytes.chunks(4 * WRITE_LEN).try_for_each(|piece| self.write(piece).map(drop))?,
        }
        Ok(())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.wait_for_turn().map_err(|Stop| io::ErrorKind::BrokenPipe.into())
    }
}

/// After a panic, no other thread may wait for this one.
impl Drop for Sink<'_> {
    fn drop(&mut self) {
        if thread::panicking() {
            self.shared.stop(&mut self.shared.lock());
        }
    }
}

/// Each thread lends `work` a buffer of its own. Further threads start only if there is a second job.
pub fn run<J: Send>(
    mut jobs: impl Iterator<Item = J> + Send,
    threads: usize,
    work: impl Fn(J, &mut Sink, &mut Vec<u8>) + Sync,
) -> Outcome {
    let first: Vec<J> = jobs.by_ref().take(2).collect();
    let threads = if first.len() < 2 { 1 } else { threads };
    let jobs = Mutex::new(first.into_iter().chain(jobs).enumerate());
    let ready = Mutex::new(VecDeque::new());
    let shared = Shared {
        shows_progress: Screen::shows_progress(),
        most_held: MOST_HELD / threads.max(2),
        ..Shared::default()
    };
    // Listing reads folders, so one thread does it while the others go on with what is ready.
    let next = || {
        let ready_count = ready.lock().ok()?.len();
        let lister = if ready_count < LISTED_AHEAD { jobs.try_lock().ok() } else { None };
        if lister.is_none()
            && let Some(job) = ready.lock().ok()?.pop_front()
        {
            return Some(job);
        }
        let mut lister = lister.or_else(|| jobs.lock().ok())?;
        let batch: Vec<_> = lister.by_ref().take(BATCH_LEN).collect();
        let mut ready = ready.lock().ok()?;
        ready.extend(batch);
        ready.pop_front()
    };
    let worker = || -> Result<(), Stop> {
        let output = Output::default();
        let mut sink =
            Sink { shared: &shared, job: 0, lines_before: None, guard: None, damage: None, output };
        let mut buffer = Vec::new();
        while let Some((number, job)) = next() {
            sink.begin(number);
            work(job, &mut sink, &mut buffer);
            sink.finish()?;
        }
        Ok(())
    };
    thread::scope(|scope| {
        // Whatever threads the system grants do all the work.
        (1..threads).for_each(|_| drop(thread::Builder::new().spawn_scoped(scope, worker)));
        let _ = worker();
    });
    let mut writer = shared.lock();
    writer.screen.hide_progress();
    mem::take(&mut writer.outcome)
}
