//! Matches a wildcard without `+` against all of a text.
//!
//! Its first and last pieces are compared in place. Each piece between them is then found at its leftmost place, by a
//! search for its most telling part.

use alloc::boxed::Box;
use alloc::vec::Vec;

use super::piece::{Piece, PieceFinder, Scratch};
use crate::bytes::ByteSet;
use crate::engine::ExactOptions;
use crate::memmem::Finder;
use crate::text::utf8::{CHAR_LEN, decode, decode_last};

/// A longer piece is not compared at each occurrence of one part, since that could take quadratic time.
const LONGEST_COMPARED: usize = 64;

#[derive(Clone, Debug)]
enum Token {
    /// Bytes that match themselves, and with folding also as A–Z do.
    Run(Vec<u8>),
    AnyByte,
    AnyCharacter,
    /// A character with one of these codes.
    OneOf(Vec<u32>),
}

impl Token {
    fn shortest_len(&self) -> usize {
        let len_of = |&code: &u32| char::from_u32(code).map_or(1, char::len_utf8);
        match self {
            Token::Run(run) => run.len(),
            Token::AnyByte | Token::AnyCharacter => 1,
            Token::OneOf(codes) => codes.iter().map(len_of).min().unwrap_or(1),
        }
    }
}

/// How a piece between two stars is found.
#[derive(Clone)]
enum Seeker {
    /// It has only `?`, so it matches at once or not at all.
    Nothing,
    /// By the run at an index.
    Run(usize, Finder<'static>),
    /// By the last bytes of the cases of the character at an index.
    Cases(usize, Box<ByteSet>),
    Piece(Box<Piece>),
}

#[derive(Clone)]
struct Middle {
    tokens: Vec<Token>,
    seeker: Seeker,
}

/// What a pattern says of four bytes at an end of a text: they have `value` in the bits of `mask`.
#[derive(Clone, Copy, Debug)]
struct Edge {
    mask: u32,
    value: u32,
}

impl Edge {
    /// `bytes` are those that are known, from the text's end inwards.
    fn new<'a>(bytes: impl Iterator<Item = &'a u8>, fold: bool) -> Edge {
        let byte_mask = if fold { 0xDF } else { 0xFF };
        let mut edge = Edge { mask: 0, value: 0 };
        for (shift, &byte) in (0..u32::BITS).step_by(8).zip(bytes) {
            edge.mask |= byte_mask << shift;
            edge.value |= (u32::from(byte) & byte_mask) << shift;
        }
        edge
    }

    #[inline(always)]
    fn admits(self, word: u32) -> bool {
        word & self.mask == self.value
    }
}

/// The bytes of `token`, if it is a run.
fn run_of(token: Option<&Token>) -> &[u8] {
    if let Some(Token::Run(run)) = token { run } else { &[] }
}

#[derive(Clone)]
pub(crate) struct Whole {
    /// If the pattern is one run between two stars, the search for that run.
    lone_run: Option<Finder<'static>>,
    /// The fewest bytes of a matching text.
    shortest_len: usize,
    start: Edge,
    end: Edge,
    first: Vec<Token>,
    middles: Vec<Middle>,
    /// `None` if there is no star.
    last: Option<Vec<Token>>,
    fold: bool,
}

fn tokens_of(piece: &Piece) -> Vec<Token> {
    let mut tokens = Vec::new();
    let mut push = |token| match (tokens.last_mut(), token) {
        (Some(Token::Run(run)), Token::Run(more)) => run.extend(more),
        (_, token) => tokens.push(token),
    };
    match &piece.method {
        PieceFinder::Characters(characters) => characters.items.iter().for_each(|character| {
            push(match character.codes.len() {
                0 => Token::AnyCharacter,
                _ if character.is_literal() => Token::Run(character.bytes.clone()),
                _ => Token::OneOf(character.codes.clone()),
            })
        }),
        _ => piece.items.iter().for_each(|item| {
            push(if item.is_literal() { Token::Run([item.value].into()) } else { Token::AnyByte })
        }),
    }
    tokens
}

