//! The parser of signatures: YARA's hex strings, with a lone `?` as IDA writes it.

use alloc::vec;
use alloc::vec::Vec;

use super::error::{Error, ErrorKind, MAX_CHOICES, MAX_DEPTH, MAX_JUMP};
use super::items::{Item, MAX_LEN, Node, Syntax, lengths};

/// A search keeps a bit for each choice and each byte that a piece can span.
const MAX_CHOICE_BITS: usize = 1 << 27;

/// A jump of one length up to this becomes holes, which the faster search for fixed patterns takes.
const LONGEST_SPELT_JUMP: usize = 256;

/// The bounds of a jump, in bytes.
struct Jump {
    least: usize,
    /// `None` for an open jump.
    most: Option<usize>,
}

/// Half a byte: a hex digit, or `?` with a mask of 0.
#[derive(Clone, Copy)]
struct Nibble {
    value: u8,
    mask: u8,
}

struct Parser<'a> {
    source: &'a [u8],
    at: usize,
    /// The bytes and jumps so far, in all branches.
    len: usize,
    choices: usize,
    /// The pieces that an open jump has ended.
    pieces: Vec<Vec<Node>>,
}

/// The pieces between the open jumps.
pub(crate) fn parse(source: &[u8]) -> Result<Vec<Syntax>, Error> {
    let mut parser = Parser { source, at: 0, len: 0, choices: 0, pieces: Vec::new() };
    let opening = parser.peek()?.is_some_and(|byte| byte == b'{').then_some(parser.at);
    parser.at += usize::from(opening.is_some());
    let last = parser.sequence(0)?;
    if let Some(opening) = opening {
        parser.close(b'}', opening)?;
    }
    if parser.peek()?.is_some() {
        return Err(parser.fault(ErrorKind::Unbalanced));
    }
    parser.pieces.push(last);
    let choice_bits = |nodes: &[Node]| parser.choices.saturating_mul(lengths(nodes).longest);
    if parser.pieces.iter().any(|nodes| choice_bits(nodes) > MAX_CHOICE_BITS) {
        return Err(Error::at(0, ErrorKind::TooManyChoices));
    }
    Ok(parser.pieces.into_iter().map(simplest).collect())
}

/// Plain items if every node is a byte, since those have a faster search.
fn simplest(nodes: Vec<Node>) -> Syntax {
    nodes.iter().map(Node::item).collect::<Option<_>>().map_or(Syntax::Nodes(nodes), Syntax::Items)
}

