//! A whole program as one tree, and visits to all its nodes of one kind.

use rocsmith_syntax::current::ast::*;
use rocsmith_syntax::current::{parse, print};
use rocsmith_syntax::{Dialect, Sources};

use super::{answers, names};
use crate::search::{Editable, Holds};
use crate::typed::Validity;

#[derive(Clone, PartialEq)]
pub(crate) struct Tree {
    entry_path: String,
    /// Each with its name, as in `Folder/Shapes.roc`. The entry comes first.
    pub modules: Vec<(String, Module)>,
    /// The name and text of each file that is not Roc.
    ingested: Vec<(String, String)>,
}

impl Editable for Tree {
    const MOST_VALID: Validity = Validity::Passes;

    fn parse(sources: &Sources) -> Option<Self> {
        let entry_path = sources.entry().path.clone();
        let mut tree = Self { entry_path, modules: Vec::new(), ingested: Vec::new() };
        for (name, source) in sources.files() {
            if tree.modules.is_empty() || name.ends_with(".roc") {
                tree.modules.push((name.into(), parse(source).ok()?));
            } else {
                tree.ingested.push((name.into(), source.text.clone()));
            }
        }
        Some(tree)
    }

    fn print(&self) -> Sources {
        let mut sources = Sources::new(&self.entry_path, print(&self.modules[0].1));
        self.modules[1..].iter().for_each(|(name, module)| sources.insert(name, print(module)));
        self.ingested.iter().for_each(|(name, text)| sources.insert(name, text));
        sources.guessing(Dialect::Current)
    }

    fn prune_dangling(&mut self) {
        let mut imported = Vec::new();
        each(self, |statement: &mut Statement| match &mut statement.kind {
            StatementKind::Import(import) => imported.push(format!("{}.roc", import.module)),
            StatementKind::Ingest { path, .. } => imported.push(path.clone()),
            _ => {}
        });
        let is_imported = |name: &str| imported.iter().any(|it| last_part(it) == last_part(name));
        let mut indices = 0..;
        self.modules.retain(|(name, _)| indices.next() == Some(0) || is_imported(name));
        self.ingested.retain(|(name, _)| is_imported(name));
        each(self, |expr: &mut Expr| {
            if matches!(&expr.kind, ExprKind::Block(statements) if statements.is_empty()) {
                expr.take();
            }
        });
    }

    fn prune_unused(&mut self) {
        names::remove_unused(self);
    }

    fn answer_again(&mut self) -> bool {
        answers::renew(self)
    }
}

pub(super) fn last_part(path: &str) -> &str {
    path.rsplit('/').next().unwrap_or(path)
}

impl Walk for Tree {
    fn walk(&mut self, visit: &mut dyn FnMut(Part)) {
        self.modules.iter_mut().for_each(|(_, module)| module.walk(visit));
    }
}

pub(crate) trait Node: Clone + 'static {
    fn of(part: Part<'_>) -> Option<&mut Self>;
}

pub(super) type Statements = Vec<Statement>;

crate::search::nodes!(Statements, Statement, Expr, Pattern, Annotation, Type);

impl<N: Node> Holds<N> for Tree {
    fn visit(&mut self, visit: &mut dyn FnMut(&mut N)) {
        each(self, visit);
    }
}

pub(super) fn each<N: Node>(root: &mut impl Walk, mut visit: impl FnMut(&mut N)) {
    root.walk(&mut |part| N::of(part).into_iter().for_each(&mut visit));
}

/// What `find` finds in each node, without repeats.
pub(super) fn distinct<N: Node, I: IntoIterator<Item: PartialEq>>(
    root: &mut impl Walk,
    mut find: impl FnMut(&mut N) -> I,
) -> Vec<I::Item> {
    let mut found = Vec::new();
    each(root, |node| {
        for item in find(node) {
            if !found.contains(&item) {
                found.push(item);
            }
        }
    });
    found
}

/// Changes each expression after those inside it, so that what `change` builds is left alone.
pub(super) fn inside_out(root: &mut impl Walk, change: &mut impl FnMut(&mut Expr)) {
    fn under(expr: &mut Expr, change: &mut impl FnMut(&mut Expr)) {
        rocsmith_syntax::limits::with_stack(|| {
            expr.children_mut().into_iter().for_each(|child| under(child, change))
        });
        change(expr);
    }
    // The outermost expressions are set aside, so that the walk does not enter them.
    let mut outermost = Vec::new();
    each(root, |expr: &mut Expr| outermost.push(expr.take()));
    outermost.iter_mut().for_each(|expr| under(expr, change));
    let (mut changed, mut inner) = (outermost.into_iter(), 0);
    each(root, |expr: &mut Expr| {
        if inner > 0 {
            inner -= 1;
        } else if let Some(next) = changed.next() {
            *expr = next;
            inner = size(expr) - 1;
        }
    });
}

/// The number of expressions.
pub(super) fn size(root: &mut impl Walk) -> usize {
    let mut count = 0;
    each(root, |_: &mut Expr| count += 1);
    count
}

pub(super) fn block(statements: impl IntoIterator<Item = StatementKind>) -> Expr {
    ExprKind::Block(statements.into_iter().map(Statement::from).collect()).into()
}

pub(super) fn definition(pattern: Pattern, body: Expr) -> StatementKind {
    StatementKind::Define { annotation: None, pattern, body }
}
