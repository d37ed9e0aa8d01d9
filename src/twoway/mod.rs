//! Crochemore–Perrin two-way search, generic over WSSM, the direction and case folding.
//!
//! A [`Plan`] is what is known about a needle beforehand. A search begins with the stateless
//! [`opening`], which settles most short haystacks, and goes on in [`matcher::Search`].
//! Positions are *steps* from the end at which the search starts.

mod absent;
// Operation counts do not depend on the CPU, and take long under emulation.
#[cfg(all(test, not(packmatch_cross)))]
mod complexity;
mod confirm;
mod cursor;
pub(crate) mod factorisation;
mod gram_set;
mod grams;
mod matcher;
mod opening;
mod plan;
mod probes;
pub(crate) mod rank;

pub(crate) use cursor::Cursor;
#[cfg(feature = "alloc")]
pub(crate) use cursor::KeptGrams;
pub(crate) use opening::find_once;
pub(crate) use plan::{Options, Plan};
#[cfg(feature = "wildcard")]
pub(crate) use probes::{Probes, Seeds};
