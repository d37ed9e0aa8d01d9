//! Prepared searches for one needle.

use super::needle::Needle;
use super::{FindIter, FindOverlappingIter, FindRevIter, FinderBuilder};
use crate::Backend;
use crate::search::Plan;

/// Defines a finder type and the methods that do not depend on its direction.
macro_rules! finder {
    ($(#[$doc:meta])* $name:ident, $build:ident) => {
        $(#[$doc])*
        #[derive(Clone, Debug)]
        #[repr(C)]
        pub struct $name<'n> {
            pub(super) needle: Needle<'n>,
            pub(crate) plan: Plan,
        }

        impl<'n> $name<'n> {
            /// Prepares a search for `needle`, without allocating. [`FinderBuilder`] has the options.
            ///
            /// ```
            /// use packmatch::memmem::{Finder, FinderRev};
            ///
            /// assert_eq!(Finder::new("na").find(b"banana"), Some(2));
            /// assert_eq!(FinderRev::new("na").rfind(b"banana"), Some(4));
            /// ```
            #[inline]
            pub fn new<B: ?Sized + AsRef<[u8]>>(needle: &'n B) -> $name<'n> {
                FinderBuilder::new().$build(needle)
            }

            /// Makes the finder own its needle, copying it if it was borrowed.
            ///
            /// ```
            /// use packmatch::memmem::{Finder, FinderRev};
            ///
            /// let forward = Finder::new(&"na".to_owned()).into_owned();
            /// let reverse = FinderRev::new(&"na".to_owned()).into_owned();
            /// assert_eq!(forward.needle(), reverse.needle());
            /// ```
            #[cfg(feature = "alloc")]
            #[inline]
            pub fn into_owned(self) -> $name<'static> {
                $name { needle: self.needle.into_owned(), plan: self.plan }
            }

            /// A cheap copy that borrows this finder's needle.
            ///
            /// ```
            /// use packmatch::memmem::{Finder, FinderRev};
            ///
            /// assert_eq!(Finder::new("na").as_ref().needle(), FinderRev::new("na").as_ref().needle());
            /// ```
            #[inline]
            pub fn as_ref(&self) -> $name<'_> {
                $name { needle: Needle::Borrowed(self.needle()), plan: self.plan }
            }

            /// The needle, as it was given.
            #[inline]
            pub fn needle(&self) -> &[u8] {
                self.needle.bytes()
            }

            /// The backend that this finder runs on.
            #[inline]
            pub fn backend(&self) -> Backend {
                self.plan.options.isa().backend()
            }
        }
    };
}

finder! {
    /// A forward search for one needle.
    Finder, build_forward
}

finder! {
    /// A backward search for one needle.
    FinderRev, build_reverse
}

impl Finder<'_> {
    /// The offset of the first occurrence.
    ///
    /// ```
    /// let finder = packmatch::memmem::Finder::new("na");
    /// assert_eq!([finder.find(b"banana"), finder.find(b"apple")], [Some(2), None]);
    /// ```
    #[inline]
    pub fn find(&self, haystack: &[u8]) -> Option<usize> {
        self.plan.find(self.needle(), haystack)
    }

    /// The offsets of non-overlapping occurrences, in rising order.
    ///
    /// ```
    /// assert!(packmatch::memmem::Finder::new("aa").find_iter(b"aaaaa").eq([0, 2]));
    /// ```
    #[inline]
    pub fn find_iter<'a, 'h>(&'a self, haystack: &'h [u8]) -> FindIter<'h, 'a> {
        FindIter::new(haystack, self.as_ref())
    }

    /// The offsets of all occurrences, in rising order. It stays linear however much they overlap.
    ///
    /// ```
    /// let finder = packmatch::memmem::Finder::new("aa");
    /// assert!(finder.find_overlapping_iter(b"aaaa").eq([0, 1, 2]));
    /// ```
    #[inline]
    pub fn find_overlapping_iter<'a, 'h>(&'a self, haystack: &'h [u8]) -> FindOverlappingIter<'h, 'a> {
        FindOverlappingIter::new(haystack, self.as_ref())
    }
}

impl FinderRev<'_> {
    /// The offset of the last occurrence.
    ///
    /// ```
    /// assert_eq!(packmatch::memmem::FinderRev::new("na").rfind("banana"), Some(4));
    /// ```
    #[inline]
    pub fn rfind<B: AsRef<[u8]>>(&self, haystack: B) -> Option<usize> {
        let needle = self.needle();
        let haystack = haystack.as_ref();
        self.plan.find(needle, haystack).map(|pos| haystack.len() - needle.len() - pos)
    }

    /// The offsets of non-overlapping occurrences, in falling order.
    ///
    /// ```
    /// assert!(packmatch::memmem::FinderRev::new("aa").rfind_iter(b"aaaaa").eq([3, 1]));
    /// ```
    #[inline]
    pub fn rfind_iter<'a, 'h>(&'a self, haystack: &'h [u8]) -> FindRevIter<'h, 'a> {
        FindRevIter::new(haystack, self.as_ref())
    }
}
