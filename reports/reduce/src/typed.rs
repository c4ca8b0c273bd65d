//! What the reference knows about a program: whether it is valid, its types, and its values.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::OnceLock;

use rocsmith_reference::{Checked, End, Event, Library, Options, Outcome, Run};
use rocsmith_syntax::ast::*;
use rocsmith_syntax::inferred::{Head, InferredNode, InferredType};
use rocsmith_syntax::resolved::{Builtin, Program};
use rocsmith_syntax::{Sources, Span, parse_expr, resolve};
use rustc_hash::FxHashMap;

use crate::search::Editable;
use crate::tree::{Part, Tree, Walk};

/// A type is told from others, and a constant is built for it, from this many of its nodes.
const MAX_TYPE_NODES: usize = 60;

/// A run that needs more is taken for endless, and an expression that it has not reached keeps its form.
const BRIEFLY: Options = Options { fuel: 2_000_000, depth: 10_000, memory: 64 << 20, native: true };

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Validity {
    Parsed,
    Resolved,
    Typed,
    Ends,
    /// No `expect` fails.
    Passes,
}

/// The failure may be a panic in the reference, which then just knows nothing.
fn guarded<T>(ask: impl FnOnce() -> Option<T>) -> Option<T> {
    catch_unwind(AssertUnwindSafe(ask)).ok().flatten()
}

pub(crate) fn resolved(sources: &Sources) -> Option<Program> {
    guarded(|| resolve(rocsmith_std::program_of(sources.dialect()), sources).ok())
}

pub(crate) fn checked(program: &Program) -> Option<Checked> {
    static LIBRARIES: [OnceLock<Option<Library>>; 2] = [const { OnceLock::new() }; 2];
    let dialect = program.dialect();
    guarded(|| {
        let library = LIBRARIES[dialect as usize]
            .get_or_init(|| Library::check(rocsmith_std::program_of(dialect)).ok());
        rocsmith_reference::check(library.as_ref()?, program).ok()
    })
}

fn run(checked: &Checked) -> Option<Run> {
    guarded(|| Some(rocsmith_reference::run(checked, BRIEFLY)))
}

/// How valid the program is, as far as `enough`.
pub(crate) fn validity(sources: &Sources, enough: Validity) -> Validity {
    let program = (enough > Validity::Parsed).then(|| resolved(sources));
    let Some(program) = program.flatten() else { return Validity::Parsed };
    let Some(checked) = checked(&program) else { return Validity::Resolved };
    let Some(run) = (enough > Validity::Typed).then(|| run(&checked)).flatten() else {
        return Validity::Typed;
    };
    let of_entry = |outcome: &Outcome| match outcome.end {
        End::Done if !outcome.log.iter().any(|it| matches!(it, Event::ExpectFailed(_))) => enough,
        End::Done | End::Crash(_) => Validity::Ends,
        _ => Validity::Typed,
    };
    run.outcomes.iter().map(of_entry).min().unwrap_or(enough)
}

/// What the program shows through each `dbg` of a pair whose first part is `ReducerProbe`.
pub(crate) fn probed(sources: &Sources) -> Vec<String> {
    let run = resolved(sources).and_then(|program| run(&checked(&program)?));
    let events = run.iter().flat_map(|run| &run.outcomes).flat_map(|outcome| &outcome.log);
    let shown = events.filter_map(|event| match event {
        Event::Dbg(text) => text.strip_prefix("(ReducerProbe, ")?.strip_suffix(')'),
        _ => None,
    });
    shown.map(String::from).collect()
}

/// Types that look alike have one label.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Label(u32);

impl Label {
    /// The label of a node. A node that a pass has built has none.
    pub(crate) fn at(place: Place) -> Option<Self> {
        (place.0.start == u32::MAX).then_some(Self(place.0.end))
    }

    /// Labels are stored instead of places, which mean nothing once a tree has been edited.
    fn place(self) -> Place {
        Place(Span { start: u32::MAX, end: self.0 })
    }
}

/// The type that each [`Label`] stands for.
#[derive(Default)]
pub(crate) struct Types {
    all: Vec<InferredType>,
    program: Program,
}

