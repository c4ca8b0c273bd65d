//! The commands, run as a user runs them.

mod aim;
mod campaigns;
mod corpus;
mod current;
mod emit;
mod folders;
mod hidden_bugs;
mod limits;
mod machines;
mod maintainer;
mod other_compilers;
mod programs;
mod specialization;
mod typed_rule;

use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

/// A fresh working directory.
struct Project(tempfile::TempDir);

struct Ran {
    status: i32,
    stdout: String,
    stderr: String,
}

impl Project {
    fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    /// With `Main.roc`, of which this is the text after the header.
    fn with_main(body: &str) -> Self {
        let project = Self::new();
        project.write("Main.roc", format!("module [main]\n\n{body}\n"));
        project
    }

    fn path(&self, name: impl AsRef<Path>) -> PathBuf {
        self.0.path().join(name)
    }

    fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        std::fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        std::fs::write(self.path(name), contents).unwrap();
    }

    fn read(&self, name: impl AsRef<Path>) -> String {
        std::fs::read_to_string(self.path(name)).unwrap()
    }

    fn command(&self, line: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_rocsmith"));
        command.args(line.split(' ')).current_dir(self.0.path()).stdin(Stdio::null());
        command
    }

    /// Runs `rocsmith LINE`, and checks its exit status.
    #[track_caller]
    fn run(&self, line: &str, status: i32) -> Ran {
        let output = self.command(line).output().unwrap();
        let text = |bytes| String::from_utf8(bytes).unwrap();
        let ran = Ran {
            status: output.status.code().unwrap_or(-1),
            stdout: text(output.stdout),
            stderr: text(output.stderr),
        };
        assert_eq!(ran.status, status, "rocsmith {line}\n{}\n{}", ran.stdout, ran.stderr);
        ran
    }
}
