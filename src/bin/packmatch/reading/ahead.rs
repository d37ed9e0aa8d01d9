//! Reads on a thread of its own, so that decoding runs beside the search.

use std::io::{self, Read};
use std::sync::mpsc::{self, Receiver, Sender};
use std::thread;

use super::{READ_LEN, Reader};

const BUFFERS: usize = 4;

/// A short input is not worth a thread.
const SHORTEST: usize = READ_LEN;

/// A buffer, and how much of it was read into.
type Piece = io::Result<(Vec<u8>, usize)>;

enum Ahead {
    /// With the bytes read so far.
    Waiting(Reader, usize),
    Running {
        full: Receiver<Piece>,
        empty: Sender<Vec<u8>>,
        buffer: Vec<u8>,
        unread: std::ops::Range<usize>,
    },
}

pub fn reader(inner: Reader) -> Reader {
    Box::new(Ahead::Waiting(inner, 0))
}

impl Ahead {
    /// If the system grants no thread, reading goes on without one.
    fn start(&mut self) {
        let (filled, full) = mpsc::channel::<Piece>();
        let ((empty, emptied), (handover, handed)) = (mpsc::channel(), mpsc::channel::<Reader>());
        let work = move || {
            let Ok(mut inner) = handed.recv() else { return };
            for mut buffer in (0..BUFFERS).map(|_| vec![0; READ_LEN]).chain(emptied) {
                let piece = inner.read(&mut buffer).map(|len| (buffer, len));
                let is_last = piece
                    .as_ref()
                    .map_or_else(|error| error.kind() != io::ErrorKind::Interrupted, |own| own.1 == 0);
                if filled.send(piece).is_err() || is_last {
                    return;
                }
            }
        };
        if thread::Builder::new().spawn(work).is_ok()
            && let Ahead::Waiting(inner, _) =
                std::mem::replace(self, Ahead::Running { full, empty, buffer: Vec::new(), unread: 0..0 })
        {
            let _ = handover.send(inner);
        }
    }
}

impl Read for Ahead {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        match self {
            Ahead::Waiting(inner, total) => {
                let len = inner.read(out)?;
                *total += len;
                if *total > SHORTEST {
                    *total = 0;
                    self.start();
                }
                Ok(len)
            }
            Ahead::Running { full, empty, buffer, unread } => {
                if unread.start == unread.end {
                    let (next, len) = full.recv().map_err(|_| io::Error::other("decoding has stopped"))??;
                    let done = std::mem::replace(buffer, next);
                    let _ = (!done.is_empty()).then(|| empty.send(done));
                    *unread = 0..len;
                }
                (&buffer[unread.clone()]).read(out).inspect(|len| unread.start += len)
            }
        }
    }
}