/// The tree of `sources`, with a label on each expression and pattern.
pub(crate) fn label(sources: &Sources) -> Option<(Tree, Types)> {
    let (mut tree, program) = (Tree::parse(sources)?, resolved(sources)?);
    let checked = checked(&program)?;
    let (mut types, mut labels) =
        (Types { all: Vec::new(), program: program.clone() }, FxHashMap::default());
    for file in &mut tree.files {
        let path = &sources.get(&file.name)?.path;
        let Some(module) = program.modules.iter().rfind(|module| module.source.path == *path)
        else {
            continue;
        };
        let by_span: FxHashMap<_, _> = checked.node_types(module.id).into_iter().collect();
        file.module.walk(&mut |part| {
            let (Part::Expr(Expr { at, .. }) | Part::Pattern(Pattern { at, .. })) = part else {
                return;
            };
            let Some(ty) = by_span.get(&at.0) else { return };
            let label = labels.entry(outline(ty)).or_insert_with(|| {
                types.all.push(ty.clone());
                Label(types.all.len() as u32 - 1)
            });
            *at = label.place();
        });
    }
    Some((tree, types))
}

/// The first nodes of the type as a tree, so that sharing and unrolling make no difference.
pub(crate) fn outline(ty: &InferredType) -> String {
    let (mut order, mut text) = (vec![0], String::new());
    for next in 0..MAX_TYPE_NODES {
        let Some(&index) = order.get(next) else { break };
        let node = &ty.nodes[index];
        text += &match &node.head {
            Head::Union { tags, .. } => format!("{tags:?}"),
            head => format!("{head:?}{}", node.children.len()),
        };
        let is_open = matches!(node.head, Head::Union { open: true, .. });
        order.extend(&node.children[..node.children.len() - usize::from(is_open)]);
    }
    text
}

impl Types {
    /// The simplest expressions of the type, if it has any that need no name.
    pub(crate) fn constants(&self, label: Label) -> Vec<Expr> {
        self.constants_in(label, &[(0, false), (1, false), (0, true), (1, true)])
    }

    /// Constants that show their type: numbers have suffixes, and lists an element.
    pub(crate) fn exact_constants(&self, label: Label) -> Vec<Expr> {
        self.constants_in(label, &[(0, true), (1, true)])
    }

    fn constants_in(&self, label: Label, styles: &[(i128, bool)]) -> Vec<Expr> {
        let Some(InferredType { nodes }) = self.all.get(label.0 as usize) else {
            return Vec::new();
        };
        let mut found = Vec::from_iter(styles.iter().filter_map(|&(value, is_exact)| {
            Constants { nodes, value, is_exact, budget: MAX_TYPE_NODES, open: Vec::new() }.of(0)
        }));
        found.dedup();
        found
    }

    pub(crate) fn is_written_as(&self, label: Label, written: &Type) -> bool {
        self.all.get(label.0 as usize).is_some_and(|ty| self.looks_like(&ty.nodes, 0, written))
    }

    /// Rows are compared by their labels alone, and a variable inside may stand for anything.
    fn looks_like(&self, nodes: &[InferredNode], index: usize, written: &Type) -> bool {
        let InferredNode { head, children } = &nodes[index];
        let parts_agree = || {
            let parts = written.children();
            parts.len() == children.len()
                && children.iter().zip(parts).all(|(&child, part)| {
                    matches!(nodes[child].head, Head::Variable { .. })
                        || self.looks_like(nodes, child, part)
                })
        };
        match (head, &written.kind) {
            (Head::Builtin(Builtin::Num), TypeKind::Apply(path, _)) => {
                width(nodes, index).is_some_and(|width| path.name == width.name())
            }
            (Head::Builtin(builtin), TypeKind::Apply(path, _)) => {
                path.name == format!("{builtin:?}") && parts_agree()
            }
            (Head::Opaque(id), TypeKind::Apply(path, _)) => {
                path.name == self.program.type_decl(*id).name && parts_agree()
            }
            (Head::Function, TypeKind::Function(..))
            | (Head::Tuple { .. }, TypeKind::Tuple(..)) => parts_agree(),
            (Head::Variable { .. }, TypeKind::Variable(_) | TypeKind::Wildcard) => true,
            (Head::Record { fields, .. }, TypeKind::Record(others, _)) => {
                fields.len() == others.len()
                    && others.iter().all(|other| fields.iter().any(|(name, _)| *name == other.name))
            }
            (Head::Union { tags, .. }, TypeKind::Union(others, _)) => {
                tags.len() == others.len()
                    && others.iter().all(|(other, _)| tags.iter().any(|(name, _)| name == other))
            }
            _ => false,
        }
    }

