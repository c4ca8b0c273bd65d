//! Taking up a folder, whose findings may come from another build of the compiler.

use std::time::Instant;

use rocsmith_generators::Feature;
use rocsmith_oracles::{Budget, Examiner, Failure, Judgement, Scope, Subject};
use rocsmith_reports::{Example, Finding, Reduction, Summary, Symptom};

use super::{Probes, Running};
use crate::buckets::{Bucket, Buckets, KnownBugs};
use crate::{Campaign, Contents, Error, Event, Folder, Progress, Sandbox};

impl<'a> Running<'a> {
    pub(crate) fn new(
        campaign: &'a Campaign,
        folder: &'a Folder,
        Contents { mut searches, findings }: Contents,
        on_event: &'a mut dyn FnMut(Event),
    ) -> Result<Self, Error> {
        let Campaign { search, subject, .. } = campaign;
        rocsmith_oracles::warm_up_for(search.built_dialect());
        let mut sandbox = Sandbox::new(subject.clone(), campaign.limits)?;
        let bucket = |finding: Finding| {
            let now = (finding.setup == search.setup).then(|| symptom_now(&mut sandbox, &finding));
            let hits = folder.hits_of(&finding);
            let is_marked = !folder.stored().mark_of(&finding).is_new();
            let mut bucket = Bucket::new(finding, hits, now.flatten());
            bucket.is_marked = is_marked;
            bucket
        };
        let all = Vec::from_iter(findings.into_iter().map(bucket));
        let is_done = |&at: &usize| all[at].finding.example.reduction != Reduction::Pending;
        let (found, reduced) = ((0..all.len()).collect(), (0..all.len()).filter(is_done).collect());
        let reduces = !campaign.reduce_time.is_zero();
        let earlier = searches.get_mut(&search.key()).cloned();
        let mut progress = earlier.unwrap_or_else(|| Progress::new(search.clone()));
        let (earlier, mut summary) = (progress.summary.clone(), Summary::default());
        // A feature that never turns up must show as 0%, not go missing.
        for feature in Feature::of(search.built_dialect()) {
            summary.features.entry(feature.name().into()).or_default();
            progress.summary.features.entry(feature.name().into()).or_default();
        }
        let buckets =
            Buckets::new(all, search.setup.clone(), subject, reduces, folder.reserved_ids());
        Ok(Self {
            campaign,
            folder,
            on_event,
            searches,
            earlier_marked_hits: buckets.marked_hits(),
            buckets,
            progress,
            searches_on: true,
            earlier,
            summary,
            started: Instant::now(),
            handed_out: 0,
            unconfirmed: Vec::new(),
            probes: Probes::new(),
            refusals: Default::default(),
            aborted: None,
            found,
            reduced,
            unjudged: Vec::new(),
            unsaved: None,
        })
    }
}

/// How a finding fails on this build. One that is gone must not take the hits of another bug.
fn symptom_now(sandbox: &mut Sandbox, finding: &Finding) -> Option<Symptom> {
    let example = &finding.example;
    if example.reduction == Reduction::Flaky || example.has_no_program() {
        return Some(finding.symptom.clone());
    }
    // A hang is taken to be there still if it lasts a short while.
    sandbox.set_impatient(example.failure.is_slow());
    let scope = Scope::witness(&example.failure);
    match sandbox.judge(&example.reduced_case(), &scope, Budget::Fuzzing.into()) {
        Judgement::Inconclusive(_) => Some(finding.symptom.clone()),
        judgement => {
            let failure = judgement.into_failure().filter(|it| it.is_like(&example.failure))?;
            Some(Symptom::of(&failure, example.blame.stage))
        }
    }
}

impl KnownBugs for Subject {
    fn covers(&self, example: &Example) -> bool {
        example.known_note(self).is_some()
    }

    fn may_cover(&self, failure: &Failure) -> bool {
        self.may_be_known(failure)
    }
}
