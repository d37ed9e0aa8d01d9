//! A reader that can seek, seen as its folded text. Wildcards without a bound search it in place of the original.

use alloc::vec::Vec;
use core::cell::RefCell;
use core::ops::Range;
use std::io::{self, Read, Seek, SeekFrom};
use std::rc::Rc;

use super::copy::{Folded, Rules};
use super::normaliser::Normaliser;
use super::units::MOST_PER_CHAR;

/// About so many bytes of the original are folded at once.
const BLOCK_LEN: usize = 128 << 10;

/// A search reads a few blocks ahead of the matches that it reports.
const KEPT_BLOCKS: usize = 8;

/// Where a block starts. Offsets count from the reader's first position.
#[derive(Clone, Copy, Default)]
struct BlockStart {
    original: u64,
    folded: u64,
}

struct Block {
    index: usize,
    /// The original, with some text on either side.
    text: Vec<u8>,
    folded: Folded,
}

struct Blocks<'n, R> {
    normaliser: &'n Normaliser,
    reader: R,
    first_position: u64,
    starts: Vec<BlockStart>,
    folded_len: u64,
    /// The blocks that were used last, the latest last.
    kept: Vec<Block>,
}

impl<R: Read + Seek> Blocks<'_, R> {
    fn load(&mut self, index: usize) -> io::Result<&Block> {
        let block = match self.kept.iter().position(|block| block.index == index) {
            Some(place) => self.kept.remove(place),
            None => self.read(index)?,
        };
        self.kept.drain(..self.kept.len().saturating_sub(KEPT_BLOCKS - 1));
        self.kept.push(block);
        Ok(&self.kept[self.kept.len() - 1])
    }

    fn read(&mut self, index: usize) -> io::Result<Block> {
        let start = self.starts[index].original;
        let before = start.min(MOST_PER_CHAR as u64);
        self.reader.seek(SeekFrom::Start(self.first_position + start - before))?;
        let mut text = Vec::with_capacity(BLOCK_LEN + 2 * MOST_PER_CHAR);
        self.reader.by_ref().take((BLOCK_LEN + 2 * MOST_PER_CHAR) as u64).read_to_end(&mut text)?;
        let end = self.normaliser.table.unit_start(&text, before as usize + BLOCK_LEN);
        let folded = self.normaliser.folded(&text, end.min(before as usize)..end);
        Ok(Block { index, text, folded })
    }

    /// Applies `work` to the last block that starts at a folded offset for which `is_early` holds.
    fn with_block<T>(
        &mut self,
        is_early: impl Fn(u64) -> bool,
        work: impl FnOnce(&Block, BlockStart) -> T,
    ) -> io::Result<T> {
        let index = self.starts.partition_point(|start| is_early(start.folded)).saturating_sub(1);
        let start = self.starts[index];
        Ok(work(self.load(index)?, start))
    }
}

/// Clones share the reader, and each has its own position. Besides a few blocks, it keeps 16 bytes for each.
pub(crate) struct FoldedReader<'n, R> {
    blocks: Rc<RefCell<Blocks<'n, R>>>,
    position: u64,
}

impl<R> Clone for FoldedReader<'_, R> {
    fn clone(&self) -> Self {
        FoldedReader { blocks: self.blocks.clone(), position: self.position }
    }
}

impl<'n, R: Read + Seek> FoldedReader<'n, R> {
    /// Reads all that follows the reader's position once, to learn where its blocks start.
    pub(crate) fn new(normaliser: &'n Normaliser, mut reader: R) -> io::Result<Self> {
        let first_position = reader.stream_position()?;
        let mut blocks = Blocks {
            normaliser,
            reader,
            first_position,
            starts: Vec::new(),
            folded_len: 0,
            kept: Vec::new(),
        };
        let mut original = 0;
        loop {
            blocks.starts.push(BlockStart { original, folded: blocks.folded_len });
            let Block { text, folded, .. } = blocks.load(blocks.starts.len() - 1)?;
            let is_last = folded.span().end == text.len();
            original += folded.span().len() as u64;
            blocks.folded_len += folded.bytes(text).len() as u64;
            if is_last {
                return Ok(FoldedReader { blocks: Rc::new(blocks.into()), position: 0 });
            }
        }
    }

    pub(crate) fn is_joint(&self, offset: u64) -> io::Result<bool> {
        let is_joint = |block: &Block, start: BlockStart| {
            block.folded.joints().contains((offset - start.folded) as usize)
        };
        self.blocks.borrow_mut().with_block(|start| start <= offset, is_joint)
    }

    /// Where a match in the folded text lies in the original.
    pub(crate) fn original_span(&self, span: Range<u64>) -> io::Result<Range<u64>> {
        let original_by = |map: fn(&Folded, usize) -> usize, offset: u64| {
            move |Block { folded, .. }: &Block, start: BlockStart| {
                start.original + (map(folded, (offset - start.folded) as usize) - folded.span().start) as u64
            }
        };
        let mut blocks = self.blocks.borrow_mut();
        let start = blocks.with_block(
            |start| start <= span.start,
            original_by(|folded, offset| folded.map_from(offset).start(offset), span.start),
        )?;
        let end = blocks.with_block(
            |start| start < span.end,
            original_by(|folded, offset| folded.map_from(offset).end(offset), span.end),
        )?;
        Ok(start..end.max(start))
    }
}

impl<R: Read + Seek> Read for FoldedReader<'_, R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let position = self.position;
        let copy = |Block { text, folded, .. }: &Block, start: BlockStart| {
            folded.bytes(text).get((position - start.folded) as usize..).unwrap_or_default().read(buffer)
        };
        let count = self.blocks.borrow_mut().with_block(|start| start <= position, copy)??;
        self.position += count as u64;
        Ok(count)
    }
}

impl<R> Seek for FoldedReader<'_, R> {
    fn seek(&mut self, target: SeekFrom) -> io::Result<u64> {
        self.position = match target {
            SeekFrom::Start(offset) => offset,
            SeekFrom::Current(distance) => self.position.saturating_add_signed(distance),
            SeekFrom::End(distance) => self.blocks.borrow().folded_len.saturating_add_signed(distance),
        };
        Ok(self.position)
    }
}
