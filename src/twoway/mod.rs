//! Where does any needle occur? Crochemore–Perrin two-way on WSSM: the paper's section 3.

mod factorisation;
mod scan;

pub(crate) use factorisation::Factorisation;
#[cfg(feature = "factors")]
pub(crate) use factorisation::maximal_suffix_start;
pub(crate) use scan::{Progress, TwoWay};
