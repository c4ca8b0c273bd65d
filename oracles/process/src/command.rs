//! One run of another program, in a folder and a process group of its own.
//!
//! Output goes to files, not pipes, so that a child that lingers cannot keep us waiting.

use std::fs::{self, File};
use std::io::{self, Read, Write};
use std::os::unix::fs::MetadataExt;
use std::os::unix::process::CommandExt;
use std::path::{Component, Path};
use std::process::{self, Child, Stdio};
use std::time::{Duration, Instant};

use rustix::process::{Pid, Signal, kill_process_group};

use crate::supervisor::{Members, Supervisor};
use crate::{Limits, Termination, sys};

/// How often to see whether the program has exited.
const POLL_PERIOD: Duration = Duration::from_millis(2);
/// The time that a program has to finish the message of its failure.
const LAST_WORDS: Duration = Duration::from_millis(50);
/// The disk space of a run's folder. A limit on file size would count shared memory too.
const MOST_DISK_BYTES: u64 = 1 << 30;

/// What one run of another compiler may use.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct CommandLimits {
    /// Processor time and idle time. Waiting for a busy processor does not count.
    pub time: Duration,
    /// Resident bytes, over the whole process group.
    pub memory: u64,
    /// Bytes, over standard output and standard error.
    pub output: u64,
}

impl Default for CommandLimits {
    fn default() -> Self {
        Self { time: Duration::from_secs(10), memory: 2 << 30, output: 4 << 20 }
    }
}

/// The texts have no colours, and name files as they are named within the run's folder.
#[derive(Clone, Debug)]
pub struct Finished {
    pub termination: Termination,
    pub stdout: String,
    pub stderr: String,
}

pub struct Command<'a> {
    /// The program and its arguments.
    pub words: &'a [String],
    /// The name and text of each file in the folder in which the program starts.
    pub files: &'a [(&'a str, &'a str)],
    /// Where the run's folder is made.
    pub scratch: &'a Path,
    pub limits: CommandLimits,
    /// Whether this standard error leaves nothing to wait for.
    pub has_failed: fn(&str) -> bool,
    /// A file that the program leaves behind when it is killed: this path, then its process id.
    pub leftover_prefix: Option<&'a str>,
}

impl Command<'_> {
    pub fn run(&self) -> io::Result<Finished> {
        let root = tempfile::tempdir_in(self.scratch)?;
        let folder = root.path().canonicalize()?.join("program");
        self.write_files(&folder)?;
        let (stdout, stderr) = (root.path().join("stdout"), root.path().join("stderr"));
        let mut command = process::Command::new(&self.words[0]);
        command.args(&self.words[1..]).current_dir(&folder).stdin(Stdio::null());
        command.stdout(File::create(&stdout)?).stderr(File::create(&stderr)?);
        command.env("TMPDIR", root.path()).env("NO_COLOR", "1").env("RUST_BACKTRACE", "0");

        let mut group = Group::new(self.leftover_prefix)?;
        let mut program = group.start(&mut command)?;
        let termination = self.watch(&mut program, &group, root.path());
        drop(group);
        // It may have left the group.
        program.kill().and_then(|()| program.wait())?;
        let read = |path| {
            let text = without_colours(&read_start(path, self.limits.output)?);
            io::Result::Ok(text.replace(&format!("{}/", folder.display()), ""))
        };
        Ok(Finished { termination: termination?, stdout: read(&stdout)?, stderr: read(&stderr)? })
    }

    fn write_files(&self, folder: &Path) -> io::Result<()> {
        fs::create_dir(folder)?;
        for (name, text) in self.files {
            if !Path::new(name).components().all(|part| matches!(part, Component::Normal(_))) {
                return Err(io::Error::other(format!("`{name}` is outside the program's folder")));
            }
            let path = folder.join(name);
            fs::create_dir_all(path.parent().unwrap_or(folder))?;
            fs::write(path, text)?;
        }
        Ok(())
    }

    /// Returns when the program has exited, or there is a reason to end it.
    fn watch(&self, program: &mut Child, group: &Group, root: &Path) -> io::Result<Termination> {
        let (stdout, stderr) = (root.join("stdout"), root.join("stderr"));
        let limits = Limits { time: self.limits.time, memory_bytes: self.limits.memory };
        let (mut supervisor, mut written, mut failed_at) =
            (Supervisor::start(group.members()), 0, None);
        loop {
            let status = program.try_wait()?;
            if fs::metadata(&stdout)?.len() + fs::metadata(&stderr)?.len() > self.limits.output {
                return Ok(Termination::TooMuchOutput);
            } else if let Some(status) = status {
                return Ok(status.into());
            } else if supervisor.is_due() {
                if let Some(passed) = supervisor.look(limits) {
                    return Ok(passed);
                } else if disk_bytes(root) > MOST_DISK_BYTES {
                    return Ok(Termination::TooMuchOutput);
                }
            }
            if std::mem::replace(&mut written, fs::metadata(&stderr)?.len()) != written {
                let has_failed = (self.has_failed)(&read_start(&stderr, self.limits.output)?);
                failed_at = failed_at.or(has_failed.then(Instant::now));
            }
            if failed_at.is_some_and(|at| at.elapsed() > LAST_WORDS) {
                return Ok(Termination::Lingered);
            }
            std::thread::sleep(POLL_PERIOD);
        }
    }
}

