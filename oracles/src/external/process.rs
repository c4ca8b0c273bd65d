//! One run of another program, in a folder and a process group of its own, under limits.
//!
//! Output goes to files, not pipes, so that a child that lingers cannot keep us waiting.
#![expect(unsafe_code, reason = "`std` has no process groups to end, and no resource limits")]

use std::fs::{self, File};
use std::io::{self, Read};
use std::os::unix::process::{CommandExt, ExitStatusExt};
use std::path::{Component, Path};
use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};

use rocsmith_syntax::Sources;

const GLANCE: Duration = Duration::from_millis(2);
/// Reading the output and `/proc` costs more, so it is done less often.
const INSPECTION: Duration = Duration::from_millis(100);
/// However little it works, a run ends after this many times its limit.
const CLOCK_FACTOR: u32 = 6;
const LARGEST_FILE: u64 = 1 << 30;

/// What one run of another compiler may use.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Limits {
    /// Processor time and idle time. Waiting for a busy processor does not count.
    pub time: Duration,
    /// Resident bytes, over the whole process group.
    pub memory: u64,
    /// Bytes, over standard output and standard error.
    pub output: u64,
}

impl Default for Limits {
    fn default() -> Self {
        Self { time: Duration::from_secs(10), memory: 2 << 30, output: 4 << 20 }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Ending {
    Exit(i32),
    Signal(i32),
    /// Its output showed that it had failed, but it did not exit.
    Lingered,
    OutOfTime,
    OutOfMemory,
    TooMuchOutput,
}

/// The texts have no colours, and name files as they are named within the run's folder.
#[derive(Clone, Debug)]
pub(super) struct Finished {
    pub(super) ending: Ending,
    pub(super) stdout: String,
    pub(super) stderr: String,
}

pub(super) struct Run<'a> {
    /// The program and its arguments.
    pub(super) words: &'a [String],
    /// Written to the folder in which the program starts.
    pub(super) files: &'a Sources,
    /// Where the run's folder is made.
    pub(super) scratch: &'a Path,
    pub(super) limits: Limits,
    /// Whether this standard error leaves nothing to wait for.
    pub(super) has_failed: fn(&str) -> bool,
}

impl Run<'_> {
    pub(super) fn finish(&self) -> io::Result<Finished> {
        let root = tempfile::tempdir_in(self.scratch)?;
        let folder = root.path().canonicalize()?.join("program");
        fs::create_dir(&folder)?;
        for (name, file) in self.files.files() {
            if !Path::new(name).components().all(|part| matches!(part, Component::Normal(_))) {
                return Err(io::Error::other(format!("`{name}` is outside the program's folder")));
            }
            let path = folder.join(name);
            fs::create_dir_all(path.parent().unwrap_or(&folder))?;
            fs::write(path, &file.text)?;
        }
        let (stdout, stderr) = (root.path().join("stdout"), root.path().join("stderr"));
        let mut command = Command::new(&self.words[0]);
        command.args(&self.words[1..]).current_dir(&folder).stdin(Stdio::null());
        command.stdout(File::create(&stdout)?).stderr(File::create(&stderr)?);
        command.env("TMPDIR", root.path()).env("NO_COLOR", "1").env("RUST_BACKTRACE", "0");

        let group = Group::new()?;
        let mut program = group.start(command)?;
        let ending = self.watch(&mut program, &group, &stdout, &stderr);
        drop(group);
        // It may have left the group.
        program.kill().and_then(|()| program.wait())?;
        let read = |path| {
            let text = without_colours(&read_start(path, self.limits.output)?);
            io::Result::Ok(text.replace(&format!("{}/", folder.display()), ""))
        };

        Ok(Finished { ending: ending?, stdout: read(&stdout)?, stderr: read(&stderr)? })
    }

