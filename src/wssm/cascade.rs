//! Matches a short pattern by one vector compare for each byte, where there is no instruction for WSSM.

use super::instruction::Window;
use crate::compare::{Mode, Probe, Verdicts};
use crate::simd::{BLOCK, Simd};

/// Gives backends the cascade as their WSSM.
macro_rules! by_cascade {
    ($($name:ident),+) => {$(
        impl instruction::Starts for $name {
            type Prepared = ();

            #[cfg_attr(optimised, inline(always))]
            fn prepare<M: crate::compare::Mode>(self, _: &[u8], _: usize) {}

            #[cfg_attr(optimised, inline(always))]
            fn starts_in<M: crate::compare::Mode>(self, (): &(), pattern: &[u8], window: &instruction::Window, live: u64) -> u64 {
                cascade::cascade::<_, M>(self, pattern, window, live)
            }
        }

        impl Wssm for $name {
            // A cascade takes a compare for each byte, so longer needles are better left to two-way.
            const ALPHA: usize = 16;
        }
    )+};
}
pub(super) use by_cascade;

/// This many probes leave few blocks even of DNA, so the remaining probes run only on the blocks left.
const LEADING: usize = 6;

/// The starts of a pattern of up to 16 bytes among the `live` offsets of `window`.
#[cfg_attr(optimised, inline(always))]
pub(super) fn cascade<V: Simd, M: Mode>(v: V, pattern: &[u8], window: &Window, live: u64) -> u64 {
    let last = (pattern.len() - 1) % 16;
    let count = BLOCK / V::LANES;
    let mut verdicts = Verdicts::new::<M>(v, Probe::new::<M>(v, pattern[last]), &window[last..], count);
    let pattern = &pattern[..=last];
    for offset in 0..LEADING - 1 {
        let offset = offset.min(last);
        verdicts.narrow::<M>(v, Probe::new::<M>(v, pattern[offset]), &window[offset..], count);
    }
    if last >= LEADING && verdicts.any(v, count) {
        for offset in LEADING - 1..last {
            verdicts.narrow::<M>(v, Probe::new::<M>(v, pattern[offset]), &window[offset..], count);
        }
    }
    verdicts.block(v, 0) & live
}
