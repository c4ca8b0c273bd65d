//! A forked child that answers requests, so that whatever happens to it is only an event here.
//!
//! Forking, without `exec`, lets every child share the standard library that the parent has checked,
//! which makes a restart after a segfault cost about a millisecond. It also keeps a long campaign
//! running when its binary is rebuilt. The parent must have no other thread that holds a lock.

mod channel;

use std::fs::File;
use std::marker::PhantomData;
use std::os::unix::fs::FileExt;
use std::os::unix::net::UnixStream;
use std::os::unix::process::ExitStatusExt;
use std::process::ExitStatus;
use std::time::Duration;
use std::{fmt, io};

use rustix::event::{PollFd, PollFlags, Timespec, poll};
use rustix::fs::{MemfdFlags, memfd_create};
use rustix::io::retry_on_intr;
use rustix::process::{Pid, Signal, WaitOptions, kill_process, waitpid};
use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::supervisor::{Members, Supervisor, resident_bytes};
use crate::{Limits, TICK, Termination, sys};
use channel::Channel;

/// Only touched pages cost memory, but all of it counts against a cap on address space.
const STACK_BYTES: usize = 256 << 20;
const LAST_WORDS_BYTES: u64 = 2000;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Death {
    pub termination: Termination,
    /// The end of what the child printed, unless a limit ended it.
    pub last_words: String,
}

impl fmt::Display for Death {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let separator = if self.last_words.is_empty() { "" } else { "\n" };
        write!(f, "{}{separator}{}", self.termination, self.last_words)
    }
}

/// The child's end of the conversation.
pub struct Parent<Request, Reply> {
    channel: Channel,
    messages: PhantomData<fn(Reply) -> Request>,
}

impl<Request: DeserializeOwned, Reply: Serialize> Parent<Request, Reply> {
    /// The next request, or `None` once the parent has gone.
    pub fn receive(&mut self) -> Option<Request> {
        self.channel.receive().ok()
    }

    pub fn send(&mut self, reply: &Reply) {
        // If the parent has gone, the next `receive` says so.
        _ = self.channel.send(reply);
    }
}

/// Dropping it ends the child.
pub struct Worker<Request, Reply> {
    /// `None` once the child has been reaped, when its id may belong to someone else.
    id: Option<Pid>,
    channel: Channel,
    output: File,
    supervisor: Supervisor,
    messages: PhantomData<fn(Request) -> Reply>,
}

impl<Request, Reply> Worker<Request, Reply>
where
    Request: Serialize + DeserializeOwned,
    Reply: Serialize + DeserializeOwned,
{
    pub fn spawn(serve: impl FnOnce(Parent<Request, Reply>) + Send) -> io::Result<Self> {
        let (ours, theirs) = UnixStream::pair()?;
        // It needs no disk, which may be full.
        let output = File::from(memfd_create("worker-output", MemfdFlags::CLOEXEC)?);
        let id = sys::fork(&output, || {
            let mut channel = Channel::new(theirs);
            let serve = || {
                _ = channel.send(&"started");
                serve(Parent { channel, messages: PhantomData });
            };
            std::thread::scope(|scope| {
                let thread = std::thread::Builder::new().name("worker".into());
                let thread = thread.stack_size(STACK_BYTES).spawn_scoped(scope, serve);
                thread.is_ok_and(|thread| thread.join().is_ok())
            })
        })?;
        let mut worker = Self {
            id: Some(id),
            channel: Channel::new(ours),
            output,
            supervisor: Supervisor::start(Members::Process(id.as_raw_pid())),
            messages: PhantomData,
        };
        // This is the machine's refusal, and must not pass for a death on the first request.
        if worker.channel.receive::<String>().is_err()
            && let Some(Termination::Exit(_)) = worker.end()
        {
            return Err(io::Error::other("the system refuses it a thread with a stack of 256 MB"));
        }
        Ok(worker)
    }

    /// Sends a request and starts its clock.
    pub fn send(&mut self, request: &Request) {
        self.supervisor.next_step();
        // If the child has died, the next `poll` says how.
        _ = self.channel.send(request);
    }

    /// The next reply, if there is one yet. After an error the child is gone.
    pub fn poll(&mut self, limits: Limits) -> Result<Option<Reply>, Death> {
        if Self::wait_for_any([&*self], Duration::ZERO) {
            return self.channel.receive().map(Some).map_err(|_| self.death());
        }
        let is_due = self.id.is_some() && self.supervisor.is_due();
        let Some(termination) = is_due.then(|| self.supervisor.look(limits)).flatten() else {
            return Ok(None);
        };
        self.end();
        Err(Death { termination, last_words: String::new() })
    }

    /// `step` says where the child is. Each step has the whole time limit, since many slow steps
    /// that all end are no hang.
    pub fn call(
        &mut self,
        request: &Request,
        limits: Limits,
        step: impl Fn() -> u32,
    ) -> Result<Reply, Death> {
        self.send(request);
        let mut last_step = step();
        loop {
            Self::wait_for_any([&*self], TICK);
            let current_step = step();
            if current_step != last_step {
                last_step = current_step;
                self.supervisor.next_step();
            }
            if let Some(reply) = self.poll(limits)? {
                return Ok(reply);
            }
        }
    }

    /// Whether one of the children replies or dies before `timeout`, or a signal to us.
    pub fn wait_for_any<'a>(children: impl IntoIterator<Item = &'a Self>, timeout: Duration) -> bool
    where
        Self: 'a,
    {
        let watch = |child: &'a Self| PollFd::new(&child.channel, PollFlags::IN);
        let mut sockets: Vec<_> = children.into_iter().map(watch).collect();
        poll(&mut sockets, Timespec::try_from(timeout).ok().as_ref()).is_ok_and(|ready| ready > 0)
    }

    pub fn resident_bytes(&self) -> u64 {
        self.id.map_or(0, |id| resident_bytes(&Members::Process(id.as_raw_pid()).stats()))
    }

    fn death(&mut self) -> Death {
        let termination = self.end().unwrap_or(Termination::Signal(libc::SIGKILL));
        let length = self.output.metadata().map_or(0, |metadata| metadata.len());
        let mut bytes = vec![0; length.min(LAST_WORDS_BYTES) as usize];
        _ = self.output.read_exact_at(&mut bytes, length.saturating_sub(LAST_WORDS_BYTES));
        Death { termination, last_words: String::from_utf8_lossy(&bytes).trim().to_owned() }
    }
}

