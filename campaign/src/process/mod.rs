//! A forked child that answers requests, so that whatever happens to it is only an event here.
//!
//! Forking, without `exec`, lets every child share the standard library that the parent has checked,
//! which makes a restart after a segfault cost about a millisecond. It also keeps a long campaign
//! running when its binary is rebuilt. The parent must have no other thread that holds a lock.

mod channel;
mod sys;

use std::fs::File;
use std::io;
use std::marker::PhantomData;
use std::os::fd::AsRawFd;
use std::os::unix::fs::FileExt;
use std::os::unix::net::UnixStream;
use std::time::{Duration, Instant};

use serde::Serialize;
use serde::de::DeserializeOwned;

use channel::Channel;
pub(crate) use sys::{SharedWord, try_lock};

/// Only touched pages cost memory, but all of it counts against a cap on address space.
const STACK_BYTES: usize = 256 << 20;
/// How often a busy child's time and memory are read.
pub(crate) const TICK: Duration = Duration::from_millis(50);
/// A child that uses no processor is stopped after this many times its limit.
const WALL_CLOCK_FACTOR: u32 = 20;

/// What one step of a request may use.
#[derive(Clone, Copy, Debug)]
pub struct Limits {
    /// Processor time, so that a loaded machine does not make false hangs.
    pub time: Duration,
    pub memory_bytes: u64,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Death {
    /// With the end of what the child wrote to its standard error.
    Signal(i32, String),
    Exit(i32, String),
    OutOfTime,
    OutOfMemory,
}

impl std::fmt::Display for Death {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let last_words = match self {
            Self::OutOfTime => return f.write_str("passed the time limit"),
            Self::OutOfMemory => return f.write_str("passed the memory limit"),
            Self::Signal(signal, last_words) => {
                write!(f, "ended by {}", sys::signal_name(*signal))?;
                last_words
            }
            Self::Exit(status, last_words) => {
                write!(f, "exited with status {status}")?;
                last_words
            }
        };
        if last_words.is_empty() { Ok(()) } else { write!(f, "\n{last_words}") }
    }
}

/// The child's end of the conversation.
pub(crate) struct Parent<Request, Reply> {
    channel: Channel,
    messages: PhantomData<fn(Reply) -> Request>,
}

impl<Request: DeserializeOwned, Reply: Serialize> Parent<Request, Reply> {
    /// The next request, or `None` once the parent has gone.
    pub(crate) fn receive(&mut self) -> Option<Request> {
        self.channel.receive().ok()
    }

    pub(crate) fn send(&mut self, reply: &Reply) {
        // If the parent has gone, the next `receive` says so.
        _ = self.channel.send(reply);
    }
}

/// Dropping it ends the child.
pub(crate) struct Process<Request, Reply> {
    /// `None` once the child has been reaped, when its id may belong to someone else.
    id: Option<sys::ProcessId>,
    channel: Channel,
    output: File,
    started: Instant,
    last_look: Instant,
    /// The child's processor time when the step was first seen to take long.
    time_at_start: Option<Duration>,
    messages: PhantomData<fn(Request) -> Reply>,
}

