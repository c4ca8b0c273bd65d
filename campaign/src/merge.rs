//! Several folders as one. Merging a folder twice, or a later state of it, counts nothing twice.

use rocsmith_reports::Finding;

use crate::buckets::{MOST_BUCKETS_PER_STAGE, unused_id};
use crate::hits::Hit;
use crate::{Contents, Stored};

/// [`Stored::merge`] for findings without their hits.
pub fn merge(into: &mut Contents, other: Contents) {
    let [mut ours, mut theirs] = [Stored::default(), Stored::default()];
    (ours.contents, theirs.contents) = (std::mem::take(into), other);
    ours.merge(theirs);
    *into = ours.contents;
}

impl Stored {
    pub fn merge(&mut self, mut other: Self) {
        let Contents { searches, findings } = &mut self.contents;
        for (key, progress) in other.contents.searches {
            let is_further =
                |ours: &crate::Progress| progress.summary.programs > ours.summary.programs;
            if searches.get(&key).is_none_or(is_further) {
                searches.insert(key, progress);
            }
        }
        self.unjudged.append(&mut other.unjudged);
        // One folder has had its reasons to keep its buckets apart, so each of ours takes at most one.
        let mut taken = vec![false; findings.len()];
        for finding in other.contents.findings {
            let mut hits = other.hits.remove(&finding.id).unwrap_or_default();
            let at = home(findings, &mut taken, &finding);
            let unused = || unused_id(&finding.id, findings.iter().map(|ours| &ours.id));
            let id = at.map_or_else(unused, |at| findings[at].id.clone());
            if let Some(mark) =
                other.marks.own(&finding.id).filter(|_| self.marks.own(&id).is_none())
            {
                self.marks.insert(&id, mark.clone());
            }
            let Some(at) = at else {
                self.hits.insert(id.clone(), hits);
                findings.push(Finding { id, ..finding });
                continue;
            };
            // That the two are one bug is a guess, so the other's programs stay for `replay`.
            if !is_same_program(&findings[at], &finding) {
                hits.add_text(&Hit {
                    seed: None,
                    found: finding.first_found,
                    example: finding.example.clone(),
                });
            }
            self.hits.entry(findings[at].id.clone()).or_default().absorb(hits);
            findings[at].absorb(finding);
        }
    }
}

fn is_same_program(ours: &Finding, theirs: &Finding) -> bool {
    ours.setup == theirs.setup && ours.example.original == theirs.example.original
}

fn home(findings: &[Finding], taken: &mut [bool], finding: &Finding) -> Option<usize> {
    let Finding { setup, symptom, example, id, .. } = finding;
    let is_itself = |ours: &Finding| is_same_program(ours, finding) && ours.id == *id;
    let holds = |ours: &Finding| is_itself(ours) || ours.holds(setup, symptom, example);
    let candidates = (0..taken.len()).filter(|&at| !taken[at] && holds(&findings[at]));
    if let Some(at) =
        candidates.min_by_key(|&at| (!is_itself(&findings[at]), findings[at].id != *id))
    {
        taken[at] = true;
        return Some(at);
    }
    let is_peer =
        |&at: &usize| findings[at].setup == *setup && findings[at].shares_limit_with(symptom);
    let peers = Vec::from_iter((0..findings.len()).filter(is_peer));
    // Any number of bugs can hide behind a symptom without words.
    let is_full = peers.len() >= MOST_BUCKETS_PER_STAGE && !example.failure.is_wordless();
    peers.into_iter().min_by_key(|&at| !findings[at].shows(symptom)).filter(|_| is_full)
}
