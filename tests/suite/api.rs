//! The surface that a memchr user relies on.

use std::fmt::Debug;
use std::panic::{RefUnwindSafe, UnwindSafe};

use packmatch::Backend;
use packmatch::memmem::{self, FindIter, FindOverlappingIter, FindRevIter, Finder, FinderBuilder, FinderRev};

use crate::heap::allocations;

/// One program, compiled against both crates.
macro_rules! memchr_user {
    ($krate:ident) => {{
        use $krate::arch::all::packedpair::HeuristicFrequencyRank;
        use $krate::memmem::{self, FindIter, FindRevIter, Finder, FinderBuilder, FinderRev, Prefilter};

        struct Identity;
        impl HeuristicFrequencyRank for Identity {
            fn rank(&self, byte: u8) -> u8 {
                byte
            }
        }
        fn shorten<'a>(iter: FindIter<'static, 'static>) -> FindIter<'a, 'a> {
            iter
        }

        let text = b"one two one three one";
        let mut builder = FinderBuilder::default();
        builder.prefilter(Prefilter::None).prefilter(Prefilter::default());
        let mut finders: Vec<Finder<'_>> = vec![
            Finder::new("one"),
            builder.build_forward(b"two"),
            builder.build_forward_with_ranker(&Identity, "e t"),
        ];
        let mut reversed: Vec<FinderRev<'_>> = vec![FinderRev::new("one"), builder.build_reverse("")];
        let mut forward_iters: Vec<FindIter<'_, 'static>> = Vec::new();
        let mut reverse_iters: Vec<FindRevIter<'_, 'static>> = Vec::new();
        forward_iters.push(memmem::find_iter(text, "e"));
        reverse_iters.push(memmem::rfind_iter(text, "e"));
        finders.push(builder.build_forward("absent"));
        reversed.push(builder.build_reverse("absent"));
        #[cfg(feature = "alloc")]
        {
            let needle = String::from("one");
            finders.push(Finder::new(&needle).into_owned());
            finders.push(builder.build_forward_owned(needle.as_bytes()));
            finders.push(builder.build_forward_with_ranker_owned(Identity, b"ee".to_vec()));
            reversed.push(FinderRev::new(&needle).into_owned());
            reversed.push(builder.build_reverse_owned(needle.as_bytes()));
            let mut forward = memmem::find_iter(text, &needle);
            let mut backward = memmem::rfind_iter(text, &needle);
            assert_eq!((forward.next(), backward.next()), (Some(0), Some(18)));
            forward_iters.push(forward.into_owned());
            reverse_iters.push(backward.into_owned());
        }

        let mut seen: Vec<Vec<usize>> = vec![shorten(memmem::find_iter(text, "")).collect()];
        for finder in &finders {
            seen.push(
                finder
                    .as_ref()
                    .find_iter(text)
                    .chain(finder.find(text))
                    .chain([finder.needle().len()])
                    .collect(),
            );
        }
        for finder in &reversed {
            seen.push(
                finder
                    .as_ref()
                    .rfind_iter(text)
                    .chain(finder.rfind(text))
                    .chain([finder.needle().len()])
                    .collect(),
            );
        }
        seen.extend(forward_iters.iter().map(|iter| iter.clone().collect()));
        seen.extend(reverse_iters.iter().map(|iter| iter.clone().collect()));
        seen.push(
            $krate::memchr_iter(b'o', text).chain($krate::memrchr3_iter(b'o', b'n', b'e', text)).collect(),
        );
        seen.push($krate::memchr2(b't', b'w', text).into_iter().chain($krate::memrchr(b'o', text)).collect());
        seen
    }};
}

#[test]
fn a_memchr_user_compiles_and_sees_the_same() {
    assert_eq!(memchr_user!(packmatch), memchr_user!(memchr));
}

