//! The Linux system calls that `std` does not offer. All of the crate's `unsafe` is here.
#![allow(unsafe_code)]

use std::fs::File;
use std::io;
use std::os::fd::{AsRawFd, FromRawFd, RawFd};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::AtomicU32;
use std::time::Duration;

pub(super) type ProcessId = libc::pid_t;

pub(super) enum Ending {
    Exit(i32),
    Signal(i32),
}

pub(super) struct Usage {
    pub(super) time: Duration,
    pub(super) resident_bytes: u64,
}

/// Runs `child` in a new process that prints to `output`, and that cannot outlive this thread.
pub(super) fn fork(output: &File, child: impl FnOnce() -> bool) -> io::Result<ProcessId> {
    let parent = std::process::id();
    // SAFETY: the child never returns into the caller's frames, so nothing is dropped twice, and
    // the C library keeps its allocator usable across a fork.
    match unsafe { libc::fork() } {
        -1 => Err(io::Error::last_os_error()),
        0 => {
            // SAFETY: these calls change only the new process, and take no pointer but to a local.
            unsafe {
                libc::prctl(libc::PR_SET_PDEATHSIG, libc::SIGKILL);
                // Ctrl-C and batch systems signal the whole group; the parent decides what stops.
                libc::signal(libc::SIGINT, libc::SIG_IGN);
                libc::signal(libc::SIGTERM, libc::SIG_IGN);
                libc::setrlimit(libc::RLIMIT_CORE, &libc::rlimit { rlim_cur: 0, rlim_max: 0 });
                libc::dup2(output.as_raw_fd(), libc::STDOUT_FILENO);
                libc::dup2(output.as_raw_fd(), libc::STDERR_FILENO);
            }
            let orphan = std::os::unix::process::parent_id() != parent;
            let served = !orphan && catch_unwind(AssertUnwindSafe(child)).unwrap_or(false);
            // SAFETY: `_exit` runs no destructor or exit handler that belongs to the parent.
            unsafe { libc::_exit(if served { 0 } else { 101 }) }
        }
        id => Ok(id),
    }
}

/// A child that is already dying keeps its own status.
pub(super) fn kill_and_wait(id: ProcessId) -> Ending {
    let mut status = 0;
    // SAFETY: `id` is a child of ours that has not been reaped, so it names no other process.
    unsafe {
        libc::kill(id, libc::SIGKILL);
        while libc::waitpid(id, &mut status, 0) == -1
            && io::Error::last_os_error().kind() == io::ErrorKind::Interrupted
        {}
    }
    if libc::WIFSIGNALED(status) {
        Ending::Signal(libc::WTERMSIG(status))
    } else {
        Ending::Exit(libc::WEXITSTATUS(status))
    }
}

pub(super) fn wait_readable(sockets: &[RawFd], timeout: Duration) -> bool {
    let mut watched: Vec<_> =
        sockets.iter().map(|&fd| libc::pollfd { fd, events: libc::POLLIN, revents: 0 }).collect();
    // SAFETY: the pointer and the length are those of a live vector.
    unsafe { libc::poll(watched.as_mut_ptr(), watched.len() as _, timeout.as_millis() as _) > 0 }
}

pub(super) fn usage(id: ProcessId) -> Option<Usage> {
    let stat = std::fs::read_to_string(format!("/proc/{id}/stat")).ok()?;
    // The fields as proc(5) numbers them; the second is a name that may hold spaces.
    let fields: Vec<&str> = stat.rsplit_once(')')?.1.split_whitespace().collect();
    let field = |number: usize| fields.get(number - 3)?.parse::<u64>().ok();
    // SAFETY: `sysconf` only reads constants.
    let (ticks, page) =
        unsafe { (libc::sysconf(libc::_SC_CLK_TCK), libc::sysconf(libc::_SC_PAGESIZE)) };
    Some(Usage {
        time: Duration::from_millis((field(14)? + field(15)?) * 1000 / ticks as u64),
        resident_bytes: field(24)? * page as u64,
    })
}

pub(super) fn signal_name(signal: i32) -> String {
    let name = signal_hook::low_level::signal_name(signal);
    name.map_or_else(|| format!("signal {signal}"), str::to_owned)
}

/// A file that needs no disk, which may be full.
pub(super) fn memory_file() -> io::Result<File> {
    // SAFETY: the name is a C string.
    match unsafe { libc::memfd_create(c"worker-output".as_ptr(), libc::MFD_CLOEXEC) } {
        -1 => Err(io::Error::last_os_error()),
        // SAFETY: the descriptor is new, and nothing else owns it.
        fd => Ok(unsafe { File::from_raw_fd(fd) }),
    }
}

/// Takes a lock that ends with this process. Unlike `File::try_lock`, children do not inherit it.
pub(crate) fn try_lock(file: &File) -> io::Result<bool> {
    // SAFETY: `lockf` takes only a descriptor, which is open.
    if unsafe { libc::lockf(file.as_raw_fd(), libc::F_TLOCK, 0) } == 0 {
        return Ok(true);
    }
    let error = io::Error::last_os_error();
    match error.raw_os_error() {
        Some(libc::EACCES | libc::EAGAIN) => Ok(false),
        _ => Err(error),
    }
}

/// A word that a parent and its children share, and that survives a child's death.
pub(crate) struct SharedWord(*mut AtomicU32);

impl SharedWord {
    pub(crate) fn new() -> io::Result<Self> {
        let access = libc::PROT_READ | libc::PROT_WRITE;
        let sharing = libc::MAP_SHARED | libc::MAP_ANONYMOUS;
        // SAFETY: a new anonymous mapping overlaps nothing.
        match unsafe { libc::mmap(std::ptr::null_mut(), 4, access, sharing, -1, 0) } {
            libc::MAP_FAILED => Err(io::Error::last_os_error()),
            page => Ok(Self(page.cast())),
        }
    }

    pub(crate) fn get(&self) -> &AtomicU32 {
        // SAFETY: the page is aligned, starts as zeros, and is mapped until `self` is dropped.
        unsafe { &*self.0 }
    }
}

impl Drop for SharedWord {
    fn drop(&mut self) {
        // SAFETY: this is the mapping that `new` made, and no borrow of it is left.
        unsafe { libc::munmap(self.0.cast(), 4) };
    }
}
