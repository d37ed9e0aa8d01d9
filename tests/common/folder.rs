//! Runs the command in a temporary folder.

use std::fs::{self, File};
use std::path::Path;
use std::process::{Child, Command, Stdio};

use tempfile::TempDir;

pub const PACKMATCH: &str = env!("CARGO_BIN_EXE_packmatch");

pub struct Folder(TempDir);

/// What one run of the command gave.
#[derive(Debug, PartialEq)]
pub struct Run {
    pub status: i32,
    pub stdout: String,
    pub stderr: String,
}

impl Folder {
    pub fn with(files: &[(&str, &[u8])]) -> Folder {
        let folder = TempDir::new().unwrap();
        for (path, bytes) in files.iter().map(|(name, bytes)| (folder.path().join(name), bytes)) {
            fs::create_dir_all(path.parent().unwrap()).and_then(|()| fs::write(path, bytes)).unwrap();
        }
        Folder(folder)
    }

    pub fn path(&self) -> &Path {
        self.0.path()
    }

    /// A command that runs in the folder, with the file `a` as its standard input.
    pub fn command(&self, program: &str, args: &[&str]) -> Command {
        let mut command = Command::new(program);
        command
            .args(args)
            .current_dir(self.path())
            .env("LC_ALL", "C")
            .env("TERM", "xterm")
            .env_remove("NO_COLOR");
        command.stdin(File::open(self.path().join("a")).unwrap());
        command
    }

    pub fn piped(&self, args: &[&str]) -> Child {
        self.command(PACKMATCH, args)
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(Stdio::piped())
            .spawn()
            .unwrap()
    }

    pub fn run(&self, args: &[&str]) -> Run {
        let output = self.command(PACKMATCH, args).output().unwrap();
        let [stdout, stderr] =
            [output.stdout, output.stderr].map(|bytes| String::from_utf8_lossy(&bytes).into_owned());
        Run { status: output.status.code().unwrap(), stdout, stderr }
    }

    pub fn stdout(&self, args: &[&str]) -> String {
        let Run { status, stdout, stderr } = self.run(args);
        assert_eq!((status, stderr.as_str()), (0, ""), "{args:?}");
        stdout
    }

    pub fn assert_fails(&self, args: &[&str], message: &str) {
        let Run { status, stderr, .. } = self.run(args);
        assert!(status == 2 && stderr.contains(message), "{args:?}: {status}, {stderr}");
    }

    /// The search must give `expected`, and one warning that names `flag`.
    pub fn assert_warns(&self, args: &[&str], expected: &str, flag: &str) {
        let Run { stdout, stderr, .. } = self.run(args);
        assert!(
            stdout == expected && stderr.lines().count() == 1 && stderr.contains(flag),
            "{args:?}: {stdout}, {stderr}"
        );
    }

    pub fn assert_like_grep(&self, args: &[&str], packmatch_args: &[&str]) {
        let ours = self.command(PACKMATCH, packmatch_args).args(args).output().unwrap();
        let grep = self.command("grep", &["-aF"]).args(args).output().unwrap();
        assert!(
            ours.stdout == grep.stdout && ours.status == grep.status,
            "{args:?}: {:?} against {:?}",
            ours.status,
            grep.status
        );
    }

    /// What appears on a terminal.
    pub fn on_terminal(&self, shell_command: &str) -> String {
        let output = self
            .command("script", &["-qec", shell_command, "/dev/null"])
            .env("PM", PACKMATCH)
            .stdin(Stdio::null())
            .output();
        String::from_utf8(output.unwrap().stdout).unwrap()
    }
}

pub fn utf16(text: &str, order: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(order).collect()
}

pub fn peak_kib(child: &Child) -> usize {
    let status = fs::read_to_string(format!("/proc/{}/status", child.id())).unwrap();
    status.split("VmHWM:").nth(1).unwrap().split_whitespace().next().unwrap().parse().unwrap()
}
