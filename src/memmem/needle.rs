//! A needle that is borrowed or owned, also where there is no allocator.

#[cfg(feature = "alloc")]
use alloc::boxed::Box;
use core::fmt;

#[derive(Clone)]
pub(super) enum Needle<'n> {
    Borrowed(&'n [u8]),
    #[cfg(feature = "alloc")]
    Owned(Box<[u8]>),
}

impl Needle<'_> {
    #[inline(always)]
    pub(super) fn bytes(&self) -> &[u8] {
        match self {
            Needle::Borrowed(bytes) => bytes,
            #[cfg(feature = "alloc")]
            Needle::Owned(bytes) => bytes,
        }
    }

    #[cfg(feature = "alloc")]
    #[inline]
    pub(super) fn into_owned(self) -> Needle<'static> {
        Needle::Owned(match self {
            Needle::Borrowed(bytes) => bytes.into(),
            Needle::Owned(bytes) => bytes,
        })
    }
}

/// A long needle is cut short.
impl fmt::Debug for Needle<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let bytes = self.bytes();
        f.debug_struct("Needle")
            .field("len", &bytes.len())
            .field("start", &&bytes[..bytes.len().min(32)])
            .finish()
    }
}