/// The last byte of each of `codes` in UTF-8, if they are valid characters.
fn last_bytes(codes: &[u32]) -> Option<Vec<u8>> {
    codes.iter().map(|&code| char::from_u32(code)?.encode_utf8(&mut [0; CHAR_LEN]).bytes().last()).collect()
}

impl Middle {
    fn new(piece: &Piece, exact: ExactOptions) -> Middle {
        let tokens = tokens_of(piece);
        let indexed = || tokens.iter().enumerate();
        let runs = indexed()
            .filter_map(|(index, token)| if let Token::Run(run) = token { Some((index, run)) } else { None });
        let longest_run = runs.max_by_key(|(_, run)| run.len());
        let cases = indexed().find_map(|(index, token)| {
            if let Token::OneOf(codes) = token { Some((index, last_bytes(codes)?)) } else { None }
        });
        let is_short = tokens.iter().map(Token::shortest_len).sum::<usize>() <= LONGEST_COMPARED;
        let seeker = match (longest_run, cases) {
            _ if tokens.iter().all(|token| matches!(token, Token::AnyByte | Token::AnyCharacter)) => {
                Seeker::Nothing
            }
            (Some((index, run)), cases)
                if tokens.len() == 1 || (is_short && (run.len() > 1 || cases.is_none())) =>
            {
                // Folding costs time, and changes nothing for a run without letters.
                let fold = exact.fold && run.iter().any(u8::is_ascii_alphabetic);
                Seeker::Run(index, exact.folding(fold).finder(run.clone()))
            }
            (_, Some((index, bytes))) if is_short => Seeker::Cases(index, ByteSet::new(&bytes).into()),
            _ => Seeker::Piece(piece.clone().into()),
        };
        Middle { tokens, seeker }
    }
}

impl Whole {
    /// `None` if a piece has a `+`.
    pub(super) fn new(pieces: &[Piece], exact: ExactOptions) -> Option<Whole> {
        let (first, rest) = pieces.split_first().filter(|_| !pieces.iter().any(Piece::repeats))?;
        let first = tokens_of(first);
        let last = rest.last().map(tokens_of);
        let inner = &rest[..rest.len().saturating_sub(1)];
        let middles = Vec::from_iter(inner.iter().map(|piece| Middle::new(piece, exact)));
        let tokens = middles.iter().map(|middle| &middle.tokens).chain([&first]).chain(&last).flatten();
        let has_open_ends = first.is_empty() && last.as_ref().is_some_and(Vec::is_empty);
        let lone_run = match &middles[..] {
            [Middle { tokens, seeker: Seeker::Run(_, finder) }] if has_open_ends && tokens.len() == 1 => {
                Some(finder.clone())
            }
            _ => None,
        };
        Some(Whole {
            lone_run,
            shortest_len: tokens.map(Token::shortest_len).sum(),
            start: Edge::new(run_of(first.first()).iter(), exact.fold),
            end: Edge::new(run_of(last.as_ref().unwrap_or(&first).last()).iter().rev(), exact.fold),
            first,
            middles,
            last,
            fold: exact.fold,
        })
    }

