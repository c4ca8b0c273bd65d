//! Several folders as one. Merging a folder twice, or a later state of it, counts nothing twice.

use rocsmith_reports::Finding;

use crate::Contents;
use crate::buckets::{MOST_BUCKETS_PER_STAGE, peers, unused_id};

pub fn merge(into: &mut Contents, other: Contents) {
    for (key, progress) in other.searches {
        let is_further = |ours: &crate::Progress| progress.summary.programs > ours.summary.programs;
        if into.searches.get(&key).is_none_or(is_further) {
            into.searches.insert(key, progress);
        }
    }
    // One folder has had its reasons to keep its buckets apart, so each of ours takes at most one.
    let mut taken = vec![false; into.findings.len()];
    for finding in other.findings {
        let holds = |ours: &Finding| ours.holds(&finding.setup, &finding.symptom, &finding.example);
        let candidates = (0..taken.len()).filter(|&at| !taken[at] && holds(&into.findings[at]));
        let home = candidates.min_by_key(|&at| into.findings[at].id != finding.id);
        home.into_iter().for_each(|at| taken[at] = true);
        let peers = peers(&into.findings, &finding.setup, &finding.symptom);
        let closest =
            peers.iter().copied().min_by_key(|&at| !into.findings[at].shows(&finding.symptom));
        match home.or(closest.filter(|_| peers.len() >= MOST_BUCKETS_PER_STAGE)) {
            Some(at) => {
                into.findings[at].absorb(finding);
            }
            None => into
                .findings
                .push(Finding { id: unused_id(&finding.id, &into.findings), ..finding }),
        }
    }
}
