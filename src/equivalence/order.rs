//! Relations that look only at how elements compare. Each test puts an element between two earlier ones.

use alloc::vec::Vec;
use core::cmp::Ordering;

use super::Relation;

/// `<`, completed so that an element that does not equal itself, a NaN, ranks highest.
#[inline(always)]
#[expect(clippy::eq_op, clippy::neg_cmp_op_on_partial_ord, reason = "both are how NaN is told apart")]
fn less<T: PartialOrd>(a: &T, b: &T) -> bool {
    !(a >= b) & (a == a)
}

fn order<T: PartialOrd>(a: &T, b: &T) -> Ordering {
    less(b, a).cmp(&less(a, b))
}

/// Demands that `window[left] < window[right]` gives `is_less`.
#[derive(Clone, Copy, Debug)]
struct Comparison {
    left: usize,
    right: usize,
    is_less: bool,
}

impl Comparison {
    fn less(left: usize, right: usize) -> Comparison {
        Comparison { left, right, is_less: true }
    }

    fn not_less(left: usize, right: usize) -> Comparison {
        Comparison { left, right, is_less: false }
    }

    #[inline(always)]
    fn holds<T: PartialOrd>(self, window: &[T]) -> bool {
        less(&window[self.left], &window[self.right]) == self.is_less
    }
}

/// Two comparisons within a window, which must both hold.
#[derive(Clone, Copy, Debug)]
pub struct Between([Comparison; 2]);

impl Between {
    /// The test of the element at `at`. A missing comparison becomes one that always holds.
    fn new(at: usize, comparisons: [Option<Comparison>; 2]) -> Between {
        Between(comparisons.map(|comparison| comparison.unwrap_or(Comparison::not_less(at, at))))
    }

    #[inline(always)]
    fn holds<T: PartialOrd>(&self, window: &[T]) -> bool {
        let Between([first, second]) = *self;
        first.holds(window) & second.holds(window)
    }
}

/// Windows have the same Cartesian tree: their least element is in the same place, and so on to its left
/// and to its right. Among equal elements, the earlier counts as the lesser.
#[derive(Clone, Copy, Debug, Default)]
pub struct CartesianTree;

impl<T: PartialOrd> Relation<T> for CartesianTree {
    type Test = Between;
    type Note = ();

    fn tests(&self, pattern: &[T]) -> Vec<Between> {
        let mut spine: Vec<usize> = Vec::new();
        let test = |at: usize| {
            let child = core::iter::from_fn(|| spine.pop_if(|top| less(&pattern[at], &pattern[*top]))).last();
            let parent = spine.last().copied();
            spine.push(at);
            Between::new(
                at,
                [
                    parent.map(|parent| Comparison::not_less(at, parent)),
                    child.map(|child| Comparison::less(at, child)),
                ],
            )
        };
        (0..pattern.len()).map(test).collect()
    }

    #[inline(always)]
    fn passes(&self, test: &Between, window: &[T], _: &[()]) -> bool {
        test.holds(window)
    }
}

/// Every two elements of a window compare as the pattern's do. Ties must be in the same places.
#[derive(Clone, Copy, Debug, Default)]
pub struct OrderPreserving;

impl<T: PartialOrd> Relation<T> for OrderPreserving {
    type Test = Between;
    type Note = ();

    /// The nearest earlier elements in value are the nearest in sorted order that have a lower index.
    fn tests(&self, pattern: &[T]) -> Vec<Between> {
        let mut sorted: Vec<usize> = (0..pattern.len()).collect();
        sorted.sort_by(|&a, &b| order(&pattern[a], &pattern[b]));
        let mut below = alloc::vec![None; pattern.len()];
        let mut above = alloc::vec![None; pattern.len()];
        let mut waiting = Vec::new();
        for &at in &sorted {
            while let Some(later) = waiting.pop_if(|later| *later > at) {
                above[later] = Some(at);
            }
            below[at] = waiting.last().copied();
            waiting.push(at);
        }
        let test = |at: usize| match below[at] {
            Some(tie) if order(&pattern[tie], &pattern[at]).is_eq() => {
                [Some(Comparison::not_less(tie, at)), Some(Comparison::not_less(at, tie))]
            }
            _ => [
                below[at].map(|below| Comparison::less(below, at)),
                above[at].map(|above| Comparison::less(at, above)),
            ],
        };
        (0..pattern.len()).map(|at| Between::new(at, test(at))).collect()
    }

    #[inline(always)]
    fn passes(&self, test: &Between, window: &[T], _: &[()]) -> bool {
        test.holds(window)
    }
}
