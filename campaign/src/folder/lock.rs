//! One writer for each folder.

use std::fs::{self, File};
use std::io;
use std::path::Path;

use rustix::fs::{FlockOperation, fcntl_lock};
use rustix::io::Errno;

#[derive(Debug, PartialEq)]
pub(super) enum Lock {
    Taken,
    /// The file system has no locks, as is usual on clusters. The file names this process instead,
    /// which keeps out the others of this machine.
    Claimed,
    InUse,
}

/// The lock ends with this process. Unlike `File::try_lock`, children do not inherit it.
pub(super) fn take(file: &File, path: &Path) -> io::Result<Lock> {
    settle(fcntl_lock(file, FlockOperation::NonBlockingLockExclusive), path)
}

fn settle(attempt: Result<(), Errno>, path: &Path) -> io::Result<Lock> {
    match attempt {
        Ok(()) => Ok(Lock::Taken),
        Err(Errno::ACCESS | Errno::AGAIN) => Ok(Lock::InUse),
        Err(Errno::NOSYS | Errno::NOLCK | Errno::OPNOTSUPP | Errno::INVAL) => claim(path),
        Err(error) => Err(error.into()),
    }
}

fn claim(path: &Path) -> io::Result<Lock> {
    let holder = fs::read_to_string(path)?;
    let id = holder.rsplit(' ').next().and_then(|id| id.trim().parse().ok());
    if id.is_some_and(|id| id != std::process::id() && identity(id).as_ref() == Some(&holder)) {
        return Ok(Lock::InUse);
    }
    fs::write(path, identity(std::process::id()).unwrap_or_default())?;
    Ok(Lock::Claimed)
}

/// What no other process on any machine has, before or after it.
fn identity(id: u32) -> Option<String> {
    let stat = procfs::process::Process::new(id as i32).and_then(|it| it.stat()).ok()?;
    let boot = procfs::sys::kernel::random::boot_id().unwrap_or_default();
    (stat.state != 'Z').then(|| format!("{} {} {id}\n", boot.trim(), stat.starttime))
}

#[test]
fn without_locks_only_a_living_holder_keeps_us_out() {
    let file = tempfile::NamedTempFile::new().unwrap();
    let mut other = std::process::Command::new("sleep").arg("600").spawn().unwrap();
    fs::write(file.path(), identity(other.id()).unwrap()).unwrap();
    let while_alive = settle(Err(Errno::NOLCK), file.path());
    other.kill().and_then(|()| other.wait()).unwrap();
    assert_eq!(while_alive.unwrap(), Lock::InUse);
    assert_eq!(settle(Err(Errno::NOSYS), file.path()).unwrap(), Lock::Claimed);
    assert!(settle(Err(Errno::IO), file.path()).is_err());
}
