//! A whole program as one tree, and visits to all its nodes of one kind.

use rocsmith_syntax::ast::*;
use rocsmith_syntax::limits::with_stack;
use rocsmith_syntax::{Dialect, Generalization, Sources, parse, print};

use crate::prune;
use crate::search::{self, Editable, Holds};
use crate::typed::Validity;

#[derive(Clone, PartialEq)]
pub(crate) struct Tree {
    entry_path: String,
    generalization: Generalization,
    /// The entry comes first.
    pub files: Vec<File>,
    /// The name and text of each file that is not Roc.
    pub ingested: Vec<(String, String)>,
}

#[derive(Clone, PartialEq)]
pub(crate) struct File {
    /// As in `Folder/Shapes.roc`.
    pub name: String,
    pub module: Module,
}

impl File {
    /// As in `Folder.Shapes`.
    pub(crate) fn module_name(&self) -> String {
        self.name.trim_end_matches(".roc").replace('/', ".")
    }
}

impl Editable for Tree {
    const MOST_VALID: Validity = Validity::Ends;

    fn parse(sources: &Sources) -> Option<Self> {
        if sources.dialect() != Dialect::Alpha4 {
            return None;
        }
        let mut tree = Self {
            entry_path: sources.entry().path.clone(),
            generalization: sources.generalization(),
            files: Vec::new(),
            ingested: Vec::new(),
        };
        for (name, source) in sources.files() {
            if tree.files.is_empty() || name.ends_with(".roc") {
                tree.files.push(File { name: name.into(), module: parse(source).ok()? });
            } else {
                tree.ingested.push((name.into(), source.text.clone()));
            }
        }
        Some(tree)
    }

    fn print(&self) -> Sources {
        let mut sources = Sources::new(&self.entry_path, print(&self.files[0].module));
        self.files[1..].iter().for_each(|file| sources.insert(&file.name, print(&file.module)));
        self.ingested.iter().for_each(|(name, text)| sources.insert(name, text));
        sources.with_generalization(self.generalization)
    }

    fn prune_dangling(&mut self) {
        prune::dangling(self);
    }

    fn prune_unused(&mut self) {
        prune::unused(self);
    }
}

impl<N: Node> Holds<N> for Tree {
    fn visit(&mut self, visit: &mut dyn FnMut(&mut N)) {
        self.each(visit);
    }
}

impl Tree {
    pub(crate) fn top_level(&self) -> impl Iterator<Item = &Statement> {
        self.files.iter().flat_map(|file| &file.module.statements)
    }

    /// Keeps the top-level statements whose numbers are wanted.
    pub(crate) fn retain_top_level(&mut self, is_wanted: impl Fn(usize) -> bool) {
        let mut indices = 0..;
        for file in &mut self.files {
            file.module.statements.retain(|_| indices.next().is_some_and(&is_wanted));
        }
    }

    /// Keeps the statements, local ones too, that are wanted.
    pub(crate) fn retain(&mut self, is_wanted: impl Fn(&Statement) -> bool) {
        self.files.iter_mut().for_each(|file| file.module.statements.retain(&is_wanted));
        self.each(|expr: &mut Expr| {
            if let ExprKind::Block(statements, _) = &mut expr.kind {
                statements.retain(&is_wanted);
            }
        });
    }

    pub(crate) fn nth<N: Node>(&mut self, index: usize) -> Option<N> {
        search::nth(self, index)
    }

    pub(crate) fn with_nth<N: Node>(&mut self, index: usize, visit: impl FnOnce(&mut N)) {
        search::with_nth(self, index, visit);
    }
}

