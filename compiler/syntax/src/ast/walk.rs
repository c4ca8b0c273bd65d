//! The direct parts of each node, in the order in which they are written.

use super::*;

macro_rules! walks {
    ($children:ident, $defaults:ident $(, $mutable:tt)?) => {
        impl Expr {
            /// The expressions directly inside this one, with those of its statements and patterns.
            pub fn $children(&$($mutable)? self) -> Vec<&$($mutable)? Expr> {
                use ExprKind::*;
                let mut found: Vec<&$($mutable)? Expr> = Vec::new();
                match &$($mutable)? self.kind {
                    Number(_) | Char(_) | Var(_) | Tag(_) | Opaque(_) | FieldAccessor(_)
                    | ElementAccessor(_) | Updater(_) => {}
                    Str(parts) => {
                        for part in parts {
                            if let StrPart::Expr(part) = part {
                                found.push(part);
                            }
                        }
                    }
                    Lambda(params, body) => {
                        for param in params {
                            param.$defaults(&mut found);
                        }
                        found.push(body);
                    }
                    Call(callee, args) => {
                        found.push(callee);
                        found.extend(args);
                    }
                    Pipe { value, callee, args } => {
                        found.push(value);
                        found.push(callee);
                        found.extend(args);
                    }
                    List(items) | Tuple(items) => found.extend(items),
                    Record(fields) => {
                        for (_, value) in fields {
                            found.push(value);
                        }
                    }
                    Update(head, fields) | Builder(head, fields) => {
                        found.push(head);
                        for (_, value) in fields {
                            found.push(value);
                        }
                    }
                    Field(inner, _) | Element(inner, _) | Unary(_, inner) | Try(inner)
                    | Return(inner) | Crash(inner) | Dbg(inner) => found.push(inner),
                    Binary(_, left, right) => {
                        found.push(left);
                        found.push(right);
                    }
                    If(condition, then, otherwise) => {
                        found.push(condition);
                        found.push(then);
                        found.push(otherwise);
                    }
                    When(subject, branches) => {
                        found.push(subject);
                        for Branch { patterns, guard, body } in branches {
                            for pattern in patterns {
                                pattern.$defaults(&mut found);
                            }
                            found.extend(guard);
                            found.push(body);
                        }
                    }
                    Block(statements, result) => {
                        for statement in statements {
                            found.extend(statement.$children());
                        }
                        found.push(result);
                    }
                }
                found
            }
        }

        impl Statement {
            /// The expressions directly inside this statement.
            pub fn $children(&$($mutable)? self) -> Vec<&$($mutable)? Expr> {
                let mut found = Vec::new();
                match &$($mutable)? self.kind {
                    StatementKind::Define { pattern, body, .. } => {
                        pattern.$defaults(&mut found);
                        found.push(body);
                    }
                    StatementKind::Expect(expr) | StatementKind::Expr(expr) => found.push(expr),
                    StatementKind::Import(import) => found.extend(&$($mutable)? import.params),
                    _ => {}
                }
                found
            }
        }

        impl Pattern {
            /// The patterns directly inside this one.
            pub fn $children(&$($mutable)? self) -> Vec<&$($mutable)? Pattern> {
                use PatternKind::*;
                match &$($mutable)? self.kind {
                    Wildcard | Var(_) | Number(_) | Char(_) | Str(_) | Rest(_) => Vec::new(),
                    As(inner, _) | Opaque(_, inner) => vec![inner],
                    Tag(_, items) | Tuple(items) | List(items) => Vec::from_iter(items),
                    Record(fields) => {
                        IntoIterator::into_iter(fields).map(|f| &$($mutable)? f.pattern).collect()
                    }
                }
            }

            fn $defaults<'a>(&'a $($mutable)? self, found: &mut Vec<&'a $($mutable)? Expr>) {
                if !matches!(self.kind, PatternKind::Record(_)) {
                    self.$children().into_iter().for_each(|child| child.$defaults(found));
                } else if let PatternKind::Record(fields) = &$($mutable)? self.kind {
                    for FieldPattern { pattern, default, .. } in fields {
                        pattern.$defaults(found);
                        found.extend(default);
                    }
                }
            }
        }

        impl Type {
            /// The types directly inside this one.
            pub fn $children(&$($mutable)? self) -> Vec<&$($mutable)? Type> {
                use TypeKind::*;
                let mut found: Vec<&$($mutable)? Type> = Vec::new();
                let last = match &$($mutable)? self.kind {
                    Variable(_) | Wildcard | Infer => None,
                    Apply(_, args) => {
                        found.extend(args);
                        None
                    }
                    Function(params, result) | Effectful(params, result) => {
                        found.extend(params);
                        Some(result)
                    }
                    Record(fields, rest) => {
                        for field in fields {
                            found.push(&$($mutable)? field.ty);
                        }
                        rest.into()
                    }
                    Tuple(elements, rest) => {
                        found.extend(elements);
                        rest.into()
                    }
                    Union(tags, rest) => {
                        for (_, payloads) in tags {
                            found.extend(payloads);
                        }
                        rest.into()
                    }
                    As(inner, ..) => Some(inner),
                };
                found.extend(last.map(|last| &$($mutable)? **last));
                found
            }
        }
    };
}

walks!(children, defaults);
walks!(children_mut, defaults_mut, mut);

impl Pattern {
    /// The variables that the pattern binds, from left to right.
    pub fn bound_names(&self) -> Vec<&Name> {
        let mut names: Vec<_> = self.children().into_iter().flat_map(Self::bound_names).collect();
        if let PatternKind::Var(name) | PatternKind::As(_, name) | PatternKind::Rest(Some(name)) =
            &self.kind
        {
            names.push(name);
        }
        names
    }
}

impl Module {
    /// The statements of the module, and then those of all its blocks.
    pub fn all_statements(&self) -> Vec<&Statement> {
        let mut found = Vec::from_iter(&self.statements);
        let mut pending: Vec<_> = self.statements.iter().flat_map(Statement::children).collect();
        while let Some(expr) = pending.pop() {
            if let ExprKind::Block(statements, _) = &expr.kind {
                found.extend(statements);
            }
            pending.extend(expr.children());
        }
        found
    }
}