impl<Request, Reply> Process<Request, Reply>
where
    Request: Serialize + DeserializeOwned,
    Reply: Serialize + DeserializeOwned,
{
    pub(crate) fn spawn(serve: impl FnOnce(Parent<Request, Reply>) + Send) -> io::Result<Self> {
        let (ours, theirs) = UnixStream::pair()?;
        let output = sys::memory_file()?;
        let id = sys::fork(&output, || {
            let parent = Parent { channel: Channel::new(theirs), messages: PhantomData };
            std::thread::scope(|scope| {
                let thread = std::thread::Builder::new().name("worker".into());
                let thread = thread.stack_size(STACK_BYTES).spawn_scoped(scope, || serve(parent));
                thread.is_ok_and(|thread| thread.join().is_ok())
            })
        })?;
        let now = Instant::now();
        Ok(Self {
            id: Some(id),
            channel: Channel::new(ours),
            output,
            started: now,
            last_look: now,
            time_at_start: None,
            messages: PhantomData,
        })
    }

    /// Sends a request and starts its clock.
    pub(crate) fn send(&mut self, request: &Request) {
        self.restart_clock();
        self.last_look = self.started;
        // If the child has died, the next `poll` says how.
        _ = self.channel.send(request);
    }

    fn restart_clock(&mut self) {
        self.started = Instant::now();
        self.time_at_start = None;
    }

    /// The next reply, if there is one yet. After an error the child is gone.
    pub(crate) fn poll(&mut self, limits: Limits) -> Result<Option<Reply>, Death> {
        if sys::wait_readable(&[self.channel.as_raw_fd()], Duration::ZERO) {
            return self.channel.receive().map(Some).map_err(|_| self.reap());
        }
        match self.passed_limit(limits) {
            Some(death) => {
                self.reap();
                Err(death)
            }
            None => Ok(None),
        }
    }

    /// `step` says where the child is. Each step has the whole time limit, since many slow steps
    /// that all end are no hang.
    pub(crate) fn call(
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
                self.restart_clock();
            }
            if let Some(reply) = self.poll(limits)? {
                return Ok(reply);
            }
        }
    }

    /// Returns when one of the children has replied or died, on a signal, or after `timeout`.
    pub(crate) fn wait_for_any<'a>(children: impl IntoIterator<Item = &'a Self>, timeout: Duration)
    where
        Self: 'a,
    {
        let sockets: Vec<_> = children.into_iter().map(|child| child.channel.as_raw_fd()).collect();
        sys::wait_readable(&sockets, timeout);
    }

    pub(crate) fn resident_bytes(&self) -> u64 {
        self.id.and_then(sys::usage).map_or(0, |usage| usage.resident_bytes)
    }

    fn passed_limit(&mut self, limits: Limits) -> Option<Death> {
        if self.last_look.elapsed() < TICK {
            return None;
        }
        self.last_look = Instant::now();
        if self.started.elapsed() > limits.time.saturating_mul(WALL_CLOCK_FACTOR) {
            return Some(Death::OutOfTime);
        }
        let usage = sys::usage(self.id?)?;
        if usage.resident_bytes > limits.memory_bytes {
            return Some(Death::OutOfMemory);
        }
        let used = usage.time.saturating_sub(*self.time_at_start.get_or_insert(usage.time));
        (used > limits.time).then_some(Death::OutOfTime)
    }

    fn reap(&mut self) -> Death {
        const LAST_WORDS_BYTES: u64 = 2000;
        let ending = self.id.take().map(sys::kill_and_wait);
        let length = self.output.metadata().map_or(0, |metadata| metadata.len());
        let mut bytes = vec![0; length.min(LAST_WORDS_BYTES) as usize];
        _ = self.output.read_exact_at(&mut bytes, length.saturating_sub(LAST_WORDS_BYTES));
        let last_words = String::from_utf8_lossy(&bytes).trim().to_owned();
        match ending {
            Some(sys::Ending::Signal(signal)) => Death::Signal(signal, last_words),
            Some(sys::Ending::Exit(status)) => Death::Exit(status, last_words),
            None => Death::Exit(0, last_words),
        }
    }
}

impl<Request, Reply> Drop for Process<Request, Reply> {
    fn drop(&mut self) {
        if let Some(id) = self.id.take() {
            sys::kill_and_wait(id);
        }
    }
}

#[cfg(test)]
mod tests {
    use std::sync::atomic::Ordering::Relaxed;

    use super::*;

    const AMPLE: Limits = Limits { time: Duration::from_secs(60), memory_bytes: 1 << 32 };

    fn ask(request: &str, limits: Limits) -> Result<String, Death> {
        let word = SharedWord::new().unwrap();
        let step = word.get();
        let mut child = Process::<String, String>::spawn(|mut parent| {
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
        assert_eq!(ask("abort", AMPLE), Err(Death::Signal(libc::SIGABRT, "last words".into())));
    }

    #[test]
    fn stops_a_child_that_spins() {
        let limits = Limits { time: Duration::from_millis(100), ..AMPLE };
        assert_eq!(ask("spin", limits), Err(Death::OutOfTime));
    }

    #[test]
    fn lets_many_steps_take_longer_than_one_may() {
        let limits = Limits { time: Duration::from_millis(300), ..AMPLE };
        assert_eq!(ask("plod", limits), Ok("plod".into()));
    }

    #[test]
    fn stops_a_child_that_grows() {
        let limits = Limits { memory_bytes: 250 << 20, ..AMPLE };
        assert_eq!(ask("grow", limits), Err(Death::OutOfMemory));
    }
}
