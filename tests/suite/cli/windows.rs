//! What differs on Windows: globs, folders and paths.

use std::io::Write;

use crate::common::folder::Folder;

fn tree() -> Folder {
    Folder::with(&[
        ("a", b""),
        ("one.txt", b"word\n"),
        ("[two].TXT", b"word a*\n"),
        (r"src\gen\f.rs", b"word\n"),
        (r"src\f.rs", b"word\n"),
        (r"src\.git\HEAD", b"word\n"),
        (r"src\.gitignore", b"/gen\r\n"),
    ])
}

#[test]
fn globs_are_expanded_in_files_but_not_in_patterns() {
    let folder = tree();
    assert_eq!(folder.stdout(&["-c", "word", "*.txt"]), "[two].TXT:1\none.txt:1\n");
    assert_eq!(folder.stdout(&["-l", "a*", "[two].*", r"src\?.rs"]), "[two].TXT\n");
    folder.assert_fails(&["word", "*.none"], "*.none");
}

#[test]
fn a_folder_is_called_one() {
    let folder = tree();
    folder.assert_fails(&["word", "src"], "src: Is a directory");
    assert_eq!(folder.run(&["-s", "word", "src"]).stderr, "");
}

#[test]
fn paths_may_have_drive_letters() {
    let folder = tree();
    let path = |name: &str| folder.path().join(name).to_str().unwrap().to_owned();
    assert_eq!(path("").as_bytes()[1], b':');
    assert_eq!(folder.stdout(&["-l", "word", &path("o*.txt")]), path("one.txt") + "\n");
    assert_eq!(folder.stdout(&["-rl", "--ignore-files", "word", &path("src")]), path(r"src\f.rs") + "\n");
}

#[test]
fn backslashes_separate_folders_in_globs() {
    let folder = tree();
    assert_eq!(folder.stdout(&["-rl", "--exclude-dir", r"gen\", "--include", "*.rs", "word"]), "src\\f.rs\n");
    assert_eq!(
        folder.stdout(&["-l", "--exclude", r"gen\*.rs", "word", r"src\gen\f.rs", r"src\f.rs"]),
        "src\\f.rs\n"
    );
}

#[test]
fn crlf_from_a_pipe_stays_as_it_is() {
    let folder = tree();
    let mut child = folder.piped(&["-n", "b"]);
    child.stdin.take().unwrap().write_all(b"a\r\nb\x1A\r\nb\n").unwrap();
    assert_eq!(child.wait_with_output().unwrap().stdout, b"2:b\x1A\r\n3:b\n");
}
