//! Options for finders.

#[cfg(feature = "alloc")]
use alloc::boxed::Box;

use memchr::arch::all::packedpair::HeuristicFrequencyRank;

use super::needle::Needle;
use super::{Finder, FinderRev};
use crate::search::{ByteClasses, Options, Plan};
use crate::simd::Isa;
use crate::{Backend, UnsupportedBackend};

/// Whether a search may pass over positions that fail a cheap test. Results never depend on it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Prefilter {
    /// No probes and no skipping: two-way on WSSM, as the paper prints it.
    None,
    /// Probes that learn from the text, and skipping where it pays.
    #[default]
    Auto,
}

/// Builds a [`Finder`] or a [`FinderRev`] with options.
///
/// ```
/// use packmatch::{Backend, memmem::FinderBuilder};
///
/// let finder = FinderBuilder::new().backend(Backend::BitParallel)?.build_forward("needle");
/// assert_eq!(finder.find(b"haystack with a needle"), Some(16));
/// # Ok::<(), packmatch::UnsupportedBackend>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct FinderBuilder {
    pub(crate) options: Options,
}

impl FinderBuilder {
    /// The defaults: [`Backend::best`], [`Prefilter::Auto`], and exact bytes.
    ///
    /// ```
    /// use packmatch::memmem::FinderBuilder;
    ///
    /// assert_eq!(FinderBuilder::new().build_forward("an").find(b"banana"), Some(1));
    /// ```
    #[inline]
    pub fn new() -> FinderBuilder {
        FinderBuilder::default()
    }

    /// Turns the prefilter on or off.
    ///
    /// ```
    /// use packmatch::memmem::{FinderBuilder, Prefilter};
    ///
    /// let finder = FinderBuilder::new().prefilter(Prefilter::None).build_forward("an");
    /// assert_eq!(finder.find(b"banana"), Some(1));
    /// ```
    pub fn prefilter(&mut self, prefilter: Prefilter) -> &mut FinderBuilder {
        self.options.set_prefilter(prefilter == Prefilter::Auto);
        self
    }

    /// Chooses the backend.
    ///
    /// ```
    /// use packmatch::{Backend, memmem::FinderBuilder};
    ///
    /// let finder = FinderBuilder::new().backend(Backend::BitParallel).unwrap().build_forward("an");
    /// assert_eq!(finder.backend(), Backend::BitParallel);
    /// ```
    ///
    /// # Errors
    ///
    /// If this CPU cannot run it. The builder is then unchanged.
    #[inline]
    pub fn backend(&mut self, backend: Backend) -> Result<&mut FinderBuilder, UnsupportedBackend> {
        self.options.set_isa(Isa::new(backend)?);
        Ok(self)
    }

    /// Makes A–Z match a–z. Every other byte still matches only itself.
    ///
    /// ```
    /// let finder = packmatch::memmem::FinderBuilder::new().ascii_case_insensitive(true).build_forward("host:");
    /// assert_eq!(finder.find(b"GET /\r\nHOST: a"), Some(7));
    /// ```
    #[inline]
    pub fn ascii_case_insensitive(&mut self, yes: bool) -> &mut FinderBuilder {
        self.options.set_fold(yes);
        self
    }

