//! Sorts short lists with little machine code. Each use of the standard library's sorts adds about 5 KiB.

/// A stable insertion sort, for lists that have a small bound on their length.
pub(crate) fn sort_few_by_key<T, K: Ord>(items: &mut [T], key: impl Fn(&T) -> K) {
    for sorted_len in 1..items.len() {
        let mut place = sorted_len;
        while place > 0 && key(&items[place]) < key(&items[place - 1]) {
            items.swap(place, place - 1);
            place -= 1;
        }
    }
}

#[cfg(test)]
mod tests {
    use alloc::vec::Vec;

    use crate::texts::all_strings_up_to;

    #[test]
    fn all_short_lists_sort_as_in_the_standard_library() {
        for keys in all_strings_up_to(b"abc", 6) {
            let mut items = Vec::from_iter(keys.into_iter().zip(0..));
            let mut expected = items.clone();
            expected.sort_by_key(|&(key, _)| key);
            super::sort_few_by_key(&mut items, |&(key, _)| key);
            assert_eq!(items, expected);
        }
    }
}