#[test]
fn finders_are_small_and_shareable() {
    fn size_of_shareable<T: Send + Sync + Clone + Debug + Unpin + UnwindSafe + RefUnwindSafe>() -> usize {
        size_of::<T>()
    }
    assert!(size_of_shareable::<Finder>() <= 288);
    assert!(size_of_shareable::<FinderRev>() <= 288);
    assert!(size_of_shareable::<FinderBuilder>() <= 288);
    assert!(size_of_shareable::<memmem::Stream>() <= 128);
    assert!(size_of_shareable::<FindIter>() <= 768);
    assert!(size_of_shareable::<FindRevIter>() <= 768);
    assert!(size_of_shareable::<FindOverlappingIter>() <= 768);
}

#[test]
fn borrowed_finders_never_allocate() {
    let haystack: Vec<u8> = (0..200_000u32).map(|at| (at.wrapping_mul(at) >> 7) as u8).collect();
    let before = allocations();
    assert!(before > 0);
    for backend in Backend::available() {
        for needle in [0, 1, 5, 20, 100, 5000].map(|len| &haystack[150_000..][..len]) {
            let mut builder = FinderBuilder::new();
            builder.backend(backend).unwrap();
            assert!(builder.build_forward(needle).find_iter(&haystack).count() > 0);
            assert!(builder.build_reverse(needle).rfind_iter(&haystack).count() > 0);
            assert!(memmem::find(&haystack, needle).is_some());
            let finder = builder.build_forward(needle);
            let mut stream = finder.stream();
            let mut count = 0;
            haystack.chunks(1500).for_each(|chunk| stream.push(chunk, |_| count += 1));
            assert_eq!(count, finder.find_iter(&haystack).count());
        }
    }
    assert_eq!(allocations(), before);
}

#[test]
fn iterators_resume_after_cloning_and_stay_finished() {
    let haystack = b"ab".repeat(5000);
    let mut iter = memmem::find_iter(&haystack, "ab");
    assert_eq!(iter.nth(99), Some(198));
    assert_eq!(iter.clone().count(), 4900);
    assert!(iter.by_ref().eq((200..10_000).step_by(2)));
    assert_eq!([iter.next(), iter.next()], [None, None]);
}

const BACKENDS: [Backend; 7] = [
    Backend::Scalar,
    Backend::BitParallel,
    Backend::Sse42,
    Backend::Avx2,
    Backend::Avx512,
    Backend::Neon,
    Backend::Simd128,
];

#[test]
fn backend_names_round_trip() {
    for backend in BACKENDS {
        assert_eq!(backend.to_string().parse(), Ok(backend));
        assert_eq!(format!("{backend:?}").parse(), Ok(backend));
    }
    assert!("avx".parse::<Backend>().unwrap_err().to_string().contains("avx2, avx512"));
}

#[test]
fn a_backend_is_used_or_refused_by_name() {
    for backend in BACKENDS {
        match FinderBuilder::new().backend(backend) {
            Ok(builder) => assert_eq!(builder.build_forward("a").backend(), backend),
            Err(error) => {
                assert!(Backend::available().all(|available| available != backend));
                assert_eq!(error.backend(), backend);
                assert!(error.to_string().contains(&format!("the {backend} backend")));
            }
        }
    }
    assert_eq!(Finder::new("a").backend(), Backend::best());
    assert_eq!(Backend::available().last(), Some(Backend::best()));
}

#[test]
fn detection_agrees_with_the_standard_library() {
    let mut expected = vec![Backend::Scalar, Backend::BitParallel];
    #[cfg(target_arch = "x86_64")]
    {
        expected.extend(is_x86_feature_detected!("sse4.2").then_some(Backend::Sse42));
        expected.extend(is_x86_feature_detected!("avx2").then_some(Backend::Avx2));
        expected.extend(is_x86_feature_detected!("avx512bw").then_some(Backend::Avx512));
    }
    expected.extend(cfg!(all(target_arch = "aarch64", target_endian = "little")).then_some(Backend::Neon));
    expected.extend(cfg!(target_feature = "simd128").then_some(Backend::Simd128));
    assert_eq!(Backend::available().collect::<Vec<_>>(), expected);
}