    /// A forward finder that borrows its needle.
    ///
    /// ```
    /// use packmatch::memmem::FinderBuilder;
    ///
    /// assert_eq!(FinderBuilder::new().build_forward("na").find(b"banana"), Some(2));
    /// ```
    #[inline]
    pub fn build_forward<'n, B: ?Sized + AsRef<[u8]>>(&self, needle: &'n B) -> Finder<'n> {
        self.build_forward_with_ranker(ByteClasses, needle)
    }

    /// A forward finder that owns its needle.
    ///
    /// ```
    /// use packmatch::memmem::FinderBuilder;
    ///
    /// let finder = FinderBuilder::new().build_forward_owned(b"na".to_vec());
    /// assert_eq!(finder.find(b"banana"), Some(2));
    /// ```
    #[cfg(feature = "alloc")]
    pub fn build_forward_owned<B: Into<Box<[u8]>>>(&self, needle: B) -> Finder<'static> {
        self.build_forward_with_ranker_owned(ByteClasses, needle)
    }

    /// A forward finder whose first probes are the bytes that `ranker` ranks lowest.
    ///
    /// ```
    /// use packmatch::arch::all::packedpair::HeuristicFrequencyRank;
    ///
    /// struct ZerosAreCommon;
    ///
    /// impl HeuristicFrequencyRank for ZerosAreCommon {
    ///     fn rank(&self, byte: u8) -> u8 {
    ///         if byte == 0 { 255 } else { 0 }
    ///     }
    /// }
    ///
    /// let builder = packmatch::memmem::FinderBuilder::new();
    /// assert_eq!(builder.build_forward_with_ranker(ZerosAreCommon, b"\0a").find(b"\0\0a"), Some(1));
    /// ```
    #[inline]
    pub fn build_forward_with_ranker<'n, R: HeuristicFrequencyRank, B: ?Sized + AsRef<[u8]>>(
        &self,
        ranker: R,
        needle: &'n B,
    ) -> Finder<'n> {
        self.forward(ranker, Needle::Borrowed(needle.as_ref()))
    }

    /// Like [`build_forward_with_ranker`](Self::build_forward_with_ranker), owning the needle.
    ///
    /// ```
    /// use packmatch::arch::all::packedpair::HeuristicFrequencyRank;
    ///
    /// struct ZerosAreCommon;
    ///
    /// impl HeuristicFrequencyRank for ZerosAreCommon {
    ///     fn rank(&self, byte: u8) -> u8 {
    ///         if byte == 0 { 255 } else { 0 }
    ///     }
    /// }
    ///
    /// let builder = packmatch::memmem::FinderBuilder::new();
    /// let finder = builder.build_forward_with_ranker_owned(ZerosAreCommon, b"\0a".to_vec());
    /// assert_eq!(finder.find(b"\0\0a"), Some(1));
    /// ```
    #[cfg(feature = "alloc")]
    pub fn build_forward_with_ranker_owned<R: HeuristicFrequencyRank, B: Into<Box<[u8]>>>(
        &self,
        ranker: R,
        needle: B,
    ) -> Finder<'static> {
        self.forward(ranker, Needle::Owned(needle.into()))
    }

    /// A backward finder that borrows its needle.
    ///
    /// ```
    /// use packmatch::memmem::FinderBuilder;
    ///
    /// assert_eq!(FinderBuilder::new().build_reverse("na").rfind(b"banana"), Some(4));
    /// ```
    #[inline]
    pub fn build_reverse<'n, B: ?Sized + AsRef<[u8]>>(&self, needle: &'n B) -> FinderRev<'n> {
        self.reverse(Needle::Borrowed(needle.as_ref()))
    }

    /// A backward finder that owns its needle.
    ///
    /// ```
    /// use packmatch::memmem::FinderBuilder;
    ///
    /// let finder = FinderBuilder::new().build_reverse_owned(b"na".to_vec());
    /// assert_eq!(finder.rfind(b"banana"), Some(4));
    /// ```
    #[cfg(feature = "alloc")]
    pub fn build_reverse_owned<B: Into<Box<[u8]>>>(&self, needle: B) -> FinderRev<'static> {
        self.reverse(Needle::Owned(needle.into()))
    }

    #[inline]
    fn forward<'n>(&self, ranker: impl HeuristicFrequencyRank, needle: Needle<'n>) -> Finder<'n> {
        Finder { plan: Plan::new(needle.bytes(), false, self.options, ranker), needle }
    }

    #[inline]
    fn reverse<'n>(&self, needle: Needle<'n>) -> FinderRev<'n> {
        FinderRev { plan: Plan::new(needle.bytes(), true, self.options, ByteClasses), needle }
    }
}
