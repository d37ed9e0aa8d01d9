//! The vector operations that each instruction set supplies, and the ways to call code that uses them.

use core::marker::PhantomData;
use core::sync::atomic::{AtomicPtr, Ordering};

use crate::word::or_cold;

/// The positions that one mask covers, on every backend.
pub(crate) const BLOCK: usize = 64;

/// Operations on vectors of bytes. All are safe: loads take slices, and a value of the implementing type
/// exists only on a CPU that has the instructions.
///
/// Generic code must be `#[cfg_attr(optimised, inline(always))]` up to [`vectorized`], since only there may
/// the compiler use the instructions inline.
pub(crate) trait Simd: Copy + 'static {
    /// Bytes in a vector: 8, 16, 32 or 64.
    const LANES: usize;
    /// Whether [`load_padded`](Self::load_padded) is one instruction.
    const MASKED_LOADS: bool = false;
    /// Whether the target's usual CPUs choose this backend, so that, optimised, it deserves more machine code.
    const PREFERRED: bool = cfg!(optimised) && (Self::LANES >= 32 || !cfg!(x86_vectors));

    /// The bits for each lane in [`spread_bits`](Self::spread_bits).
    const SPREAD: usize = 1;

    /// Bytes, or a *verdict*: a truth value for each lane, in whatever form combines fastest.
    type Vector: Copy;

    /// `byte` in every lane.
    fn splat(self, byte: u8) -> Self::Vector;
    /// The first `LANES` bytes, which must exist.
    fn load(self, bytes: &[u8]) -> Self::Vector;
    /// Up to `LANES` bytes, then zeros.
    fn load_padded(self, bytes: &[u8]) -> Self::Vector;
    fn or(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    fn and(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    fn xor(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    /// Turns A–Z into a–z.
    fn fold(self, bytes: Self::Vector) -> Self::Vector;
    /// A bit for each lane in which `a` is greater, unsigned.
    fn greater(self, a: Self::Vector, b: Self::Vector) -> u64;
    /// The entry of `table` for the low half of each byte, or 0 for a byte above 0x7F.
    fn shuffle(self, table: &[u8; 16], bytes: Self::Vector) -> Self::Vector;
    /// Each byte divided by 16.
    fn high_nibbles(self, bytes: Self::Vector) -> Self::Vector;

    /// The verdict on `a == b`.
    fn equal(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    /// A bit for each true lane.
    fn bits(self, verdict: Self::Vector) -> u64;

    /// A bit for each lane in which `a == b`, which can take less time than a verdict does.
    #[cfg_attr(optimised, inline(always))]
    fn equal_bits(self, a: Self::Vector, b: Self::Vector) -> u64 {
        self.bits(self.equal(a, b))
    }

    /// A bit for each true lane of a block's verdicts.
    #[cfg_attr(optimised, inline(always))]
    fn block_bits(self, verdicts: &[Self::Vector]) -> u64 {
        let mut mask = 0;
        for (index, &verdict) in verdicts.iter().enumerate() {
            mask |= self.bits(verdict) << (index * Self::LANES);
        }
        mask
    }

    /// [`SPREAD`](Self::SPREAD) bits for each true lane, where that is faster than one.
    #[cfg_attr(optimised, inline(always))]
    fn spread_bits(self, verdict: Self::Vector) -> u64 {
        self.bits(verdict)
    }

    /// Turns spread bits into one for each lane.
    #[cfg_attr(optimised, inline(always))]
    fn compact(self, spread: u64) -> u64 {
        spread
    }

    /// The lanes that are true in both verdicts.
    #[cfg_attr(optimised, inline(always))]
    fn both(self, a: Self::Vector, b: Self::Vector) -> Self::Vector {
        self.and(a, b)
    }

    /// The lanes that are true in either verdict.
    #[cfg_attr(optimised, inline(always))]
    fn either(self, a: Self::Vector, b: Self::Vector) -> Self::Vector {
        self.or(a, b)
    }

    /// Whether any lane of any verdict is true. There is at least one.
    #[cfg_attr(optimised, inline(always))]
    fn any(self, verdicts: &[Self::Vector]) -> bool {
        let mut merged = verdicts[0];
        for &verdict in &verdicts[1..] {
            merged = self.or(merged, verdict);
        }
        self.bits(merged) != 0
    }

    /// The low `N` bytes of `word`, little-endian, in every word. `N` is 2 or 4 in all methods on words.
    fn splat_word<const N: usize>(self, word: u32) -> Self::Vector;
    /// `a + 8 * b`, wrapping, in each word of `N` bytes.
    fn mix_words<const N: usize>(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    /// A verdict on each word, which only `any_word` and `interleave` take.
    fn equal_words<const N: usize>(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;

    /// Whether any word of any verdict is true.
    #[cfg_attr(optimised, inline(always))]
    fn any_word<const N: usize>(self, verdicts: &[Self::Vector]) -> bool {
        self.any(verdicts)
    }

    /// The verdict whose lane `i` is that of the word around it in `verdicts[i % N]`.
    #[cfg_attr(optimised, inline(always))]
    fn interleave<const N: usize>(self, verdicts: [Self::Vector; N]) -> Self::Vector {
        let mut merged = self.splat(0);
        for (lane, verdict) in verdicts.into_iter().enumerate() {
            merged = self.or(merged, self.and(verdict, self.splat_word::<N>(0xFF << (8 * lane))));
        }
        merged
    }

    /// The backend whose answer on a single block arrives soonest. Wider vectors can take longer to load and to test.
    #[cfg_attr(optimised, inline(always))]
    fn nimblest(self) -> impl Simd {
        self
    }

    /// A pointer to `K`'s code for this backend.
    fn pointer<K: Kernel<Self, A, B, R>, A, B, R>(self) -> KernelFn<A, B, R>;

    /// A static copy of this backend, with a type of the caller's choice, so that it can back a trait object.
    fn tagged<T>(self) -> &'static Tagged<Self, T>;

    /// Runs `work` in a function of its own that may use the instructions. See [`vectorized`].
    #[inline(never)]
    fn vectorized_with<A, B, C, D, R>(
        self,
        a: A,
        b: B,
        c: C,
        d: D,
        work: impl FnOnce(Self, A, B, C, D) -> R,
    ) -> R {
        work(self, a, b, c, d)
    }
}

/// A backend together with a type, such as a mode, that selects code at compile time.
pub(crate) struct Tagged<V, T> {
    pub(crate) backend: V,
    pub(super) tag: PhantomData<T>,
}

/// Calls `$function(v, arguments…)`, which must be inlined by force, where it may use the instructions.
///
/// Up to four arguments stay in registers. The closure matters: the shim through which a function's name would
/// be called is not inlined by force, and every intrinsic in it could become a call.
macro_rules! vectorized {
    (@ $v:expr, [$($argument:expr),+], $($closure:tt)+) => {
        $v.vectorized_with($($argument,)+ #[cfg_attr(optimised, inline(always))] $($closure)+)
    };
    ($function:expr; $v:expr, $a:expr) => {
        $crate::simd::vectorized!(@ $v, [$a, (), (), ()], |v, a, (), (), ()| $function(v, a))
    };
    ($function:expr; $v:expr, $a:expr, $b:expr) => {
        $crate::simd::vectorized!(@ $v, [$a, $b, (), ()], |v, a, b, (), ()| $function(v, a, b))
    };
    ($function:expr; $v:expr, $a:expr, $b:expr, $c:expr) => {
        $crate::simd::vectorized!(@ $v, [$a, $b, $c, ()], |v, a, b, c, ()| $function(v, a, b, c))
    };
    ($function:expr; $v:expr, $a:expr, $b:expr, $c:expr, $d:expr) => {
        $crate::simd::vectorized!(@ $v, [$a, $b, $c, $d], |v, a, b, c, d| $function(v, a, b, c, d))
    };
}
pub(crate) use vectorized;

/// Vector code that is called through a pointer. `A` and `B` take a register each, so that all arguments have one.
pub(crate) trait Kernel<V, A, B, R> {
    /// Implementations should be `#[cfg_attr(optimised, inline(always))]`.
    fn run(v: V, needle: &[u8], haystack: &[u8], a: A, b: B) -> R;
}

pub(crate) type KernelFn<A, B, R> = fn(&[u8], &[u8], A, B) -> R;

/// A pointer to a kernel, which any thread may replace.
pub(crate) struct KernelCell<A, B, R>(AtomicPtr<()>, PhantomData<Invariant<(A, B, R)>>);

/// A cell is written as well as read, so its types must not vary.
type Invariant<T> = fn(T) -> T;

impl<A, B, R> KernelCell<A, B, R> {
    pub(crate) const fn new(kernel: KernelFn<A, B, R>) -> Self {
        KernelCell(AtomicPtr::new(kernel as *mut ()), PhantomData)
    }

    pub(crate) fn set(&self, kernel: KernelFn<A, B, R>) {
        self.0.store(kernel as *mut (), Ordering::Relaxed);
    }

    #[inline(always)]
    pub(crate) fn get(&self) -> KernelFn<A, B, R> {
        // SAFETY: only pointers of this type are stored, and code needs no synchronisation.
        unsafe { core::mem::transmute::<*mut (), KernelFn<A, B, R>>(self.0.load(Ordering::Relaxed)) }
    }
}

/// The byte at `offset` in each window of `len` bytes: a haystack as one probe sees it.
#[cfg_attr(optimised, inline(always))]
pub(crate) fn column(haystack: &[u8], len: usize, offset: usize) -> Option<&[u8]> {
    let last = or_cold(haystack.len().checked_sub(len))?;
    or_cold((offset < len).then_some(()))?;
    // SAFETY: `offset + last + 1 <= len + last`, the haystack's length. The compiler would check it twice.
    Some(unsafe { haystack.get_unchecked(offset..offset + last + 1) })
}

/// `&bytes[at..][..len]`, checked in the form that the compiler can match with a loop's last position.
#[cfg_attr(optimised, inline(always))]
pub(crate) fn window(bytes: &[u8], at: usize, len: usize) -> &[u8] {
    assert!(len <= bytes.len() && at <= bytes.len() - len, "loads stay inside the slice");
    // SAFETY: `at + len <= bytes.len()`, by the line above.
    unsafe { bytes.get_unchecked(at..at + len) }
}

/// Integers that have no padding.
pub(crate) trait Unit {}
impl Unit for u16 {}
impl Unit for u32 {}

/// The bytes of `units`, in memory order.
#[inline]
pub(crate) fn bytes_of<T: Unit>(units: &[T]) -> &[u8] {
    // SAFETY: the same memory is borrowed for as long. The units have no padding, and `u8` needs no alignment.
    unsafe { core::slice::from_raw_parts(units.as_ptr().cast(), size_of_val(units)) }
}