    /// The suffix that gives a number literal this type.
    pub(crate) fn suffix(&self, label: Label) -> Option<NumberType> {
        width(&self.all.get(label.0 as usize)?.nodes, 0)
    }
}

fn width(nodes: &[InferredNode], index: usize) -> Option<NumberType> {
    match nodes[index].head {
        Head::Builtin(Builtin::Num | Builtin::Integer | Builtin::Fraction) => {
            width(nodes, nodes[index].children[0])
        }
        Head::Builtin(Builtin::Width(width)) => Some(width),
        _ => None,
    }
}

struct Constants<'t> {
    nodes: &'t [InferredNode],
    /// Zero for the emptiest constant, and one for the next.
    value: i128,
    is_exact: bool,
    budget: usize,
    /// The unions that we are inside of.
    open: Vec<usize>,
}

impl Constants<'_> {
    fn all(&mut self, indices: &[usize]) -> Option<Vec<Expr>> {
        indices.iter().map(|&index| self.of(index)).collect()
    }

    fn of(&mut self, index: usize) -> Option<Expr> {
        self.budget = self.budget.checked_sub(1)?;
        let InferredNode { head, children } = &self.nodes[index];
        Some(match head {
            Head::Builtin(Builtin::Bool) => Expr::bool(self.value == 1),
            Head::Builtin(Builtin::Str) => Expr::string("a".repeat(self.value as usize)),
            Head::Builtin(Builtin::List) if self.value == 0 && !self.is_exact => {
                ExprKind::List(Vec::new()).into()
            }
            Head::Builtin(Builtin::List) => {
                ExprKind::List(self.all(children).unwrap_or_default()).into()
            }
            Head::Builtin(Builtin::Box) => Expr::call(Expr::var("Box.box"), self.all(children)?),
            Head::Builtin(_) => {
                let suffix = width(self.nodes, index).filter(|_| self.is_exact);
                ExprKind::Number(Number::integer(
                    self.value,
                    suffix.map_or(NumberClass::Any, NumberClass::Suffixed),
                ))
                .into()
            }
            Head::Function => {
                let (result, params) = children.split_last()?;
                Expr::lambda(vec![Pattern::wildcard(); params.len()], self.of(*result)?)
            }
            Head::Record { fields, .. } => {
                let values = self.all(&children[..fields.len()])?;
                ExprKind::Record(fields.iter().map(|(name, _)| name.clone()).zip(values).collect())
                    .into()
            }
            Head::Tuple { positions, .. } if positions.len() > 1 => {
                ExprKind::Tuple(self.all(&children[..positions.len()])?).into()
            }
            Head::Union { tags, .. } if !self.open.contains(&index) => {
                self.open.push(index);
                let mut payloads = &children[..];
                let tags = tags.iter().filter_map(|(name, count)| {
                    Some(Expr::tag(name.clone(), self.all(payloads.split_off(..*count)?)?))
                });
                let smallest = tags.min_by_key(crate::names::size);
                self.open.pop();
                smallest?
            }
            Head::Variable { tags, .. } => {
                tags.first().map_or_else(Expr::unit, |tag| Expr::tag(tag.clone(), Vec::new()))
            }
            _ => return None,
        })
    }
}

/// The value that the expression with this number has when it is first evaluated, if it can be
/// written down. The reference shows it through a `dbg`, and that text is nearly always Roc.
pub(crate) fn value(tree: &Tree, index: usize) -> Option<Expr> {
    let mut tree = tree.clone();
    tree.with_nth(index, |expr: &mut Expr| {
        let marked = ExprKind::Tuple(vec![Expr::tag("ReducerProbe", Vec::new()), expr.take()]);
        *expr =
            ExprKind::Element(Box::new(ExprKind::Dbg(Box::new(marked.into())).into()), 1).into();
    });
    let mut value = parse_expr(probed(&tree.print()).first()?).ok()?;
    value.each(|expr: &mut Expr| expr.at = Place::default());
    Some(value)
}