impl<Request, Reply> Worker<Request, Reply> {
    /// A child that is already dying keeps its own status.
    fn end(&mut self) -> Option<Termination> {
        let id = self.id.take()?;
        _ = kill_process(id, Signal::KILL);
        let (_, status) = retry_on_intr(|| waitpid(Some(id), WaitOptions::empty())).ok()??;
        Some(ExitStatus::from_raw(status.as_raw()).into())
    }
}

impl<Request, Reply> Drop for Worker<Request, Reply> {
    fn drop(&mut self) {
        self.end();
    }
}

#[cfg(test)]
mod tests {
    use std::sync::atomic::Ordering::Relaxed;
    use std::time::Instant;

    use super::*;
    use crate::SharedWord;

    const AMPLE: Limits = Limits { time: Duration::from_secs(60), memory_bytes: 1 << 32 };

    fn ask(request: &str, limits: Limits) -> Result<String, Death> {
        let word = SharedWord::new().unwrap();
        let step = word.get();
        let mut child = Worker::<String, String>::spawn(|mut parent| {
            while let Some(request) = parent.receive() {
                match request.as_str() {
                    "abort" => {
                        _ = io::Write::write_all(&mut io::stderr(), b"last words\n");
                        std::process::abort()
                    }
                    "spin" => loop {
                        std::hint::spin_loop()
                    },
                    "plod" => {
                        for _ in 0..1500 {
                            let start = Instant::now();
                            while start.elapsed() < Duration::from_millis(1) {}
                            step.fetch_add(1, Relaxed);
                        }
                        parent.send(&request);
                    }
                    "grow" => {
                        let _ballast = std::hint::black_box(vec![1u8; 300 << 20]);
                        std::thread::sleep(Duration::from_secs(600));
                    }
                    _ => parent.send(&request.repeat(2)),
                }
            }
        })
        .unwrap();
        child.call(&request.to_owned(), limits, || step.load(Relaxed))
    }

    #[test]
    fn carries_messages_larger_than_a_socket_buffer() {
        let request = "line\n".repeat(100_000);
        assert_eq!(ask(&request, AMPLE), Ok(request.repeat(2)));
    }

    #[test]
    fn reports_a_signal_with_the_last_words() {
        assert_eq!(
            ask("abort", AMPLE),
            Err(Death {
                termination: Termination::Signal(libc::SIGABRT),
                last_words: "last words".into()
            })
        );
    }

    #[test]
    fn stops_a_child_that_spins() {
        let limits = Limits { time: Duration::from_millis(100), ..AMPLE };
        assert_eq!(ask("spin", limits).unwrap_err().termination, Termination::OutOfTime);
    }

    #[test]
    fn lets_many_steps_take_longer_than_one_may() {
        let limits = Limits { time: Duration::from_millis(300), ..AMPLE };
        assert_eq!(ask("plod", limits), Ok("plod".into()));
    }

    #[test]
    fn stops_a_child_that_grows() {
        let limits = Limits { memory_bytes: 250 << 20, ..AMPLE };
        assert_eq!(ask("grow", limits).unwrap_err().termination, Termination::OutOfMemory);
    }
}
