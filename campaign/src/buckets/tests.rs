use rocsmith_driver::Stage;
use rocsmith_oracles::external::Reproduction;
use rocsmith_oracles::{Blame, Case, Kind, Place, Promise, Reason};
use rocsmith_reports::Moment;
use rocsmith_syntax::Sources;

use super::*;
use crate::hits::{MOST_TEXTS, Seed};
use crate::{Contents, merge};

const DIVISION: &str = "module [main]\nmain = -1 // 2\n";
const SHIFT: &str = "module [main]\nmain = Num.shift_right_by(-1, 1)\n";
const RECURSION: &str = "module [main]\ngo = |n| if n then 0 else go(!n)\nmain = go(Bool.false)\n";

/// It covers the reduced programs that have this text.
struct Piece(&'static str);

impl KnownBugs for Piece {
    fn covers(&self, example: &Example) -> bool {
        example.is_reduced() && example.reduced.contains(self.0)
    }

    fn may_cover(&self, _: &Failure) -> bool {
        self.0 != NOTHING.0
    }
}

const NOTHING: Piece = Piece("nothing is known");

fn failure(stage: Stage, kind: Kind, message: &str) -> Failure {
    let (mode, bucket) = ("exec".into(), format!("{kind} {message}"));
    let [compiler, command, program] = Default::default();
    let reproduction = Box::new(Reproduction { compiler, mode, bucket, command, program });
    let external = (stage == Stage::External).then_some(reproduction);
    Failure { external, ..Failure::new(kind, Place::at(stage), message) }
}

fn hit(search: &str, seed: u64, failure: Failure, text: &str) -> Hit {
    let case = Case { sources: Sources::new("Main.roc", text), promise: Promise::WellTyped };
    let blame = Blame { stage: failure.place.stage, reason: Reason::SeenThere };
    let example = Example::new(format!("{search} {seed}"), &case, failure, blame);
    let seed = Some(Seed { search: search.into(), seed, is_mutant: false });
    Hit { seed, found: Moment::default(), example }
}

fn empty(known: &Piece) -> Buckets<'_> {
    Buckets::new(Vec::new(), Setup::default(), known, true, Vec::new())
}

/// Does what a campaign must. Each hit's text is as small as it gets. Gives the reductions.
fn work(buckets: &mut Buckets, only_required: bool) -> usize {
    let mut reductions = 0;
    while let Some(task) = buckets.next_task(only_required) {
        let example = task.hit.example.clone();
        if task.purpose == Purpose::Explain {
            buckets.explained(task, example, None);
        } else {
            buckets.reduced(task, Example { reduction: Reduction::Complete, ..example }, None);
            reductions += 1;
        }
    }
    reductions
}

/// Each hit is a wrong value, with the stage to blame. All come before any is worked on.
fn campaign<'a>(search: &str, known: &'a Piece, hits: &[(Stage, &str)]) -> (Buckets<'a>, usize) {
    let mut buckets = empty(known);
    for (seed, &(stage, text)) in (0..).zip(hits) {
        buckets.hit(hit(search, seed, failure(stage, Kind::WrongValue, "wrong"), text));
    }
    let reductions = work(&mut buckets, hits[0].0 == Stage::External);
    (buckets, reductions)
}

fn counts(buckets: &Buckets) -> Vec<u64> {
    buckets.all.iter().map(|bucket| bucket.finding.total_hits()).collect()
}

#[test]
fn a_bug_that_hits_everything_is_one_finding_with_every_seed_and_a_few_reductions() {
    for (stage, expected) in [(Stage::Llvm, 5), (Stage::External, 7)] {
        let (buckets, reductions) = campaign("a", &NOTHING, &[(stage, DIVISION); 1000]);
        let hits = &buckets.all[0].hits;
        assert_eq!(
            (counts(&buckets), hits.seeds().count(), reductions),
            (vec![1000], 1000, expected)
        );
        assert!((MOST_TEXTS..=2 * MOST_TEXTS).contains(&hits.texts.len()));
    }
}

#[test]
fn wrong_values_of_another_compiler_are_parted_by_what_they_need() {
    let hits = [DIVISION, SHIFT, DIVISION, RECURSION, SHIFT].map(|text| (Stage::External, text));
    assert_eq!(counts(&campaign("a", &NOTHING, &hits).0), [2, 2, 1]);
}

