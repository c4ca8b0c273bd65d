//! Expected beside actual, with the words that differ marked.

use std::time::Duration;

use rocsmith_oracles::Difference;
use serde::Serialize;
use similar::{ChangeTag, DiffTag, TextDiff};

use crate::text::printable;

/// Each side is pieces of text, each with whether it differs.
#[derive(Debug, Default, Serialize)]
pub(super) struct Row {
    changed: bool,
    expected: Vec<(bool, String)>,
    actual: Vec<(bool, String)>,
}

pub(super) fn rows(difference: &Difference) -> Vec<Row> {
    let (expected, actual) = (printable(&difference.expected), printable(&difference.actual));
    let (old, new): (Vec<_>, Vec<_>) = (expected.lines().collect(), actual.lines().collect());
    let mut rows = Vec::new();
    for operation in TextDiff::from_slices(&old, &new).grouped_ops(usize::MAX / 4).concat() {
        let (tag, old_range, new_range) = operation.as_tag_tuple();
        let (old, new) = (&old[old_range], &new[new_range]);
        for index in 0..old.len().max(new.len()) {
            let [old, new] = [old, new].map(|lines| lines.get(index).copied().unwrap_or_default());
            rows.push(row(tag != DiffTag::Equal, old, new));
        }
    }
    rows
}

fn row(changed: bool, expected: &str, actual: &str) -> Row {
    let mut row = Row { changed, ..Row::default() };
    let diff = TextDiff::configure().timeout(Duration::from_secs(1)).diff_words(expected, actual);
    for change in diff.iter_all_changes() {
        let piece = (change.tag() != ChangeTag::Equal, change.value().to_owned());
        if change.tag() != ChangeTag::Insert {
            row.expected.push(piece.clone());
        }
        if change.tag() != ChangeTag::Delete {
            row.actual.push(piece);
        }
    }
    row
}
