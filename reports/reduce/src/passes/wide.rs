//! Cutting runs of parts out of a wide shape, where the other passes would take a try for each.

use std::ops::Range;

use rocsmith_syntax::ast::*;

use super::roots::replace_main;
use super::shapes::{Piece, drop_pieces, pieces};
use crate::search::Search;
use crate::tree::{Part, Tree, Walk};
use crate::typed::Label;
use crate::{in_runs, names, prune};

/// A shape of more parts than this is wide.
const NARROW: usize = 12;
/// A failure that needs its width refuses every run, so the search ends after this many in a row.
const MOST_REFUSALS: usize = 24;

fn has_wide_part(tree: &mut Tree) -> bool {
    let is_wide = |expr: &mut Expr| (expr.children().len() > NARROW).then_some(());
    !tree.gather(is_wide).is_empty()
}

/// Each try costs as much as the shape is wide, so what surrounds it goes first, and then runs of it.
pub(super) fn isolate(search: &mut Search) {
    if !has_wide_part(&mut search.tree) {
        return;
    }
    let values = search.tree.top_level().filter_map(names::definition);
    let values =
        values.filter(|(name, body)| *name != "main" && !matches!(body.kind, ExprKind::Lambda(..)));
    let values = Vec::from_iter(values.map(|(name, _)| Expr::var(name)));
    if values.iter().rev().take(3).any(|value| search.attempt(|tree| replace_main(tree, value))) {
        cut(search);
    }
}

pub(super) fn cut(search: &mut Search) {
    if !has_wide_part(&mut search.tree) {
        return;
    }
    shorten_blocks(search);
    drop_items(search);
    drop_labels(search);
    drop_positions(search);
    merge_branches(search);
    zero_numbers(search);
}

/// Offers runs of `count` parts to `edit`, which is also told how many are left.
fn cut_runs(
    search: &mut Search,
    mut count: usize,
    mut edit: impl FnMut(&mut Tree, Range<usize>, usize),
) {
    let mut refusals = 0;
    in_runs(count, |run| {
        let is_kept =
            refusals < MOST_REFUSALS && search.attempt(|tree| edit(tree, run.clone(), count));
        (refusals, count) = if is_kept { (0, count - run.len()) } else { (refusals + 1, count) };
        is_kept
    });
}

/// The same for the parts of each wide expression, the last first, so that the others keep their numbers.
fn cut_in_each(
    search: &mut Search,
    width: fn(&ExprKind) -> usize,
    edit: fn(&mut ExprKind, Range<usize>),
) {
    let widths = search.tree.gather(|expr: &mut Expr| [width(&expr.kind)]);
    for (index, _) in widths.into_iter().enumerate().rev().filter(|it| it.1 > NARROW) {
        let count = search.tree.nth(index).map_or(0, |expr: Expr| width(&expr.kind));
        cut_runs(search, count, |tree, run, count| {
            tree.with_nth(index, |expr: &mut Expr| {
                if width(&expr.kind) == count {
                    edit(&mut expr.kind, run);
                }
            });
        });
    }
}

/// A long block ends with an earlier definition, or starts from a later one that is now a constant.
fn shorten_blocks(search: &mut Search) {
    let types = search.label_types();
    search.rewrite(|expr: Expr, _, _| {
        let ExprKind::Block(statements, result) = &expr.kind else { return Vec::new() };
        let label = Label::at(result.at).filter(|_| statements.len() > NARROW / 2);
        let alike = statements.iter().enumerate().filter_map(|(index, statement)| {
            let (name, body) = names::definition(statement)?;
            (label.is_some() && Label::at(body.at) == label).then_some((index, name))
        });
        let (alike, mut found) = (Vec::from_iter(alike), Vec::new());
        let constant = label.and_then(|label| types.exact_constants(label).pop());
        for step in (1..5).map(|halvings| alike.len() >> halvings).filter(|&step| step > 0) {
            let (index, name) = alike[alike.len() - step];
            found.push(Expr::block(
                statements[..=index].to_vec(),
                Expr { at: result.at, ..Expr::var(name) },
            ));
            if let Some(constant) = &constant {
                let ((index, name), mut statements) = (alike[step], statements.clone());
                statements[index] = Statement::define(name.clone(), None, constant.clone());
                found.push(Expr::block(statements, (**result).clone()));
            }
        }
        for block in &mut found {
            block.at = expr.at;
            prune::unused_locals(block);
        }
        found
    });
}