    /// The longest needle that every matching text holds between its ends.
    pub(super) fn required_piece(&self) -> Option<&Finder<'static>> {
        let finders = self.middles.iter().filter_map(|middle| {
            if let Seeker::Run(_, finder) = &middle.seeker { Some(finder) } else { None }
        });
        finders.max_by_key(|finder| finder.needle().len())
    }

    /// About the bytes of heap memory in use.
    pub(super) fn memory_usage(&self) -> usize {
        let pieces = self.middles.iter().map(|middle| &middle.tokens).chain([&self.first]).chain(&self.last);
        let of_token =
            |token: &Token| size_of::<Token>() + if let Token::Run(run) = token { run.len() } else { 0 };
        size_of_val(&*self.middles) + pieces.flatten().map(of_token).sum::<usize>()
    }

    /// Most texts that lack a prefix or a suffix differ in its outer bytes, which are tested without a call.
    #[inline(always)]
    pub(crate) fn matches(&self, text: &[u8]) -> bool {
        if let Some(finder) = &self.lone_run {
            return finder.find(text).is_some();
        }
        let admits = |(&start, &end)| {
            self.start.admits(u32::from_le_bytes(start)) & self.end.admits(u32::from_be_bytes(end))
        };
        text.len() >= self.shortest_len
            && text.first_chunk().zip(text.last_chunk()).is_none_or(admits)
            && self.matches_pieces(text)
    }

    #[inline(never)]
    fn matches_pieces(&self, text: &[u8]) -> bool {
        let Some(rest) = self.strip_start(&self.first, text) else { return false };
        let Some(last) = &self.last else { return rest.is_empty() };
        let Some(rest) = self.strip_end(last, rest) else { return false };
        self.middles.is_empty() || self.has_in_order(rest)
    }

    #[inline(never)]
    fn has_in_order(&self, text: &[u8]) -> bool {
        self.middles.iter().try_fold(text, |rest, middle| self.after_first(middle, rest)).is_some()
    }

    /// What follows the first occurrence of a piece.
    #[inline]
    fn after_first<'t>(&self, Middle { tokens, seeker }: &Middle, text: &'t [u8]) -> Option<&'t [u8]> {
        let mut from = 0;
        loop {
            // The tokens before `split` must end at `at`, and the others start there.
            let (split, at) = match seeker {
                Seeker::Nothing => return self.strip_start(tokens, text),
                Seeker::Piece(piece) => {
                    return Some(&text[piece.find(&mut Scratch::default(), text, 0)?.end..]);
                }
                Seeker::Run(_, finder) if tokens.len() == 1 => {
                    return Some(&text[finder.find(text)? + finder.needle().len()..]);
                }
                Seeker::Run(index, finder) => {
                    let start = from + finder.find(&text[from..])?;
                    from = start + 1;
                    (*index, start)
                }
                Seeker::Cases(index, last_bytes) => {
                    from += last_bytes.find(&text[from..])? + 1;
                    (index + 1, from)
                }
            };
            let (before, after) = tokens.split_at(split);
            if let Some(rest) = self.strip_start(after, &text[at..])
                && self.strip_end(before, &text[..at]).is_some()
            {
                return Some(rest);
            }
        }
    }

    #[inline(always)]
    fn equal(&self, run: &[u8], bytes: &[u8]) -> bool {
        // Most runs are short and differ at once, so a call would take longer.
        let fold = |byte: u8| if self.fold { byte.to_ascii_lowercase() } else { byte };
        run.iter().zip(bytes).all(|(&expected, &byte)| expected == byte || fold(expected) == fold(byte))
    }

    /// What follows `tokens`, if `text` starts with them.
    #[inline(always)]
    fn strip_start<'t>(&self, tokens: &[Token], mut text: &'t [u8]) -> Option<&'t [u8]> {
        for token in tokens {
            let len = match token {
                _ if text.is_empty() => return None,
                Token::Run(run) => self.equal(run, text.get(..run.len())?).then_some(run.len())?,
                Token::AnyByte => 1,
                Token::AnyCharacter => decode(text).len,
                Token::OneOf(codes) => Some(decode(text)).filter(|char| codes.contains(&char.code))?.len,
            };
            text = &text[len..];
        }
        Some(text)
    }

    /// What precedes `tokens`, if `text` ends with them.
    #[inline(always)]
    fn strip_end<'t>(&self, tokens: &[Token], mut text: &'t [u8]) -> Option<&'t [u8]> {
        for token in tokens.iter().rev() {
            let len = match token {
                _ if text.is_empty() => return None,
                Token::Run(run) => {
                    self.equal(run, &text[text.len().checked_sub(run.len())?..]).then_some(run.len())?
                }
                Token::AnyByte => 1,
                Token::AnyCharacter => decode_last(text).len,
                Token::OneOf(codes) => Some(decode_last(text)).filter(|char| codes.contains(&char.code))?.len,
            };
            text = &text[..text.len() - len];
        }
        Some(text)
    }
}
