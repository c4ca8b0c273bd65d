//! What `std` and `rustix` have no safe call for. All of the crate's `unsafe` is here.
#![expect(unsafe_code, reason = "forking, and memory that processes share")]

use std::fs::File;
use std::io;
use std::os::fd::AsRawFd;
use std::os::unix::process::CommandExt;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::process::Command;
use std::sync::atomic::AtomicU32;

use rustix::mm::{MapFlags, ProtFlags, mmap_anonymous, munmap};
use rustix::process::{Pid, Resource, Rlimit, Signal, set_parent_process_death_signal, setrlimit};

/// Runs `child` in a new process that prints to `output`, and that cannot outlive this thread.
pub(crate) fn fork(output: &File, child: impl FnOnce() -> bool) -> io::Result<Pid> {
    let parent = std::process::id();
    // SAFETY: the child never returns into the caller's frames, so nothing is dropped twice, and
    // the allocator stays usable across a fork while no other thread is in it.
    let id = unsafe { libc::fork() };
    if id != 0 {
        return Pid::from_raw(id.max(0)).ok_or_else(io::Error::last_os_error);
    }
    _ = set_parent_process_death_signal(Some(Signal::KILL));
    // Ctrl-C and batch systems signal the whole group; the parent decides what stops.
    prepare_child(libc::SIG_IGN);
    for stream in [libc::STDOUT_FILENO, libc::STDERR_FILENO] {
        // SAFETY: both descriptors are open, and stay so.
        unsafe { libc::dup2(output.as_raw_fd(), stream) };
    }
    let orphan = std::os::unix::process::parent_id() != parent;
    let served = !orphan && catch_unwind(AssertUnwindSafe(child)).unwrap_or(false);
    // SAFETY: `_exit` runs no destructor or exit handler that belongs to the parent.
    unsafe { libc::_exit(if served { 0 } else { 101 }) }
}

/// A worker ignores two signals, and a command would inherit that.
pub(crate) fn with_usual_signals(command: &mut Command) -> &mut Command {
    let prepare = || {
        prepare_child(libc::SIG_DFL);
        Ok(())
    };
    // SAFETY: `prepare` makes only system calls that are safe between `fork` and `exec`.
    unsafe { command.pre_exec(prepare) }
}

fn prepare_child(on_interrupt: libc::sighandler_t) {
    _ = setrlimit(Resource::Core, Rlimit { current: Some(0), maximum: Some(0) });
    for signal in [libc::SIGINT, libc::SIGTERM] {
        // SAFETY: the action is to ignore the signal or the default one, so no code of ours runs.
        unsafe { libc::signal(signal, on_interrupt) };
    }
}

/// A word that a parent and its children share, and that survives a child's death.
pub struct SharedWord(*mut AtomicU32);

impl SharedWord {
    pub fn new() -> io::Result<Self> {
        let access = ProtFlags::READ | ProtFlags::WRITE;
        // SAFETY: a new anonymous mapping overlaps nothing.
        let page = unsafe { mmap_anonymous(std::ptr::null_mut(), 4, access, MapFlags::SHARED) };
        Ok(Self(page?.cast()))
    }

    pub fn get(&self) -> &AtomicU32 {
        // SAFETY: the page is aligned, starts as zeros, and is mapped until `self` is dropped.
        unsafe { &*self.0 }
    }
}

impl Drop for SharedWord {
    fn drop(&mut self) {
        // SAFETY: this is the mapping that `new` made, and no borrow of it is left.
        _ = unsafe { munmap(self.0.cast(), 4) };
    }
}
