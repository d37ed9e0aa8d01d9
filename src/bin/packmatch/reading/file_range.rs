//! A range of a file, which any number of threads may read.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom};
use std::ops::Range;
use std::sync::Arc;

#[cfg(unix)]
pub fn read_at(file: &File, buffer: &mut [u8], offset: u64) -> io::Result<usize> {
    std::os::unix::fs::FileExt::read_at(file, buffer, offset)
}

/// The file's position moves, so it is put back.
#[cfg(not(unix))]
pub fn read_at(mut file: &File, buffer: &mut [u8], offset: u64) -> io::Result<usize> {
    static SEEKING: std::sync::Mutex<()> = std::sync::Mutex::new(());
    let _guard = SEEKING.lock();
    let position = file.stream_position()?;
    let count = file.seek(SeekFrom::Start(offset)).and_then(|_| file.read(buffer));
    file.seek(SeekFrom::Start(position)).and(count)
}

/// The part of a file that is still to be read. Seeks count from the start of the file.
#[derive(Clone)]
pub struct FileRange {
    pub file: Arc<File>,
    pub rest: Range<u64>,
}

impl Read for FileRange {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let len = self.rest.end.saturating_sub(self.rest.start).min(buffer.len() as u64) as usize;
        read_at(&self.file, &mut buffer[..len], self.rest.start)
            .inspect(|&count| self.rest.start += count as u64)
    }
}

impl Seek for FileRange {
    fn seek(&mut self, target: SeekFrom) -> io::Result<u64> {
        let position = match target {
            SeekFrom::Start(position) => Some(position),
            SeekFrom::Current(distance) => self.rest.start.checked_add_signed(distance),
            SeekFrom::End(distance) => self.rest.end.checked_add_signed(distance),
        };
        self.rest.start = position.ok_or(io::ErrorKind::InvalidInput)?;
        Ok(self.rest.start)
    }
}
