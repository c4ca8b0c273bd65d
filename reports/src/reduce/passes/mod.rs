//! The edits, grouped by what they cut.

mod abilities;
mod details;
mod expressions;
mod inline;
mod modules;
mod shapes;
mod statements;
mod types;
mod wrappers;

use super::search::Search;

/// One round. What cuts the most for the fewest tries comes first.
pub(super) const ALL: [fn(&mut Search); 24] = [
    statements::drop_unused,
    statements::drop_with_users,
    modules::merge,
    abilities::drop_claims,
    statements::drop_annotations,
    expressions::shrink_main,
    statements::drop_with_users,
    statements::drop_local,
    expressions::simplify,
    abilities::drop_members,
    inline::definitions,
    inline::known_matches,
    abilities::call_directly,
    types::dissolve,
    shapes::drop_parameters,
    shapes::drop_parts,
    wrappers::unwrap,
    types::to_unit,
    types::simplify_written,
    abilities::drop_bounds,
    details::patterns,
    expressions::evaluate,
    details::literals,
    modules::drop_listed,
];

/// Each copy of `items` that lacks one of them, and first the two halves of a long one.
fn without_one<T: Clone>(items: &[T]) -> impl Iterator<Item = Vec<T>> {
    let (front, back) = items.split_at(items.len() / 2);
    let halves = [front, back].into_iter().filter(|_| items.len() > 3).map(<[T]>::to_vec);
    // Halving comes back to a longer one.
    let singles =
        (0..items.len().min(32)).map(|index| [&items[..index], &items[index + 1..]].concat());
    halves.chain(singles)
}
