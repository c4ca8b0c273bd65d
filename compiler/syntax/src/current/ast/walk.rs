//! Visits to every node under one, to read it or to change it.

use super::*;
use crate::limits::with_stack;

/// A node, borrowed for a visit.
pub enum Part<'t> {
    /// Of a module, a block or a type, before each of them is visited.
    Statements(&'t mut Vec<Statement>),
    Statement(&'t mut Statement),
    Expr(&'t mut Expr),
    Pattern(&'t mut Pattern),
    Annotation(&'t mut Annotation),
    Type(&'t mut Type),
}

pub trait Walk {
    /// Visits a node, and then what it holds after that visit.
    fn walk(&mut self, visit: &mut dyn FnMut(Part));
}

fn walk_all<'t, T: Walk + 't>(
    nodes: impl IntoIterator<Item = &'t mut T>,
    visit: &mut dyn FnMut(Part),
) {
    with_stack(|| nodes.into_iter().for_each(|node| node.walk(visit)));
}

fn interpolated<T>(parts: &mut [StrPart<T>]) -> Vec<&mut T> {
    let inner = |part| match part {
        &mut StrPart::Interpolated(ref mut inner) => Some(inner),
        StrPart::Text(_) => None,
    };
    parts.iter_mut().filter_map(inner).collect()
}

impl Walk for Module {
    fn walk(&mut self, visit: &mut dyn FnMut(Part)) {
        self.statements.walk(visit);
    }
}

impl Walk for Vec<Statement> {
    fn walk(&mut self, visit: &mut dyn FnMut(Part)) {
        visit(Part::Statements(self));
        walk_all(self, visit);
    }
}

impl Walk for Statement {
    fn walk(&mut self, visit: &mut dyn FnMut(Part)) {
        visit(Part::Statement(self));
        match &mut self.kind {
            StatementKind::Import(_) => {}
            StatementKind::Ingest { ty, .. } => ty.walk(visit),
            StatementKind::Type(TypeDeclaration { body, associated, .. }) => {
                body.walk(visit);
                walk_all(associated, visit);
            }
            StatementKind::WhereAlias { clauses, .. } => walk_all(clauses, visit),
            StatementKind::Declare { annotation, .. } => annotation.walk(visit),
            StatementKind::Define { annotation, pattern, body } => {
                walk_all(annotation, visit);
                pattern.walk(visit);
                body.walk(visit);
            }
            StatementKind::Expect(expr) | StatementKind::Expr(expr) => expr.walk(visit),
        }
    }
}

impl Walk for Annotation {
    fn walk(&mut self, visit: &mut dyn FnMut(Part)) {
        visit(Part::Annotation(self));
        self.ty.walk(visit);
        walk_all(&mut self.clauses, visit);
    }
}

impl Walk for Clause {
    fn walk(&mut self, visit: &mut dyn FnMut(Part)) {
        match &mut self.kind {
            ClauseKind::Method(_, signature) => signature.walk(visit),
            ClauseKind::Alias(_, args) => walk_all(args, visit),
        }
    }
}

impl Walk for Type {
    fn walk(&mut self, visit: &mut dyn FnMut(Part)) {
        visit(Part::Type(self));
        if let TypeKind::Record(fields, _) = &mut self.kind {
            walk_all(fields.iter_mut().flat_map(|field| &mut field.default), visit);
        }
        walk_all(self.children_mut(), visit);
    }
}

impl Walk for Pattern {
    fn walk(&mut self, visit: &mut dyn FnMut(Part)) {
        visit(Part::Pattern(self));
        walk_all(self.children_mut(), visit);
    }
}

impl Walk for Expr {
    fn walk(&mut self, visit: &mut dyn FnMut(Part)) {
        visit(Part::Expr(self));
        match &mut self.kind {
            ExprKind::Block(statements) => return statements.walk(visit),
            ExprKind::Lambda(params, _) => walk_all(params, visit),
            ExprKind::For(pattern, ..) => pattern.walk(visit),
            ExprKind::Match(_, branches) => {
                walk_all(branches.iter_mut().map(|branch| &mut branch.pattern), visit);
            }
            _ => {}
        }
        walk_all(self.children_mut(), visit);
    }
}

impl Expr {
    /// The expressions directly inside it, which in a block are those of its statements.
    pub fn children_mut(&mut self) -> Vec<&mut Self> {
        use ExprKind::*;
        match &mut self.kind {
            Number(_) | Name(..) | Break | Ellipsis => Vec::new(),
            Str { parts, .. } => interpolated(parts),
            Tag(_, _, args) => args.iter_mut().flatten().collect(),
            Construct(_, items) | List(items) | Tuple(items) => items.iter_mut().collect(),
            ConstructRecord(_, record) | Record(record) | Builder(record, _) => {
                let values = record.fields.iter_mut().flat_map(|field| &mut field.1);
                record.base.as_deref_mut().into_iter().chain(values).collect()
            }
            Parenthesized(inner)
            | Lambda(_, inner)
            | Field(inner, _)
            | OptionalField(inner, _)
            | Element(inner, _)
            | Negate(inner)
            | Not(inner)
            | Try(inner)
            | Return(inner)
            | Crash(inner)
            | Dbg(inner) => vec![inner],
            Call(first, args) | MethodCall(first, _, args) => {
                [&mut **first].into_iter().chain(args).collect()
            }
            Pipe(left, _, right)
            | Binary(left, _, right)
            | For(_, left, right)
            | While(left, right) => vec![left, right],
            If(condition, then, otherwise) => {
                [&mut **condition, then].into_iter().chain(otherwise.as_deref_mut()).collect()
            }
            Match(subject, branches) => {
                let parts =
                    branches.iter_mut().flat_map(|it| it.guard.iter_mut().chain([&mut it.body]));
                [&mut **subject].into_iter().chain(parts).collect()
            }
            Block(statements) => {
                let bodies = statements.iter_mut().filter_map(|it| match &mut it.kind {
                    StatementKind::Define { body: expr, .. }
                    | StatementKind::Expect(expr)
                    | StatementKind::Expr(expr) => Some(expr),
                    _ => None,
                });
                bodies.collect()
            }
        }
    }
}

impl Pattern {
    pub fn children_mut(&mut self) -> Vec<&mut Self> {
        use PatternKind::*;
        match &mut self.kind {
            Wildcard | Name(_) | Var(_) | Number(_) => Vec::new(),
            Str(parts) => interpolated(parts),
            Tag(_, _, args) => args.iter_mut().flatten().collect(),
            Construct(_, parts) | Tuple(parts) | List(parts, _) | Alternatives(parts) => {
                parts.iter_mut().collect()
            }
            Record(_, fields, _) => fields.iter_mut().flat_map(|field| &mut field.1).collect(),
            Parenthesized(inner) | As(inner, _) => vec![inner],
        }
    }
}

impl Type {
    pub fn children_mut(&mut self) -> Vec<&mut Self> {
        fn named(rest: &mut Rest) -> Option<&mut Type> {
            if let Rest::Named(rest) = rest { Some(rest) } else { None }
        }
        match &mut self.kind {
            TypeKind::Variable(_) | TypeKind::Hole => Vec::new(),
            TypeKind::Apply(_, parts) | TypeKind::Tuple(parts) => parts.iter_mut().collect(),
            TypeKind::Function { params, result, .. } => {
                params.iter_mut().chain([&mut **result]).collect()
            }
            TypeKind::Record(fields, rest) => {
                fields.iter_mut().map(|field| &mut field.ty).chain(named(rest)).collect()
            }
            TypeKind::Union(tags, rest) => {
                tags.iter_mut().flat_map(|tag| &mut tag.1).chain(named(rest)).collect()
            }
            TypeKind::Parenthesized(inner) => vec![inner],
        }
    }
}

/// Visits the path of each type that the tree names, or that qualifies something in it.
pub fn each_path(root: &mut impl Walk, mut visit: impl FnMut(&mut TypePath)) {
    let of_clauses = |clauses: &mut [Clause], visit: &mut dyn FnMut(&mut TypePath)| {
        for clause in clauses {
            if let ClauseKind::Alias(path, _) = &mut clause.kind {
                visit(path);
            }
        }
    };
    root.walk(&mut |part| match part {
        Part::Expr(expr) => expr.type_path_mut().into_iter().for_each(&mut visit),
        Part::Pattern(Pattern {
            kind:
                PatternKind::Tag(path, ..)
                | PatternKind::Construct(path, _)
                | PatternKind::Record(path, ..),
            ..
        })
        | Part::Type(Type { kind: TypeKind::Apply(path, _), .. }) => visit(path),
        Part::Annotation(annotation) => of_clauses(&mut annotation.clauses, &mut visit),
        _ => {}
    });
}
