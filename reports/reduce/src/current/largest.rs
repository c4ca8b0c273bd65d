//! The first cuts: each expression, the largest first, gives way to the simplest one of its type or
//! to one of that type inside it. Few of these are ill typed, and each that is kept takes much away.

use rocsmith_syntax::current::ast::*;
use rocsmith_syntax::current::parse_expr;
use rocsmith_syntax::inferred::{Head, InferredNode, InferredType};
use rocsmith_syntax::resolved::{Builtin, Program};
use rocsmith_syntax::{Sources, Span};
use rustc_hash::FxHashMap;

use super::Search;
use super::tree::{Tree, distinct, each, size};
use crate::search::Editable;
use crate::typed::{checked, outline, resolved};

/// A type with more nodes than this has no simplest expression worth trying.
const MOST_NODES: usize = 24;
/// How many of the expressions inside one are tried in its place.
const MOST_PARTS: usize = 3;

/// What is known of an expression. Its place holds its index among these.
pub(super) struct Node {
    pub simplest: Option<Expr>,
    ty: String,
    size: usize,
}

pub(super) fn index_of(expr: &Expr) -> Option<usize> {
    (expr.at.0.start == u32::MAX).then_some(expr.at.0.end as usize)
}

/// The tree of a well-typed program, with an index in each expression.
pub(super) fn numbered(sources: &Sources) -> Option<(Tree, Vec<Node>)> {
    let (mut tree, program, mut nodes) = (Tree::parse(sources)?, resolved(sources)?, Vec::new());
    let checked = checked(&program)?;
    for (name, module) in &mut tree.modules {
        let path = &sources.get(name)?.path;
        let id = program.modules.iter().rfind(|it| it.source.path == *path).map(|it| it.id);
        let types: FxHashMap<_, _> = id.into_iter().flat_map(|id| checked.node_types(id)).collect();
        each(module, |expr: &mut Expr| {
            let ty = types.get(&expr.without_parentheses().at.0);
            let text = ty.and_then(|InferredType { nodes }| {
                simplest(&program, nodes, 0, &mut { MOST_NODES })
            });
            let (simplest, size) = (text.and_then(|it| parse_expr(&it)), size(&mut expr.clone()));
            nodes.push(Node { simplest, ty: ty.map(outline).unwrap_or_default(), size });
            expr.at = Place(Span { start: u32::MAX, end: nodes.len() as u32 - 1 });
        });
    }
    Some((tree, nodes))
}

fn simplest(
    program: &Program,
    nodes: &[InferredNode],
    at: usize,
    budget: &mut usize,
) -> Option<String> {
    *budget = budget.checked_sub(1)?;
    let InferredNode { head, children } = &nodes[at];
    let mut all = |parts: &[usize]| {
        parts.iter().map(|&it| simplest(program, nodes, it, budget)).collect::<Option<Vec<_>>>()
    };
    Some(match head {
        Head::Builtin(Builtin::Width(number)) => format!("0.{}", number.name()),
        Head::Builtin(Builtin::Num | Builtin::Integer | Builtin::Fraction) => {
            all(children)?.pop()?
        }
        Head::Builtin(Builtin::Str) => "\"\"".into(),
        Head::Builtin(Builtin::List) => "[]".into(),
        Head::Builtin(Builtin::Box) => format!("Box.box({})", all(children)?.pop()?),
        Head::Opaque(id) => match &*program.type_decl(*id).name {
            "Bool" => "Bool.False".into(),
            "Try" => format!("Ok({})", all(&children[..1])?.pop()?),
            "Iter" => "[].iter()".into(),
            name @ ("Dict" | "Set") => format!("{name}.empty()"),
            _ => return None,
        },
        Head::Function => {
            let (result, params) = children.split_last()?;
            let has_none = matches!(params, [only] if matches!(&nodes[*only].head, Head::Tuple { positions, .. } if positions.is_empty()));
            format!(
                "|{}| {}",
                vec!["_"; if has_none { 0 } else { params.len() }].join(", "),
                all(&[*result])?.pop()?
            )
        }
        Head::Record { fields, .. } => {
            let values = fields.iter().zip(all(&children[..fields.len()])?);
            format!(
                "{{ {} }}",
                Vec::from_iter(values.map(|(field, value)| format!("{}: {value}", field.0)))
                    .join(", ")
            )
        }
        Head::Tuple { open: false, .. } => format!("({})", all(children)?.join(", ")),
        Head::Union { tags, .. } => match tags.iter().find(|it| it.1 == 0) {
            Some((tag, _)) => tag.to_string(),
            None => format!("{}({})", tags.first()?.0, all(&children[..tags[0].1])?.join(", ")),
        },
        _ => return None,
    })
}

pub(super) fn replace(tree: &mut Tree, index: usize, other: &Expr) {
    let mut other = Some(other.clone());
    each(tree, |expr: &mut Expr| {
        if let Some(other) = other.take_if(|_| index_of(expr) == Some(index)) {
            *expr = other;
        }
    });
}

pub(super) fn cut(search: &mut Search) {
    let Some((tree, nodes)) =
        numbered(&search.tree.print()).filter(|it| it.0.modules.len() == search.tree.modules.len())
    else {
        return;
    };
    search.tree = tree;
    let mut pending = Vec::from_iter((0..nodes.len()).filter(|&it| nodes[it].size > 1));
    pending.sort_by_key(|&it| nodes[it].size);
    while let Some(index) = pending.pop() {
        let found = distinct(&mut search.tree, |it: &mut Expr| {
            (index_of(it) == Some(index)).then(|| it.clone())
        })
        .pop();
        let Some(mut expr) = found else { continue };
        let is_alike = |part: &Expr| {
            index_of(part).is_some_and(|it| {
                it != index && nodes[it].size > 1 && nodes[it].ty == nodes[index].ty
            })
        };
        let mut parts = distinct(&mut expr, |part: &mut Expr| is_alike(part).then(|| part.clone()));
        parts.truncate(MOST_PARTS);
        // A result that nothing but an `expect` looks at may have any type.
        if let ExprKind::Tuple(elements) = &expr.kind {
            parts.splice(..0, elements.iter().cloned());
        }
        let is_tiny = nodes[index].size < 3 && !matches!(expr.kind, ExprKind::Call(..));
        let others = nodes[index].simplest.iter().filter(|_| !is_tiny).chain(&parts);
        _ = others.into_iter().any(|other| {
            search.attempt(|tree| {
                replace(tree, index, other);
                tree.prune_unused();
            })
        });
    }
}
