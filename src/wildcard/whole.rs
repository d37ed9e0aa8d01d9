//! Matches a wildcard without `+` against all of a text.
//!
//! Its first and last pieces are compared in place. Each piece between them is then found at its leftmost place, by a
//! search for its most telling part.

use alloc::boxed::Box;
use alloc::string::String;
use alloc::vec::Vec;

use super::piece::{Piece, PieceFinder, Scratch};
use crate::engine::ExactOptions;
use crate::memmem::Finder;
use crate::simd::Isa;
use crate::text::utf8::{decode, decode_last};
use crate::unicode::Single;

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

    /// One text that it matches, unless it is a `?` or malformed.
    fn spelling(&self) -> Option<String> {
        match self {
            Token::Run(run) => String::from_utf8(run.clone()).ok(),
            Token::AnyByte | Token::AnyCharacter => None,
            Token::OneOf(codes) => char::from_u32(codes[0]).map(String::from),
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
    /// By the characters from an index on, in any case.
    Caseless(usize, Box<Single>),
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

/// Whether a pattern with these outer pieces starts and ends with a star.
fn has_open_ends(first: &[Token], last: Option<&[Token]>) -> bool {
    first.is_empty() && last.is_some_and(<[Token]>::is_empty)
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

/// Seeks the longest text that neighbouring tokens spell. `None` if a run of `run_len` bytes serves as well.
fn caseless_seeker(tokens: &[Token], run_len: usize, isa: Isa) -> Option<Seeker> {
    let has_cases = tokens.iter().any(|token| matches!(token, Token::OneOf(codes) if codes.len() > 1));
    if !has_cases {
        return None;
    }
    let spelling_from = |index: usize| String::from_iter(tokens[index..].iter().map_while(Token::spelling));
    let spellings = (0..tokens.len()).map(|index| (index, spelling_from(index)));
    let (index, spelling) = spellings.max_by_key(|(_, spelling)| spelling.len())?;
    // A run is the quicker to find, unless it is a small part of the text.
    let is_run_telling = run_len > 1 && 4 * run_len >= spelling.len();
    if is_run_telling {
        return None;
    }
    Some(Seeker::Caseless(index, Single::of(&spelling, isa)?.into()))
}

impl Middle {
    fn new(piece: &Piece, exact: ExactOptions) -> Middle {
        let tokens = tokens_of(piece);
        let runs = tokens
            .iter()
            .enumerate()
            .filter_map(|(index, token)| if let Token::Run(run) = token { Some((index, run)) } else { None });
        let longest_run = runs.max_by_key(|(_, run)| run.len());
        let is_short = tokens.iter().map(Token::shortest_len).sum::<usize>() <= LONGEST_COMPARED;
        let run_len = longest_run.map_or(0, |(_, run)| run.len());
        let caseless = if is_short { caseless_seeker(&tokens, run_len, exact.isa) } else { None };
        let seeker = match (caseless, longest_run) {
            _ if tokens.iter().all(|token| matches!(token, Token::AnyByte | Token::AnyCharacter)) => {
                Seeker::Nothing
            }
            (Some(seeker), _) => seeker,
            (_, Some((index, run))) if tokens.len() == 1 || is_short => {
                // Folding costs time, and changes nothing for a run without letters.
                let fold = exact.fold && run.iter().any(u8::is_ascii_alphabetic);
                Seeker::Run(index, exact.folding(fold).finder(run.clone()))
            }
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
        let lone_run = match &middles[..] {
            [Middle { tokens, seeker: Seeker::Run(_, finder) }]
                if tokens.len() == 1 && has_open_ends(&first, last.as_deref()) =>
            {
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
    pub(crate) fn required_piece(&self) -> Option<&Finder<'static>> {
        let finders = self.middles.iter().filter_map(|middle| {
            if let Seeker::Run(_, finder) = &middle.seeker { Some(finder) } else { None }
        });
        finders.max_by_key(|finder| finder.needle().len())
    }

    /// A text that every matching text holds in some case. It is not worth seeking if an end can rule a text out.
    pub(crate) fn required_caseless(&self) -> Option<&Single> {
        let mut singles = self.middles.iter().filter_map(|middle| {
            if let Seeker::Caseless(_, single) = &middle.seeker { Some(&**single) } else { None }
        });
        singles.next().filter(|_| has_open_ends(&self.first, self.last.as_deref()))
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
                Seeker::Run(index, finder) => (*index, from + finder.find(&text[from..])?),
                Seeker::Caseless(index, single) => (*index, single.first_start(text, from)?),
            };
            from = at + 1;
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
