//! The direct parts of a resolved expression.

use super::*;

macro_rules! walks {
    ($add_parts:ident, $add_defaults:ident $(, $mutable:tt)?) => {
        impl Expr {
            /// Adds the expressions directly inside this one, with the defaults of its patterns.
            pub fn $add_parts<'a>(&'a $($mutable)? self, found: &mut Vec<&'a $($mutable)? Expr>) {
                use ExprKind::*;
                match &$($mutable)? self.kind {
                    Number(_) | Str(_) | Bool(_) | Local(_) | Global(_) | Method(_) | Break => {}
                    Lambda(lambda) => {
                        for param in &$($mutable)? lambda.params {
                            param.$add_defaults(found);
                        }
                        found.push(&$($mutable)? lambda.body);
                    }
                    Call { callee, args } => {
                        found.push(callee);
                        found.extend(args);
                    }
                    Primitive { args, .. } | Tag { args, .. } | List(args) | Tuple(args) => {
                        found.extend(args);
                    }
                    Record(fields) => found.extend(IntoIterator::into_iter(fields).map(|(_, v)| v)),
                    Update { record, fields } => {
                        found.push(record);
                        found.extend(IntoIterator::into_iter(fields).map(|(_, value)| value));
                    }
                    Field { record: inner, .. } | Element { tuple: inner, .. } | Wrap { inner, .. }
                    | Return(inner) | Crash(inner) | Ascribed { inner, .. } | Assign(_, inner)
                    | Loop(inner) | OptionalField { record: inner, .. }
                    | Without { record: inner, .. } => found.push(inner),
                    If { condition, then, otherwise } => {
                        found.push(condition);
                        found.push(then);
                        found.push(otherwise);
                    }
                    When { subject, branches } => {
                        found.push(subject);
                        for Branch { patterns, guard, body } in branches {
                            for pattern in patterns {
                                pattern.$add_defaults(found);
                            }
                            found.extend(guard);
                            found.push(body);
                        }
                    }
                    Block { statements, result } => {
                        for statement in statements {
                            match statement {
                                Statement::Define(_, Definition { body, .. }) => found.push(body),
                                Statement::Recursive(group) => {
                                    for (_, Definition { body, .. }) in group {
                                        found.push(body);
                                    }
                                }
                                Statement::Destructure(pattern, Definition { body, .. }) => {
                                    found.push(body);
                                    pattern.$add_defaults(found);
                                }
                            }
                        }
                        found.push(result);
                    }
                }
            }
        }

        impl Pattern {
            fn $add_defaults<'a>(&'a $($mutable)? self, found: &mut Vec<&'a $($mutable)? Expr>) {
                use PatternKind::*;
                match &$($mutable)? self.kind {
                    Wildcard | Bind(_) | Number(_) | Str(_) => {}
                    As(inner, _) | Unwrap { inner, .. } => inner.$add_defaults(found),
                    Tag { args: items, .. } | Tuple(items) => {
                        IntoIterator::into_iter(items).for_each(|item| item.$add_defaults(found));
                    }
                    List { before, after, .. } => {
                        let items = IntoIterator::into_iter(before).chain(after);
                        items.for_each(|item| item.$add_defaults(found));
                    }
                    Record(fields) => {
                        for FieldPattern { pattern, default, .. } in fields {
                            pattern.$add_defaults(found);
                            found.extend(default);
                        }
                    }
                }
            }
        }
    };
}

walks!(add_parts, add_defaults);
walks!(add_parts_mut, add_defaults_mut, mut);

impl Expr {
    /// What a call of no arguments passes. No type variable stands for its type.
    pub fn is_no_argument(&self) -> bool {
        matches!(&self.kind, ExprKind::Tuple(elements) if elements.is_empty())
    }

    /// The patterns directly inside it.
    pub fn patterns(&self) -> Vec<&Pattern> {
        match &self.kind {
            ExprKind::Lambda(lambda) => lambda.params.iter().collect(),
            ExprKind::When { branches, .. } => {
                branches.iter().flat_map(|it| &it.patterns).collect()
            }
            ExprKind::Block { statements, .. } => statements
                .iter()
                .filter_map(|it| match it {
                    Statement::Destructure(pattern, _) => Some(pattern),
                    _ => None,
                })
                .collect(),
            _ => Vec::new(),
        }
    }

    /// Whether `holds` for this expression, or for a part that runs when it does.
    pub fn any_outside_lambdas(&self, mut holds: impl FnMut(&Self) -> bool) -> bool {
        let mut pending = vec![self];
        while let Some(expr) = pending.pop() {
            if holds(expr) {
                return true;
            }
            if !matches!(expr.kind, ExprKind::Lambda(_)) {
                expr.add_parts(&mut pending);
            }
        }
        false
    }
}

impl Pattern {
    /// What a function of no arguments takes.
    pub fn is_no_parameter(&self) -> bool {
        matches!(&self.kind, PatternKind::Tuple(elements) if elements.is_empty())
    }

    /// The locals that it binds.
    pub fn locals(&self) -> Vec<LocalId> {
        use PatternKind::*;
        let (mut found, mut pending) = (Vec::new(), vec![self]);
        while let Some(pattern) = pending.pop() {
            match &pattern.kind {
                Wildcard | Number(_) | Str(_) => {}
                Bind(local) => found.push(*local),
                As(inner, local) => {
                    found.push(*local);
                    pending.push(inner);
                }
                Unwrap { inner, .. } => pending.push(inner),
                Tag { args: parts, .. } | Tuple(parts) => pending.extend(parts),
                Record(fields) => pending.extend(fields.iter().map(|it| &it.pattern)),
                List { before, rest, after } => {
                    pending.extend(before.iter().chain(rest.as_deref()).chain(after))
                }
            }
        }
        found
    }

    /// Without the names that it gives to the whole value. In the current dialect also without
    /// nominal types, since a pattern beside it may leave those out.
    pub fn bare(&self, dialect: crate::Dialect) -> &Self {
        let mut pattern = self;
        loop {
            pattern = match &pattern.kind {
                PatternKind::As(inner, _) => inner,
                PatternKind::Unwrap { inner, .. } if dialect == crate::Dialect::Current => inner,
                _ => return pattern,
            };
        }
    }
}
