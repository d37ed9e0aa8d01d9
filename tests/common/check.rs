//! Compares every way of running a substring search with the oracle.

use packmatch::Backend;
use packmatch::memmem::{self, FinderBuilder, Prefilter};

use super::naive;

/// A builder for each backend of this CPU, with and without the prefilter.
pub fn builders() -> Vec<FinderBuilder> {
    let builder =
        |backend, prefilter| FinderBuilder::new().backend(backend).unwrap().prefilter(prefilter).clone();
    Backend::available()
        .flat_map(|backend| [Prefilter::Auto, Prefilter::None].map(|prefilter| builder(backend, prefilter)))
        .collect()
}

/// Checks exact search, on every backend and in both directions.
pub fn search(haystack: &[u8], needle: &[u8]) {
    search_with(&builders(), false, haystack, needle);
}

/// Checks ASCII case-insensitive search, on every backend and in both directions.
pub fn folded_search(haystack: &[u8], needle: &[u8]) {
    search_with(&builders(), true, haystack, needle);
}

pub fn search_with(builders: &[FinderBuilder], fold: bool, haystack: &[u8], needle: &[u8]) {
    let starts = naive::byte_starts(haystack, needle, fold);
    if !fold {
        assert_eq!(memmem::find(haystack, needle), starts.first().copied());
        assert_eq!(memmem::rfind(haystack, needle), starts.last().copied());
    }
    let rising = naive::apart(starts.iter().copied(), needle.len());
    let falling = naive::apart(starts.iter().rev().copied(), needle.len());
    for mut builder in builders.iter().cloned() {
        builder.ascii_case_insensitive(fold);
        let forward = builder.build_forward(needle);
        let reverse = builder.build_reverse(needle);
        let case =
            || format!("{builder:?}: \"{}\" in \"{}\"", needle.escape_ascii(), haystack.escape_ascii());
        assert_eq!(forward.find(haystack), rising.first().copied(), "{}", case());
        assert_eq!(reverse.rfind(haystack), falling.first().copied(), "{}", case());
        assert!(forward.find_iter(haystack).eq(rising.iter().copied()), "find_iter, {}", case());
        assert!(reverse.rfind_iter(haystack).eq(falling.iter().copied()), "rfind_iter, {}", case());
        assert!(
            forward.find_overlapping_iter(haystack).eq(starts.iter().copied()),
            "overlapping, {}",
            case()
        );
        assert_eq!(forward.find_iter(haystack).count(), rising.len(), "{}", case());
        let mut overlapping = forward.find_overlapping_iter(haystack);
        let taken = overlapping.by_ref().take(haystack.len() % 3).count();
        assert_eq!(taken + overlapping.count(), starts.len(), "{}", case());
    }
}

/// Checks both kinds of stream on a text that is cut at the lengths that `chunk_len` gives.
pub fn stream(
    builder: &FinderBuilder,
    fold: bool,
    haystack: &[u8],
    needle: &[u8],
    mut chunk_len: impl FnMut() -> usize,
) {
    let finder = builder.clone().ascii_case_insensitive(fold).build_forward(needle);
    let mut oracle = StreamOracle { haystack, needle, fold, chunk_len: &mut chunk_len };
    let mut stream = finder.stream();
    // A reset must forget an overhang and the position.
    stream.push(&needle[..needle.len() / 2], drop);
    stream.reset();
    oracle.check(false, |chunk, found| {
        stream.push(chunk, |start| found.push(start as usize));
        stream.pending()
    });
    #[cfg(feature = "alloc")]
    for overlapping in [false, true] {
        let mut searcher = packmatch::stream::Searcher::from_finder(finder.clone()).overlapping(overlapping);
        oracle.check(overlapping, |chunk, found| {
            let end = searcher.position() + chunk.len() as u64;
            found.extend(searcher.push(chunk).map(|start| start as usize));
            assert_eq!(searcher.position(), end);
            searcher.pending()
        });
    }
}

struct StreamOracle<'a> {
    haystack: &'a [u8],
    needle: &'a [u8],
    fold: bool,
    chunk_len: &'a mut dyn FnMut() -> usize,
}

