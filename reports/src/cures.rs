//! "It goes away if": the smallest of the edits that the reducer tried last, and that passed.

use similar::{ChangeTag, TextDiff};

const MOST_CURES: usize = 3;
const MOST_LINES: usize = 8;

struct Cure {
    /// How many characters it touches.
    size: usize,
    /// Where the first of them is.
    start: usize,
    diff: String,
}

/// `shown` is the program as the report has it. Each cure is the changed lines of a diff.
pub(crate) fn cures(failing: &str, shown: &str, passing: &[String]) -> Vec<String> {
    let mut all = Vec::from_iter(passing.iter().filter_map(|text| cure(failing, shown, text)));
    all.sort_by_key(|cure| cure.size);
    let mut chosen: Vec<Cure> = Vec::new();
    for cure in all {
        let is_repeated = |it: &Cure| it.start == cure.start || it.diff == cure.diff;
        // That the bug goes with most of the program says nothing.
        let is_sweeping = !chosen.is_empty() && cure.size * 4 > failing.len() * 3;
        if chosen.len() < MOST_CURES && !is_sweeping && !chosen.iter().any(is_repeated) {
            chosen.push(cure);
        }
    }
    chosen.sort_by_key(|cure| cure.start);
    chosen.into_iter().map(|cure| cure.diff).collect()
}

fn cure(failing: &str, shown: &str, passing: &str) -> Option<Cure> {
    let diff = TextDiff::from_lines(failing, passing);
    let changes = diff.iter_all_changes().filter(|it| it.tag() != ChangeTag::Equal);
    let is_code = |line: &str| !line.trim().is_empty() && !line.starts_with("# --dialect");
    let changes = Vec::from_iter(changes.filter(|it| is_code(it.value())));
    let is_shown = |line: &str| shown.lines().any(|it| it == line.trim_end());
    if !(1..=MOST_LINES).contains(&changes.len())
        || changes.iter().any(|it| it.tag() == ChangeTag::Delete && !is_shown(it.value()))
    {
        return None;
    }
    let start = failing.bytes().zip(passing.bytes()).take_while(|(a, b)| a == b).count();
    let [old, new] = [failing, passing].map(|text| &text.as_bytes()[start..]);
    let end = old.iter().rev().zip(new.iter().rev()).take_while(|(a, b)| a == b).count();
    let lines = changes.iter().map(|it| format!("{}{}\n", it.tag(), it.value().trim_end()));
    Some(Cure { size: old.len() + new.len() - 2 * end, start, diff: lines.collect() })
}

#[test]
fn the_smallest_edits_at_different_places_are_chosen() {
    let failing = "half = |n| n // 2\n\nmain = half(-7)\n";
    let passing = [
        "main = 0\n",
        "half = |n| n // 2\n\nmain = half(0)\n",
        "half = |n| n // 2\n\nmain = half(7)\n",
        "half = |n| n\n\nmain = half(-7)\n",
    ];
    let found = cures(failing, failing, &passing.map(String::from));
    assert_eq!(
        found,
        ["-half = |n| n // 2\n+half = |n| n\n", "-main = half(-7)\n+main = half(7)\n"]
    );
    assert_eq!(cures(failing, "another text", &passing.map(String::from)), [""; 0]);
}
