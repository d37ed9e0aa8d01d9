//! The engines that a query chooses among.

use alloc::sync::Arc;

use crate::approximate;
use crate::dictionary::Dictionary;
use crate::dictionary::literal::Literal;
use crate::engine::Strategy;
use crate::unicode::Caseless;
use crate::wildcard::like::Like;
use crate::wildcard::strategy::Wildcards;

/// Clones share their tables.
#[derive(Clone, Debug)]
#[repr(u8)]
pub(super) enum Engine {
    /// One literal, with any neighbours. Its search is inlined in the caller.
    Literal(Literal),
    /// One literal as a whole word.
    Word(Literal),
    Dictionary(Dictionary),
    Caseless(Arc<Caseless>),
    Wildcards(Arc<Wildcards>),
    Like(Arc<Like>),
    Approximate(Arc<approximate::Finder>),
}

impl Engine {
    #[inline]
    pub(super) fn strategy(&self) -> &dyn Strategy {
        match self {
            Engine::Literal(literal) | Engine::Word(literal) => literal,
            Engine::Dictionary(dictionary) => dictionary,
            Engine::Caseless(caseless) => &**caseless,
            Engine::Wildcards(wildcards) => &**wildcards,
            Engine::Like(like) => &**like,
            Engine::Approximate(finder) => &**finder,
        }
    }

    /// The same engine, less the matches that would split a character.
    pub(super) fn keeping_characters_whole(mut self) -> Engine {
        match &mut self {
            Engine::Wildcards(wildcards) => Arc::make_mut(wildcards).keeps_characters_whole = true,
            Engine::Approximate(finder) => Arc::make_mut(finder).keeps_characters_whole = true,
            _ => {}
        }
        self
    }
}
