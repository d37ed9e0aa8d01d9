//! Reads on a thread of its own, so that reading, decoding and the search run side by side.

use std::io::{self, BufRead, Read};
use std::ops::Range;
use std::sync::mpsc::{self, Receiver, Sender};
use std::thread;

use super::{READ_LEN, Reader};

const BUFFERS: usize = 3;

/// A buffer, and how much of it was read into.
struct Piece {
    buffer: Vec<u8>,
    len: usize,
}

enum Supply {
    Direct {
        inner: Reader,
        /// The bytes that are still to be read before a thread is worthwhile.
        until_thread: usize,
    },
    Thread {
        full: Receiver<io::Result<Piece>>,
        empty: Sender<Vec<u8>>,
    },
}

pub struct Ahead {
    supply: Supply,
    buffer: Vec<u8>,
    unread: Range<usize>,
}

impl Ahead {
    pub fn new(inner: Reader, uses_thread: bool) -> Ahead {
        let supply = Supply::Direct { inner, until_thread: if uses_thread { READ_LEN } else { usize::MAX } };
        Ahead { supply, buffer: vec![0; READ_LEN], unread: 0..0 }
    }

    /// What can be taken without waiting.
    pub fn buffer(&self) -> &[u8] {
        &self.buffer[self.unread.clone()]
    }

    /// If the system grants no thread, reading goes on without one.
    fn start_thread(&mut self) {
        let (filled, full) = mpsc::channel::<io::Result<Piece>>();
        let (empty, emptied) = mpsc::channel();
        let (handover, handed) = mpsc::channel::<Reader>();
        let work = move || {
            let Ok(mut inner) = handed.recv() else { return };
            for mut buffer in (1..BUFFERS).map(|_| vec![0; READ_LEN]).chain(emptied) {
                let piece = inner.read(&mut buffer).map(|len| Piece { buffer, len });
                let has_failed = piece.is_err();
                if filled.send(piece).is_err() || has_failed {
                    return;
                }
            }
        };
        if thread::Builder::new().spawn(work).is_ok()
            && let Supply::Direct { inner, .. } =
                std::mem::replace(&mut self.supply, Supply::Thread { full, empty })
        {
            let _ = handover.send(inner);
        }
    }
}

impl BufRead for Ahead {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        match &mut self.supply {
            _ if !self.unread.is_empty() => {}
            Supply::Direct { inner, until_thread } => {
                self.unread = 0..inner.read(&mut self.buffer)?;
                *until_thread = until_thread.saturating_sub(self.unread.end);
                if *until_thread == 0 && self.unread.end > 0 {
                    self.start_thread();
                }
            }
            Supply::Thread { full, empty } => {
                let Piece { buffer: next, len } =
                    full.recv().map_err(|_| io::Error::other("reading has stopped"))??;
                let _ = empty.send(std::mem::replace(&mut self.buffer, next));
                self.unread = 0..len;
            }
        }
        Ok(self.buffer())
    }

    fn consume(&mut self, count: usize) {
        self.unread.start += count;
    }
}

impl Read for Ahead {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        self.fill_buf()?.read(out).inspect(|&count| self.consume(count))
    }
}