/// The elements of lists, and branches.
fn drop_items(search: &mut Search) {
    let width = |kind: &ExprKind| match kind {
        ExprKind::List(items) => items.len(),
        // The last branch may be the one that covers the rest.
        ExprKind::When(_, branches) => branches.len() - 1,
        _ => 0,
    };
    cut_in_each(search, width, |kind, run| match kind {
        ExprKind::List(items) => drop(items.drain(run)),
        ExprKind::When(_, branches) => drop(branches.drain(run)),
        _ => {}
    });
}

/// Fields and tags, wherever they are.
fn drop_labels(search: &mut Search) {
    let labels = |tree: &mut Tree| {
        let mut found = pieces(tree);
        found.retain(|piece| matches!(piece, Piece::Field(_) | Piece::Tag(_)));
        found.reverse();
        found
    };
    let count = labels(&mut search.tree).len();
    if count > NARROW {
        cut_runs(search, count, |tree, run, _| {
            let labels = labels(tree);
            drop_pieces(tree, labels.get(run).unwrap_or_default());
        });
    }
}

/// The same positions from all parameters, arguments, payloads and tuples of one length.
fn drop_positions(search: &mut Search) {
    let lengths = search.tree.distinct(|expr: &mut Expr| match &expr.kind {
        ExprKind::Call(_, items) | ExprKind::Tuple(items) => Some(items.len()),
        ExprKind::Lambda(params, _) => Some(params.len()),
        _ => None,
    });
    for length in lengths.into_iter().filter(|&length| length > NARROW) {
        cut_runs(search, length, |tree, run, length| {
            if length - run.len() > 1 {
                tree.walk(&mut |part| drop_run(part, &run, length));
            }
        });
    }
}

fn drop_run(part: Part, run: &Range<usize>, length: usize) {
    fn cut<T>(items: &mut Vec<T>, run: &Range<usize>, length: usize) {
        if items.len() == length {
            items.drain(run.clone());
        }
    }
    match part {
        Part::Expr(expr) => match &mut expr.kind {
            ExprKind::Call(_, items) | ExprKind::Tuple(items) => cut(items, run, length),
            ExprKind::Lambda(params, _) => cut(params, run, length),
            ExprKind::Element(_, position) | ExprKind::ElementAccessor(position)
                if *position as usize >= run.end =>
            {
                *position -= run.len() as u32
            }
            _ => {}
        },
        Part::Pattern(Pattern {
            kind: PatternKind::Tuple(items) | PatternKind::Tag(_, items),
            ..
        }) => cut(items, run, length),
        Part::Type(ty) => match &mut ty.kind {
            TypeKind::Function(items, _) | TypeKind::Tuple(items, _) => cut(items, run, length),
            TypeKind::Union(tags, _) => {
                tags.iter_mut().for_each(|tag| cut(&mut tag.1, run, length))
            }
            _ => {}
        },
        _ => {}
    }
}

/// Branches that are needed only for their patterns become alternatives of the one after them.
fn merge_branches(search: &mut Search) {
    let width = |kind: &ExprKind| match kind {
        ExprKind::When(_, branches) => branches.len() - 1,
        _ => 0,
    };
    cut_in_each(search, width, |kind, run| {
        let ExprKind::When(_, branches) = kind else { return };
        let merged = Vec::from_iter(branches.drain(run.clone()).flat_map(|branch| branch.patterns));
        let patterns = &mut branches[run.start].patterns;
        patterns.splice(..0, merged);
        for pattern in patterns {
            pattern.each(|part: &mut Pattern| {
                if matches!(part.kind, PatternKind::Var(_)) {
                    part.kind = PatternKind::Wildcard;
                }
            });
        }
    });
}

/// Numbers become zero, many at a time.
fn zero_numbers(search: &mut Search) {
    fn each_nonzero(tree: &mut Tree, mut visit: impl FnMut(&mut Number)) {
        tree.each(|expr: &mut Expr| match &mut expr.kind {
            ExprKind::Number(number) if number.digits != 0 => visit(number),
            _ => {}
        });
    }
    let mut count = 0;
    each_nonzero(&mut search.tree, |_| count += 1);
    cut_runs(search, count, |tree, run, _| {
        let mut indices = 0..;
        each_nonzero(tree, |number| {
            if indices.next().is_some_and(|index| run.contains(&index)) {
                *number = Number::integer(0, number.class);
            }
        });
    });
}