impl StreamOracle<'_> {
    /// `push` appends the starts that a chunk completes, and returns the number of pending bytes.
    fn check(&mut self, overlapping: bool, mut push: impl FnMut(&[u8], &mut Vec<usize>) -> usize) {
        let StreamOracle { haystack, needle, fold, .. } = *self;
        let starts = naive::byte_starts(haystack, needle, fold);
        let expected = if overlapping { starts } else { naive::apart(starts, needle.len()) };
        let mut pushed = 0;
        let mut found = Vec::new();
        loop {
            let chunk = &haystack[pushed..haystack.len().min(pushed + (self.chunk_len)())];
            let earlier = found.len();
            let pending = push(chunk, &mut found);
            pushed += chunk.len();
            let complete = expected.partition_point(|at| at + needle.len() <= pushed);
            assert_eq!(
                found[earlier..],
                expected[earlier..complete],
                "{needle:?}, {overlapping}, at {pushed}"
            );
            let open_from = found.last().filter(|_| !overlapping).map_or(0, |last| last + needle.len());
            let ends_with_prefix = |&len: &usize| {
                let tail = &haystack[pushed - len..pushed];
                let prefix = &needle[..len];
                if fold { tail.eq_ignore_ascii_case(prefix) } else { tail == prefix }
            };
            let longest = (0..needle.len().min(pushed - open_from + 1)).rfind(ends_with_prefix).unwrap_or(0);
            assert_eq!(pending, longest, "{needle:?}, at {pushed}");
            if pushed == haystack.len() {
                break;
            }
        }
    }
}

/// Checks packed search of the low `BITS` of each byte, with both sides `skip` symbols into their buffers.
#[cfg(feature = "alloc")]
pub fn packed<const BITS: usize>(haystack: &[u8], needle: &[u8], skip: usize) {
    use packmatch::packed::{Buffer, Finder};
    let [haystack, needle] =
        [haystack, needle].map(|bytes| bytes.iter().map(|byte| byte % (1 << BITS)).collect::<Vec<_>>());
    // The surrounding symbols would complete a match that overhangs either end.
    let margin = needle.iter().copied().chain([0]).cycle().take(skip).collect::<Vec<_>>();
    let buffers = [&haystack, &needle].map(|inner| {
        Buffer::<BITS>::pack(&[&margin[..], inner, &needle[needle.len() / 2..]].concat()).unwrap()
    });
    let text = buffers[0].symbols().slice(skip..skip + haystack.len()).unwrap();
    let pattern = buffers[1].symbols().slice(skip..skip + needle.len()).unwrap();
    let starts = naive::starts(&haystack, &needle);
    for finder in Backend::available().map(|backend| Finder::with_backend(pattern, backend).unwrap()) {
        assert_eq!(
            finder.find_overlapping_iter(text).collect::<Vec<_>>(),
            starts,
            "{needle:?} in {haystack:?}"
        );
        assert!(finder.find_iter(text).eq(naive::apart(starts.clone(), needle.len())));
        assert_eq!(finder.find(text), starts.first().copied());
    }
}

/// Checks `u16` search of the bytes taken in pairs.
pub fn units(haystack: &[u8], needle: &[u8]) {
    let [haystack, needle] = [haystack, needle]
        .map(|bytes| bytes.as_chunks().0.iter().map(|&pair| u16::from_ne_bytes(pair)).collect::<Vec<_>>());
    let starts = naive::starts(&haystack, &needle);
    for finder in Backend::available()
        .map(|backend| packmatch::packed::U16Finder::with_backend(&needle, backend).unwrap())
    {
        assert_eq!(finder.find_overlapping_iter(&haystack).collect::<Vec<_>>(), starts);
        assert!(finder.find_iter(&haystack).eq(naive::apart(starts.clone(), needle.len())));
        assert_eq!(finder.find(&haystack), starts.first().copied());
    }
}

/// Checks threads against the sequential search, which the naive oracle checks in turn.
#[cfg(feature = "parallel")]
pub fn parallel(builder: &FinderBuilder, haystack: &[u8], needle: &[u8]) {
    let finder = builder.build_forward(needle);
    let expected: Vec<usize> = finder.find_iter(haystack).collect();
    on_threads(|| {
        assert!(finder.par_find_all(haystack) == expected, "{needle:?}");
        assert_eq!(finder.par_count(haystack), expected.len(), "{needle:?}");
        assert_eq!(finder.par_find(haystack), expected.first().copied(), "{needle:?}");
    });
}

/// Runs `work` on three threads, whatever the machine has.
#[cfg(feature = "parallel")]
pub fn on_threads<R: Send>(work: impl FnOnce() -> R + Send) -> R {
    static POOL: std::sync::OnceLock<rayon::ThreadPool> = std::sync::OnceLock::new();
    POOL.get_or_init(|| rayon::ThreadPoolBuilder::new().num_threads(3).build().unwrap()).install(work)
}