    /// Returns when the program has exited, or there is a reason to end it.
    fn watch(
        &self,
        program: &mut Child,
        group: &Group,
        stdout: &Path,
        stderr: &Path,
    ) -> io::Result<Ending> {
        let started = Instant::now();
        let (mut inspected, mut failed) = (started, false);
        let (mut charged, mut processor) = (Duration::ZERO, Duration::ZERO);
        loop {
            let status = program.try_wait()?;
            if fs::metadata(stdout)?.len() + fs::metadata(stderr)?.len() > self.limits.output {
                return Ok(Ending::TooMuchOutput);
            } else if let Some(status) = status {
                return Ok(status
                    .code()
                    .map_or(Ending::Signal(status.signal().unwrap_or(0)), Ending::Exit));
            } else if charged > self.limits.time
                || started.elapsed() / CLOCK_FACTOR > self.limits.time
            {
                return Ok(Ending::OutOfTime);
            } else if inspected.elapsed() > INSPECTION {
                let usage = group.usage();
                let worked = usage.processor.saturating_sub(processor);
                charged += if worked.is_zero() { inspected.elapsed() } else { worked };
                processor = usage.processor;
                // One more period has let it finish its message.
                if failed {
                    return Ok(Ending::Lingered);
                } else if usage.resident_bytes > self.limits.memory {
                    return Ok(Ending::OutOfMemory);
                }
                failed = (self.has_failed)(&read_start(stderr, self.limits.output)?);
                inspected = Instant::now();
            }
            std::thread::sleep(GLANCE);
        }
    }
}

/// A program and all that it starts. The group's leader is a shell that waits on a pipe from us,
/// and ends the group if we are killed. It is reaped last, so the group's id is ours to the end.
struct Group {
    leader: Child,
}

impl Group {
    fn new() -> io::Result<Self> {
        let mut shell = Command::new("/bin/sh");
        shell.args(["-c", "read -r nothing; kill -s KILL 0"]).process_group(0);
        shell.stdin(Stdio::piped()).stdout(Stdio::null()).stderr(Stdio::null());
        Ok(Self { leader: shell.spawn()? })
    }

    fn start(&self, mut command: Command) -> io::Result<Child> {
        let prepare = || {
            // SAFETY: these calls change only the new process, and point only to a local.
            unsafe {
                for (resource, bound) in
                    [(libc::RLIMIT_CORE, 0), (libc::RLIMIT_FSIZE, LARGEST_FILE)]
                {
                    libc::setrlimit(resource, &libc::rlimit { rlim_cur: bound, rlim_max: bound });
                }
                // Workers ignore these two, and that would be inherited.
                libc::signal(libc::SIGINT, libc::SIG_DFL);
                libc::signal(libc::SIGTERM, libc::SIG_DFL);
            }
            Ok(())
        };
        // SAFETY: `prepare` makes only system calls that are safe between `fork` and `exec`.
        unsafe { command.process_group(self.leader.id() as i32).pre_exec(prepare) }.spawn()
    }

    /// Nothing where there is no `/proc`.
    fn usage(&self) -> Usage {
        let of_member = |entry: fs::DirEntry| {
            entry.file_name().to_str()?.parse::<u32>().ok()?;
            let stat = fs::read_to_string(entry.path().join("stat")).ok()?;
            // The fields as proc(5) numbers them; the second is a name that may hold spaces.
            let fields: Vec<&str> = stat.rsplit_once(')')?.1.split_whitespace().collect();
            let field = |number: usize| fields.get(number - 3)?.parse::<u64>().ok();
            field(5).filter(|&group| group == u64::from(self.leader.id()))?;
            Some(((14..=17).filter_map(field).sum::<u64>(), field(24)?))
        };
        let members = fs::read_dir("/proc").into_iter().flatten().flatten().filter_map(of_member);
        let (ticks, pages) = members.fold((0, 0), |sum, one| (sum.0 + one.0, sum.1 + one.1));
        // SAFETY: `sysconf` only reads constants.
        let [second, page] = [libc::_SC_CLK_TCK, libc::_SC_PAGESIZE]
            .map(|name| unsafe { libc::sysconf(name) } as u64);
        Usage {
            processor: Duration::from_millis(ticks * 1000 / second),
            resident_bytes: pages * page,
        }
    }
}

struct Usage {
    processor: Duration,
    resident_bytes: u64,
}

impl Drop for Group {
    fn drop(&mut self) {
        // SAFETY: the leader has not been reaped, so this names our group and no other.
        unsafe { libc::killpg(self.leader.id() as libc::pid_t, libc::SIGKILL) };
        _ = self.leader.wait();
    }
}

fn read_start(path: &Path, limit: u64) -> io::Result<String> {
    let mut bytes = Vec::new();
    File::open(path)?.take(limit).read_to_end(&mut bytes)?;
    Ok(String::from_utf8_lossy(&bytes).into_owned())
}

/// Roc colours its output even when that goes to a file.
fn without_colours(text: &str) -> String {
    let mut parts = text.split("\x1b[");
    let first = parts.next().unwrap_or_default();
    let rest =
        parts.map(|part| part.split_once(|c: char| c.is_ascii_alphabetic()).unwrap_or_default().1);
    [first].into_iter().chain(rest).collect()
}
