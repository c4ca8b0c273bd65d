//! The same work on many items, spread over worker processes that each have a sandbox.

use std::collections::BTreeMap;
use std::time::Duration;

use rocsmith_oracles::Subject;
use rocsmith_process::{Parent, TICK, Worker};
use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::{Error, Limits, Sandbox};

/// It is the sandboxes that have limits.
const UNLIMITED: Limits = Limits { time: Duration::MAX, memory_bytes: u64::MAX };

pub struct Pool {
    pub subject: Subject,
    pub limits: Limits,
    pub jobs: usize,
}

impl Pool {
    /// `take` gets the results in the order of `items`. An error says how a worker died.
    pub fn each<Item: Sync, T: Serialize + DeserializeOwned>(
        &self,
        items: &[Item],
        work: impl Fn(&mut Sandbox, &Item) -> T + Sync,
        mut take: impl FnMut(&Item, Result<T, String>),
    ) -> Result<(), Error> {
        rocsmith_oracles::warm_up();
        let serve = |mut parent: Parent<usize, T>| {
            let Ok(mut sandbox) = Sandbox::new(self.subject.clone(), self.limits) else { return };
            while let Some(index) = parent.receive() {
                parent.send(&work(&mut sandbox, &items[index]));
            }
        };
        let (mut idle, mut busy) = (Vec::new(), Vec::new());
        let (mut finished, mut waiting, mut taken) = (BTreeMap::new(), 0..items.len(), 0);
        while taken < items.len() {
            for index in waiting.by_ref().take(self.jobs.max(1) - busy.len()) {
                let mut worker =
                    idle.pop().map_or_else(|| Worker::spawn(serve), Ok).map_err(Error::Worker)?;
                worker.send(&index);
                busy.push((index, worker));
            }
            Worker::wait_for_any(busy.iter().map(|(_, worker)| worker), TICK);
            for (index, mut worker) in std::mem::take(&mut busy) {
                match worker.poll(UNLIMITED).transpose() {
                    None => busy.push((index, worker)),
                    Some(result) => {
                        idle.extend(result.is_ok().then_some(worker));
                        finished.insert(index, result.map_err(|death| format!("a worker {death}")));
                    }
                }
            }
            while let Some(result) = finished.remove(&taken) {
                take(&items[taken], result);
                taken += 1;
            }
        }
        Ok(())
    }
}
