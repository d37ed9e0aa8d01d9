//! Runs the guide's commands, and compares what they print with what the guide shows.

use crate::common::folder::{Folder, PACKMATCH};

#[test]
fn the_guide_shows_what_its_commands_print() {
    let folder = Folder::with(&[("a", b"")]);
    let blocks = include_str!("../../../docs/guide.md").split("```console\n").skip(1);
    let sessions = blocks.map(|block| block.split_once("```").unwrap().0);
    let steps = Vec::from_iter(sessions.flat_map(|session| session.split("$ ").skip(1)));
    assert!(steps.len() > 5);
    for step in steps {
        let (command, shown) = step.split_once('\n').unwrap();
        let command = format!("packmatch() {{ \"$PM\" \"$@\"; }}; {command} 2>&1");
        let output = folder.command("sh", &["-c", &command]).env("PM", PACKMATCH).output().unwrap();
        assert_eq!(String::from_utf8_lossy(&output.stdout), shown, "{command}");
    }
}
