//! A file that shrinks during its search gives a prefix of the right output, and then an error.

use std::fs::File;
use std::io::Read;

use crate::common::folder::{Folder, utf16};
use crate::common::texts::{Rng, tiled};

/// Cuts the file while the command waits on its full pipe. A second file shows that the search goes on.
fn assert_prefix_and_error(text: &[u8], args: &[&str], new_lens: &[u64]) {
    let files = [("a", text), ("b", &text[..0])];
    let expected = Folder::with(&files).stdout(&[args, &["a"]].concat());
    for (threads, &new_len) in
        ["1", "2", "3"].into_iter().flat_map(|threads| new_lens.iter().map(move |len| (threads, len)))
    {
        let folder = Folder::with(&files);
        let mut child = folder.piped(&[args, &["-h", "--threads", threads, "a", "b", "missing"]].concat());
        let mut start = [0; 2];
        child.stdout.as_mut().unwrap().read_exact(&mut start).unwrap();
        File::options().write(true).open(folder.path().join("a")).unwrap().set_len(new_len).unwrap();
        let output = child.wait_with_output().unwrap();
        let printed = [&start, &output.stdout[..]].concat();
        let stderr = String::from_utf8_lossy(&output.stderr);
        let case = format!("{args:?}, {threads} threads, cut to {new_len}: {stderr}");
        assert!(expected.as_bytes().starts_with(&printed), "{case}");
        assert_eq!(output.status.code(), Some(2), "{case}");
        let messages = Vec::from_iter(stderr.lines());
        assert!(
            matches!(messages[..], [first, second] if first.contains("a: it shrank") && second.contains("missing")),
            "{case}"
        );
    }
}

#[test]
fn lines() {
    let text = String::from_iter((0..1_300_000).map(|number| format!("line {number} the\n")));
    assert_prefix_and_error(text.as_bytes(), &["--replace=X", "--passthru", "the"], &[0, (3 << 20) + 100]);
    assert_prefix_and_error(text.as_bytes(), &["-nv", "x"], &[(12 << 20) - 96]);
    // A short file is read and not mapped, and so is one that is decoded.
    assert_prefix_and_error(&text.as_bytes()[..1 << 20], &["line"], &[0, 900_001]);
    assert_prefix_and_error(
        &utf16(&format!("\u{FEFF}{}", &text[..2 << 20]), u16::to_le_bytes),
        &["line"],
        &[3_000_002],
    );
}

#[test]
fn long_lines() {
    let line = [tiled(b"ab", 6 << 20), vec![b'\n']].concat();
    assert_prefix_and_error(&line.repeat(3), &["-v", "c"], &[3 << 20]);
}

#[test]
fn sequences() {
    let rng = &mut Rng::new(1);
    let mut read = |number: usize| {
        let letters = String::from_utf8(rng.text(100, b"ACGT")).unwrap();
        format!("@read{number}\n{letters}\n+\n{}\n", "I".repeat(100))
    };
    let reads = String::from_iter((0..100_000).map(&mut read));
    assert_prefix_and_error(reads.as_bytes(), &["--fasta", "--records", "ACG"], &[0, 1 << 20]);
    let genome = [&b">one\n"[..], &rng.text(17 << 20, b"ACGTACGTACGT\n")].concat();
    assert_prefix_and_error(&genome, &["--fasta", "GATC"], &[5 << 20]);
}