/// A node, borrowed for a visit.
pub(crate) enum Part<'t> {
    Statement(&'t mut Statement),
    Expr(&'t mut Expr),
    Pattern(&'t mut Pattern),
    Annotation(&'t mut Annotation),
    Type(&'t mut Type),
}

pub(crate) trait Node: Clone + 'static {
    fn of(part: Part<'_>) -> Option<&mut Self>;
}

/// Something with nodes in it. A node is visited before what it holds after the visit.
pub(crate) trait Walk {
    fn walk(&mut self, visit: &mut dyn FnMut(Part));

    fn each<N: Node>(&mut self, mut visit: impl FnMut(&mut N)) {
        self.walk(&mut |part| N::of(part).into_iter().for_each(&mut visit));
    }

    /// What `find` finds in each node, without repeats.
    fn distinct<N: Node, I: IntoIterator<Item: Ord>>(
        &mut self,
        find: impl FnMut(&mut N) -> I,
    ) -> Vec<I::Item> {
        let mut found = self.gather(find);
        found.sort();
        found.dedup();
        found
    }

    fn gather<N: Node, I: IntoIterator>(
        &mut self,
        mut find: impl FnMut(&mut N) -> I,
    ) -> Vec<I::Item> {
        let mut found = Vec::new();
        self.each(|node| found.extend(find(node)));
        found
    }
}

crate::search::nodes!(Statement, Expr, Pattern, Annotation, Type);

impl Walk for Tree {
    fn walk(&mut self, visit: &mut dyn FnMut(Part)) {
        self.files.iter_mut().for_each(|file| file.module.walk(visit));
    }
}

impl Walk for Module {
    fn walk(&mut self, visit: &mut dyn FnMut(Part)) {
        if let Header::Module { params: Some(params), .. } = &mut self.header {
            params.walk(visit);
        }
        self.statements.iter_mut().for_each(|statement| statement.walk(visit));
    }
}

impl Walk for Statement {
    fn walk(&mut self, visit: &mut dyn FnMut(Part)) {
        use StatementKind::*;
        visit(Part::Statement(self));
        match &mut self.kind {
            Define { annotation, pattern, body } => {
                annotation.iter_mut().for_each(|annotation| annotation.walk(visit));
                pattern.walk(visit);
                body.walk(visit);
            }
            Declare(_, body) | Alias { body, .. } | Opaque { body, .. } => body.walk(visit),
            Ability { members, .. } => {
                members.iter_mut().for_each(|(_, signature)| signature.walk(visit))
            }
            Import(import) => import.params.iter_mut().for_each(|params| params.walk(visit)),
            Ingest { .. } => {}
            Expect(expr) | Expr(expr) => expr.walk(visit),
        }
    }
}

impl Walk for Expr {
    fn walk(&mut self, visit: &mut dyn FnMut(Part)) {
        visit(Part::Expr(self));
        with_stack(|| match &mut self.kind {
            ExprKind::Lambda(params, body) => {
                params.iter_mut().for_each(|param| param.walk(visit));
                body.walk(visit);
            }
            ExprKind::When(subject, branches) => {
                subject.walk(visit);
                for Branch { patterns, guard, body } in branches {
                    patterns.iter_mut().for_each(|pattern| pattern.walk(visit));
                    guard.iter_mut().chain([body]).for_each(|expr| expr.walk(visit));
                }
            }
            ExprKind::Block(statements, result) => {
                statements.iter_mut().for_each(|statement| statement.walk(visit));
                result.walk(visit);
            }
            _ => self.children_mut().into_iter().for_each(|child| child.walk(visit)),
        });
    }
}

impl Walk for Pattern {
    fn walk(&mut self, visit: &mut dyn FnMut(Part)) {
        visit(Part::Pattern(self));
        if let PatternKind::Record(fields) = &mut self.kind {
            fields
                .iter_mut()
                .flat_map(|field| &mut field.default)
                .for_each(|default| default.walk(visit));
        }
        self.children_mut().into_iter().for_each(|child| child.walk(visit));
    }
}

impl Walk for Annotation {
    fn walk(&mut self, visit: &mut dyn FnMut(Part)) {
        visit(Part::Annotation(self));
        self.ty.walk(visit);
    }
}

impl Walk for Type {
    fn walk(&mut self, visit: &mut dyn FnMut(Part)) {
        visit(Part::Type(self));
        self.children_mut().into_iter().for_each(|child| child.walk(visit));
    }
}
