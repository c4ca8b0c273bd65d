//! Specializes patterns. An optional field that the type lacks becomes a definition of its default.

use rocsmith_solve::types::Label;
use rocsmith_syntax::limits::with_stack;
use rocsmith_syntax::resolved::{self, FieldPattern, LocalId, NodeId, PatternKind};

use super::Result;
use super::job::{Local, Specializer};
use crate::specialized::{Pattern, Statement, VariableId};

impl<'a> Specializer<'a, '_> {
    /// A new variable for a name, which has the type of `node`.
    pub(super) fn bind(&mut self, local: LocalId, node: NodeId) -> Pattern {
        Pattern::Bind(self.variable_for(local, node, false), None)
    }

    fn variable_for(&mut self, local: LocalId, node: NodeId, is_alternative: bool) -> VariableId {
        if let (true, Some(&Local::Variable(first))) = (is_alternative, self.locals.get(&local)) {
            return first;
        }
        let ty = self.type_of(node);
        let variable = self.variable(self.local_name(local), ty);
        self.locals.insert(local, Local::Variable(variable));
        variable
    }

    /// The fields that are absent are added to `defaults`.
    pub(super) fn pattern(
        &mut self,
        pattern: &'a resolved::Pattern,
        is_alternative: bool,
        defaults: &mut Vec<&'a FieldPattern>,
    ) -> Result<Pattern> {
        let mut all =
            |this: &mut Self, patterns: &'a [resolved::Pattern]| -> Result<Vec<Pattern>> {
                patterns
                    .iter()
                    .map(|it| with_stack(|| this.pattern(it, is_alternative, defaults)))
                    .collect()
            };
        let one = std::slice::from_ref;
        let ty = self.type_of(pattern.id);
        Ok(match &pattern.kind {
            PatternKind::Wildcard => Pattern::Wildcard,
            PatternKind::Bind(local) => {
                Pattern::Bind(self.variable_for(*local, pattern.id, is_alternative), None)
            }
            PatternKind::As(inner, local) => {
                let inner = all(self, one(inner))?.pop().map(Box::new);
                Pattern::Bind(self.variable_for(*local, pattern.id, is_alternative), inner)
            }
            PatternKind::Number(number) => Pattern::Number(self.bits(number, ty)?),
            PatternKind::Str(text) => Pattern::Str(text.clone()),
            PatternKind::Tag { name, args } => {
                Pattern::Tag(self.index_by_name(ty, name)?, all(self, args)?)
            }
            PatternKind::Unwrap { inner, .. } => all(self, one(inner))?.remove(0),
            PatternKind::Tuple(elements) => {
                Pattern::Struct((0..).zip(all(self, elements)?).collect())
            }
            PatternKind::List { before, rest, after } => Pattern::List {
                before: all(self, before)?,
                rest: all(self, rest.as_deref().map_or(&[], one))?.pop().map(Box::new),
                after: all(self, after)?,
            },
            PatternKind::Record(fields) => {
                let mut present = Vec::new();
                for field in fields {
                    let label = Label::Name(field.name.clone());
                    if field.default.is_some() && self.grounder.index_of(ty, &label).is_none() {
                        defaults.extend((!is_alternative).then_some(field));
                    } else {
                        let inner =
                            with_stack(|| self.pattern(&field.pattern, is_alternative, defaults))?;
                        present.push((self.index(ty, &label)?, inner));
                    }
                }
                Pattern::Struct(present)
            }
        })
    }

    pub(super) fn defaults(&mut self, fields: &[&'a FieldPattern]) -> Result<Vec<Statement>> {
        let mut statements = Vec::new();
        for field in fields {
            let Some(default) = &field.default else { continue };
            let value = self.expr(default)?;
            statements
                .push(Statement::Let(self.pattern(&field.pattern, false, &mut Vec::new())?, value));
        }
        Ok(statements)
    }
}
