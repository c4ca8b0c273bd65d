//! The edits, grouped by what they cut.

mod abilities;
mod details;
mod expressions;
mod inline;
mod modules;
mod roots;
mod shapes;
mod statements;
mod types;
mod wide;
mod wrappers;

use super::search::Search;

type Pass = fn(&mut Search);

/// A stage runs only when the one before it has cut nothing. In each, the best value comes first.
pub(crate) const STAGES: [&[Pass]; 2] = [STRUCTURE, DETAILS];

/// These run once, before the stages. Most of their tries are kept, or cut much.
pub(crate) const COARSE: &[Pass] = &[
    statements::drop_unused,
    modules::merge,
    wide::isolate,
    expressions::cut_large,
    statements::drop_local,
    statements::drop_unused,
    wide::cut,
    abilities::drop_claims,
    abilities::drop_members,
    statements::drop_with_users,
    inline::definitions,
    inline::known_matches,
];

const STRUCTURE: &[Pass] = &[
    statements::drop_unused,
    statements::drop_with_users,
    modules::merge,
    abilities::drop_claims,
    roots::shrink,
    statements::drop_with_users,
    statements::drop_local,
    wide::cut,
    expressions::simplify_exactly,
    abilities::drop_members,
    statements::drop_annotations,
    inline::definitions,
    inline::known_matches,
    abilities::call_directly,
    types::dissolve,
    shapes::drop_parameters,
    shapes::drop_parts,
    wrappers::unwrap,
    details::patterns,
];

/// These loosen types, or make the program less natural, so they wait until nothing else helps.
const DETAILS: &[Pass] = &[
    roots::shortcut,
    types::merge_opaques,
    types::to_unit,
    expressions::simplify,
    expressions::evaluate,
    expressions::pin_literals,
    expressions::last_resorts,
    abilities::share_implementations,
    types::simplify_written,
    abilities::drop_bounds,
    details::literals,
    modules::drop_listed,
    details::unnumber,
];

/// Each copy of `items` that lacks one of them, and first the two halves of a long one.
pub(crate) fn without_one<T: Clone>(items: &[T]) -> impl Iterator<Item = Vec<T>> {
    let (front, back) = items.split_at(items.len() / 2);
    let halves = [front, back].into_iter().filter(|_| items.len() > 3).map(<[T]>::to_vec);
    // Halving comes back to a longer one.
    let singles =
        (0..items.len().min(32)).map(|index| [&items[..index], &items[index + 1..]].concat());
    halves.chain(singles)
}
