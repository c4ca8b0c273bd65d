//! Local definitions that mention themselves or each other.
//!
//! Later stages know only recursive functions. So a value that mentions itself inside a lambda,
//! `x = f(|_| x)`, becomes `make = |{}| f(|_| make({}))` and `x = make({})`. Like a top-level value,
//! it is then computed anew at each such use.

use rustc_hash::FxHashMap;

use super::context::{Resolver, UNIT, lambda};
use crate::resolved::*;
use crate::{Generalization, Span};

pub(super) fn is_function(Definition { body, .. }: &Definition) -> bool {
    let unwrapped = if let ExprKind::Wrap { inner, .. } = &body.kind { inner } else { body };
    matches!(unwrapped.kind, ExprKind::Lambda(_))
}

/// Whether computing `body` needs one of `values` at once, or may leave the enclosing function.
fn cannot_wait(body: &Expr, values: &FxHashMap<LocalId, LocalId>) -> bool {
    let mut pending = vec![body];
    while let Some(expr) = pending.pop() {
        match &expr.kind {
            ExprKind::Lambda(_) => {}
            ExprKind::Return(_) => return true,
            ExprKind::Local(local) if values.contains_key(local) => return true,
            _ => expr.add_parts(&mut pending),
        }
    }
    false
}

impl Resolver<'_> {
    pub(super) fn recursive_group(
        &mut self,
        mut group: Vec<(LocalId, Definition)>,
    ) -> Vec<Statement> {
        let mut makers = FxHashMap::default();
        for (local, _) in group.iter().filter(|(_, definition)| !is_function(definition)) {
            let Local { name, span } = &self.module.locals[local.0 as usize];
            makers.insert(*local, self.new_local(name.clone(), *span));
        }
        if makers.is_empty() {
            return vec![Statement::Recursive(group)];
        }
        let mut values = Vec::new();
        for (local, definition) in &mut group {
            let Local { name, span } = &self.module.locals[local.0 as usize];
            let (name, span) = (name.clone(), *span);
            if cannot_wait(&definition.body, &makers) {
                self.circular(&name, span);
            }
            self.call_makers(&mut definition.body, &makers);
            let Some(&maker) = makers.get(local) else { continue };
            let call = self.call_maker(maker, span);
            let body = std::mem::replace(&mut definition.body, self.node(span, call));
            let function =
                lambda(name, vec![self.pattern_node(span, PatternKind::Record(Vec::new()))], body);
            let annotation = self.maker_annotation(definition);
            let making = Definition { annotation, body: self.node(span, function) };
            let value = std::mem::replace(definition, making);
            values.push(Statement::Define(std::mem::replace(local, maker), value));
        }
        values.insert(0, Statement::Recursive(group));
        values
    }

    /// Under the typed rule a value's annotation may introduce variables, and its body may name them.
    fn maker_annotation(&self, value: &Definition) -> Option<Annotation> {
        let annotation = value.annotation.as_ref().filter(|annotation| {
            self.module.generalization == Generalization::Typed && !annotation.variables.is_empty()
        });
        let Annotation { variables, ty, span } = annotation?.clone();
        let params = vec![Type::Record { fields: Vec::new(), rest: None }];
        Some(Annotation { variables, ty: Type::Function { params, result: Box::new(ty) }, span })
    }

    fn call_makers(&mut self, body: &mut Expr, makers: &FxHashMap<LocalId, LocalId>) {
        let mut pending = vec![body];
        while let Some(expr) = pending.pop() {
            match expr.kind {
                ExprKind::Local(local) if makers.contains_key(&local) => {
                    expr.kind = self.call_maker(makers[&local], expr.span);
                }
                _ => expr.add_parts_mut(&mut pending),
            }
        }
    }

    fn call_maker(&mut self, maker: LocalId, span: Span) -> ExprKind {
        let callee = Box::new(self.node(span, ExprKind::Local(maker)));
        ExprKind::Call { callee, args: vec![self.node(span, UNIT)] }
    }
}