#[test]
fn a_known_bug_takes_only_hits_that_are_reduced_to_it() {
    let mut hits = vec![(Stage::External, DIVISION); 100];
    hits.push((Stage::External, RECURSION));
    let (buckets, reductions) = campaign("a", &Piece("//"), &hits);
    assert_eq!((counts(&buckets), reductions, buckets.known_hits), (vec![100, 1], 101, 100));
    assert_eq!([0, 1].map(|at| buckets.is_known(at)), [true, false]);
}

#[test]
fn an_example_gives_way_only_to_one_that_is_shown_to_be_its_bug_and_then_stays() {
    let long = format!("{DIVISION}{}", "expect 1 < 2\n".repeat(SATISFYING_LINES));
    for is_shown in [false, true] {
        let (mut buckets, _) = campaign("a", &NOTHING, &[(Stage::Llvm, &long)]);
        buckets.hit(hit("a", 1, failure(Stage::Llvm, Kind::WrongValue, "wrong"), DIVISION));
        let task = buckets.next_task(true).unwrap();
        let rival = buckets.rivals(&task).pop().unwrap().finding;
        let example = Example { reduction: Reduction::Complete, ..task.hit.example.clone() };
        buckets.reduced(task, example, is_shown.then_some(rival));
        let Bucket { finding, hits, .. } = &buckets.all[0];
        let all = hits.earlier.iter().chain([&finding.example]).map(|it| it.reduced.as_str());
        let expected: &[&str] = if is_shown { &[&long, DIVISION] } else { &[&long] };
        assert_eq!(Vec::from_iter(all), expected);
    }
}

#[test]
fn another_stage_or_another_shape_is_another_finding() {
    let sets = [(Stage::Llvm, "main = List.set([], 0, 1)"); 3];
    let firsts = [(Stage::Llvm, "main = 1 < 2"), (Stage::Wasm, "main = 1 < 2")];
    assert_eq!(counts(&campaign("a", &NOTHING, &[&firsts[..], &sets].concat()).0), [3, 1, 1]);
}

#[test]
fn a_stage_has_three_findings_and_keeps_its_other_symptoms_as_variants() {
    let mut buckets = empty(&NOTHING);
    let failures = [
        (Kind::InvalidIr, "a type is wrong"),
        (Kind::InvalidIr, "a symbol is missing"),
        (Kind::Panic, "no layout"),
        (Kind::Panic, "no register"),
        (Kind::Leak, "a leak"),
    ];
    for (seed, (kind, message)) in (0..).zip(failures) {
        buckets.hit(hit("a", seed, failure(Stage::Lower, kind, message), DIVISION));
    }
    let variants = buckets.all.iter().flat_map(|bucket| &bucket.finding.variants);
    let messages: Vec<_> = variants.map(|variant| variant.message.as_str()).collect();
    assert_eq!((buckets.all.len(), messages), (3, vec!["a symbol is missing", "a leak"]));
}

#[test]
fn a_name_from_the_program_makes_no_new_symptom() {
    let mut buckets = empty(&NOTHING);
    let hits = [("no go", RECURSION), ("no main", DIVISION), ("no if", RECURSION)];
    for (seed, (message, text)) in (0..).zip(hits) {
        buckets.hit(hit("a", seed, failure(Stage::External, Kind::Abort, message), text));
    }
    assert_eq!(counts(&buckets), [2, 1]);
}

#[test]
fn merging_joins_one_bug_keeps_two_apart_and_counts_each_search_once() {
    let folder = |search, text, count| {
        let (buckets, _) = campaign(search, &NOTHING, &vec![(Stage::External, text); count]);
        Contents {
            findings: buckets.all.into_iter().map(|it| it.finding).collect(),
            ..Contents::default()
        }
    };
    let mut merged = Contents::default();
    for other in [("a", DIVISION, 2), ("b", DIVISION, 10), ("a", DIVISION, 3), ("c", SHIFT, 1)] {
        merge(&mut merged, folder(other.0, other.1, other.2));
    }
    assert_eq!(Vec::from_iter(merged.findings.iter().map(Finding::total_hits)), [13, 1]);
}