/// The leader reads the path of a leftover file, and then waits for its pipe from us to close.
const LEADER: &str =
    r#"read -r file; read -r nothing; [ -z "$file" ] || rm -f -- "$file"; kill -s KILL 0"#;

/// A program and all that it starts. The group's leader is a shell that ends the group if we are
/// killed. It is reaped last, so the group's id is ours to the end.
struct Group<'a> {
    leader: Child,
    program: Option<i32>,
    leftover_prefix: Option<&'a str>,
}

impl<'a> Group<'a> {
    fn new(leftover_prefix: Option<&'a str>) -> io::Result<Self> {
        let mut shell = process::Command::new("/bin/sh");
        shell.args(["-c", LEADER]).process_group(0);
        shell.stdin(Stdio::piped()).stdout(Stdio::null()).stderr(Stdio::null());
        Ok(Self { leader: shell.spawn()?, program: None, leftover_prefix })
    }

    fn members(&self) -> Members {
        Members::Group(self.leader.id() as i32)
    }

    fn start(&mut self, command: &mut process::Command) -> io::Result<Child> {
        let program = sys::with_usual_signals(command).process_group(self.leader.id() as i32);
        let program = program.spawn()?;
        self.program = Some(program.id() as i32);
        if let Some((prefix, pipe)) = self.leftover_prefix.zip(self.leader.stdin.as_mut()) {
            _ = writeln!(pipe, "{prefix}{}", program.id());
        }
        Ok(program)
    }
}

impl Drop for Group<'_> {
    fn drop(&mut self) {
        // The program may be a script around the one that leaves a file.
        let leftovers = self.leftover_prefix.map(|prefix| {
            let ids = self.members().stats().into_iter().map(|stat| stat.pid);
            Vec::from_iter(ids.chain(self.program).map(|id| format!("{prefix}{id}")))
        });
        _ = kill_process_group(Pid::from_child(&self.leader), Signal::KILL);
        _ = self.leader.wait();
        leftovers.into_iter().flatten().for_each(|path| _ = fs::remove_file(path));
    }
}

fn disk_bytes(folder: &Path) -> u64 {
    let of_entry = |entry: fs::DirEntry| match entry.metadata() {
        Ok(metadata) if metadata.is_dir() => disk_bytes(&entry.path()),
        metadata => metadata.map_or(0, |metadata| metadata.blocks() * 512),
    };
    fs::read_dir(folder).into_iter().flatten().flatten().map(of_entry).sum()
}

fn read_start(path: &Path, limit: u64) -> io::Result<String> {
    let mut bytes = Vec::new();
    File::open(path)?.take(limit).read_to_end(&mut bytes)?;
    Ok(String::from_utf8_lossy(&bytes).into_owned())
}

/// Some programs colour their output even when that goes to a file.
fn without_colours(text: &str) -> String {
    let mut parts = text.split("\x1b[");
    let first = parts.next().unwrap_or_default();
    let rest =
        parts.map(|part| part.split_once(|c: char| c.is_ascii_alphabetic()).unwrap_or_default().1);
    [first].into_iter().chain(rest).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn run(script: &str, scratch: &Path, leftover_prefix: Option<&str>) -> Termination {
        let words = &["sh", "-c", script].map(String::from);
        let (limits, has_failed) = (CommandLimits::default(), |text: &str| !text.is_empty());
        let command = Command { words, files: &[], scratch, limits, has_failed, leftover_prefix };
        command.run().unwrap().termination
    }

    #[test]
    fn a_file_that_takes_no_space_may_have_any_size() {
        let scratch = tempfile::tempdir().unwrap();
        assert_eq!(run("truncate -s 8G shared", scratch.path(), None), Termination::Exit(0));
    }

    #[test]
    fn what_a_killed_program_leaves_behind_is_removed() {
        let scratch = tempfile::tempdir().unwrap();
        let prefix = format!("{}/buffer_", scratch.path().display());
        let script = format!("sh -c 'touch {prefix}$$ && echo failed >&2; sleep 600'; exit");
        assert_eq!(run(&script, scratch.path(), Some(&prefix)), Termination::Lingered);
        assert_eq!(fs::read_dir(scratch.path()).unwrap().count(), 0);
    }
}
