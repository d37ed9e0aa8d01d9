//! The engines that a query chooses among.

use alloc::sync::Arc;
use alloc::vec::Vec;
use core::ops::Range;

use crate::approximate;
use crate::dictionary::Dictionary;
use crate::dictionary::literal::Literal;
use crate::engine::{Input, Joints, Match, Profile, Strategy, Take};
use crate::unicode::Caseless;
use crate::unicode::layer::Layer;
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
    /// Another engine, on folded text.
    Folded(Arc<Layer<Engine>>),
}

/// Forwards each method to the chosen engine. A trait object would link all of them into every program.
macro_rules! forward {
    ($(fn $method:ident(&self $(, $argument:ident: $type:ty)*) $(-> $output:ty)?;)+) => {$(
        #[inline]
        fn $method(&self $(, $argument: $type)*) $(-> $output)? {
            match self {
                Engine::Literal(literal) | Engine::Word(literal) => literal.$method($($argument),*),
                Engine::Dictionary(dictionary) => dictionary.$method($($argument),*),
                Engine::Caseless(caseless) => caseless.$method($($argument),*),
                Engine::Wildcards(wildcards) => wildcards.$method($($argument),*),
                Engine::Like(like) => like.$method($($argument),*),
                Engine::Approximate(finder) => finder.$method($($argument),*),
                Engine::Folded(layer) => layer.$method($($argument),*),
            }
        }
    )+};
}

impl Strategy for Engine {
    forward! {
        fn profile(&self) -> Profile;
        fn heap_len(&self) -> usize;
        fn search(&self, input: Input, take: Take);
        fn find_in(&self, haystack: &[u8], span: Range<usize>) -> Option<Match>;
        fn is_settled(&self, text: &[u8], found: Match) -> bool;
        fn is_final(&self, text: &[u8], undecided: usize, found: Match) -> bool;
        fn decided_len(&self, text: &[u8], after: usize) -> usize;
        fn duplicates(&self, index: usize) -> Vec<usize>;
        fn find_prefix(&self, haystack: &[u8]) -> Option<Match>;
        fn whole_matches(&self, haystack: &[u8], take: &mut dyn FnMut(Match) -> bool);
        fn occurring(&self, haystack: &[u8], joints: Joints, take: &mut dyn FnMut(usize) -> bool);
    }
}

impl Engine {
    /// The engine that does the matching, on folded text or not.
    #[inline]
    pub(super) fn innermost(&self) -> &Engine {
        if let Engine::Folded(layer) = self { &layer.inner } else { self }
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