impl Parser<'_> {
    fn fault(&self, kind: ErrorKind) -> Error {
        Error::at(self.at.min(self.source.len().saturating_sub(1)), kind)
    }

    /// The next byte that is not white space or a comment.
    fn peek(&mut self) -> Result<Option<u8>, Error> {
        loop {
            let rest = &self.source[self.at..];
            self.at += match rest {
                [byte, ..] if byte.is_ascii_whitespace() => 1,
                [b'/', b'/', ..] => crate::memchr(b'\n', rest).unwrap_or(rest.len()),
                [b'/', b'*', body @ ..] => {
                    4 + body
                        .windows(2)
                        .position(|pair| pair == b"*/")
                        .ok_or(self.fault(ErrorKind::Unbalanced))?
                }
                _ => return Ok(rest.first().copied()),
            };
        }
    }

    fn eat(&mut self, byte: u8) -> Result<bool, Error> {
        let next = self.peek()? == Some(byte);
        self.at += usize::from(next);
        Ok(next)
    }

    fn close(&mut self, closing: u8, opening: usize) -> Result<(), Error> {
        if self.eat(closing)? { Ok(()) } else { Err(Error::at(opening, ErrorKind::Unbalanced)) }
    }

    /// Adds to the totals, and blames the offset `at` if one passes its limit.
    fn count(&mut self, len: usize, choices: usize, at: usize) -> Result<(), Error> {
        self.len += len;
        self.choices += choices;
        if self.len > MAX_LEN {
            return Err(Error::at(at, ErrorKind::TooLong));
        }
        if self.choices > MAX_CHOICES {
            return Err(Error::at(at, ErrorKind::TooManyChoices));
        }
        Ok(())
    }

    fn sequence(&mut self, depth: usize) -> Result<Vec<Node>, Error> {
        let mut nodes = Vec::new();
        let mut unfinished_jump = None;
        while let Some(byte) = self.peek()?.filter(|byte| !b"|)}".contains(byte)) {
            let start = self.at;
            if byte != b'[' {
                unfinished_jump = None;
                nodes.push(if byte == b'(' { self.alternatives(depth + 1)? } else { self.byte()? });
                continue;
            }
            let Jump { least, most } = self.jump()?;
            let more = most.map_or(0, |most| most - least);
            self.count(least + more, usize::from(most != Some(least)), start)?;
            if most != Some(least) && depth == 0 {
                unfinished_jump = Some(start);
            }
            if (most.is_none() && depth > 0)
                || (unfinished_jump.is_some() && nodes.is_empty() && self.pieces.is_empty())
            {
                return Err(Error::at(start, ErrorKind::MisplacedJump));
            }
            match more {
                0 if least <= LONGEST_SPELT_JUMP => nodes.extend(vec![Node::Byte(Item::ANY); least]),
                _ => nodes.push(Node::Jump { least, more }),
            }
            if most.is_none() {
                self.pieces.push(core::mem::take(&mut nodes));
            }
        }
        unfinished_jump.map_or(Ok(nodes), |start| Err(Error::at(start, ErrorKind::MisplacedJump)))
    }

    fn alternatives(&mut self, depth: usize) -> Result<Node, Error> {
        let opening = self.at;
        let mut branches = Vec::new();
        if depth > MAX_DEPTH {
            return Err(self.fault(ErrorKind::TooDeep));
        }
        self.at += 1;
        while branches.is_empty() || self.eat(b'|')? {
            self.count(0, 1, opening)?;
            branches.push(self.sequence(depth)?);
            if self.peek()?.is_some() && branches.last().is_some_and(|branch| lengths(branch).shortest == 0) {
                return Err(self.fault(ErrorKind::EmptyAlternative));
            }
        }
        self.close(b')', opening).map(|()| Node::Alternatives(branches))
    }

    fn jump(&mut self) -> Result<Jump, Error> {
        let opening = self.at;
        self.at += 1;
        let least = self.number()?;
        let is_range = self.eat(b'-')?;
        let most = self.number()?;
        match (least, is_range, most, self.eat(b']')?) {
            (Some(len), false, None, true) => Ok(Jump { least: len, most: Some(len) }),
            (least, true, None, true) => Ok(Jump { least: least.unwrap_or(0), most: None }),
            (Some(least), true, Some(most), true) if least <= most => Ok(Jump { least, most: Some(most) }),
            _ => Err(Error::at(opening, ErrorKind::BadJump)),
        }
    }

    fn number(&mut self) -> Result<Option<usize>, Error> {
        self.peek()?;
        let too_long = self.fault(ErrorKind::JumpTooLong);
        let mut number = None;
        while let Some(digit @ b'0'..=b'9') = self.source.get(self.at) {
            let longer = 10 * number.unwrap_or(0) + usize::from(digit - b'0');
            if longer > MAX_JUMP {
                return Err(too_long);
            }
            number = Some(longer);
            self.at += 1;
        }
        Ok(number)
    }

    fn byte(&mut self) -> Result<Node, Error> {
        self.count(1, 0, self.at)?;
        let start = self.at;
        let negated = self.eat(b'~')?;
        let is_edge = |at: usize| {
            self.source.get(at).is_none_or(|byte| byte.is_ascii_whitespace() || b"{}()[]|~/".contains(byte))
        };
        let digit = |at: usize| match self.source.get(at).map(|&byte| char::from(byte)) {
            Some('?') => Ok(Nibble { value: 0, mask: 0 }),
            digit => digit
                .and_then(|char| char.to_digit(16))
                .map(|value| Nibble { value: value as u8, mask: 0xF })
                .ok_or(Error::at(at.min(self.source.len() - 1), ErrorKind::NotHex)),
        };
        let high = digit(self.at)?;
        let alone = is_edge(self.at + 1);
        if alone && !(high.mask == 0 && is_edge(self.at.wrapping_sub(1))) {
            return Err(self.fault(ErrorKind::HalfHexByte));
        }
        let low = if alone { high } else { digit(self.at + 1)? };
        self.at += 2 - usize::from(alone);
        match (Item::masked(high.value << 4 | low.value, high.mask << 4 | low.mask), negated) {
            (Item::ANY, true) => Err(Error::at(start, ErrorKind::NotAnyByte)),
            (item, true) => Ok(Node::Not(item)),
            (item, false) => Ok(Node::Byte(item)),
        }
    }
}
