//! A type's own `parser_for` may have few errors, and be nested in a derived parser that has more.
//! So dispatch reaches it through a function that builds each error again, in an open union.

use super::context::{Lowering, Value};
use crate::Span;
use crate::resolve::context::{lambda, unannotated};
use crate::resolved::*;

impl Lowering<'_> {
    pub(super) fn open_parser_errors(&mut self, owner: Owner, parser: GlobalId, span: Span) {
        let Some(errors) = self.closed_errors(parser) else { return };
        let opened = self.synthetic("parser", span);
        self.define_global(opened, |this| {
            this.lambda_depth += 1;
            let [encoding, state, value, parse] =
                ["encoding", "state", "value", "parse"].map(|it| this.temporary(it, span));
            let mut arms = vec![(
                this.tag_pattern("Ok", vec![value.0], span),
                this.library_tag("Try", "Ok", vec![value.1], span),
            )];
            for (name, count) in errors {
                let (patterns, payloads) =
                    (0..count).map(|_| this.temporary("payload", span)).unzip();
                let (pattern, error) =
                    (this.tag_pattern(&name, patterns, span), this.tag(&name, payloads, span));
                arms.push((
                    this.tag_pattern("Err", vec![pattern], span),
                    this.library_tag("Try", "Err", vec![error], span),
                ));
            }
            let parsed = this.call(parse.1, vec![state.1], span);
            let run = lambda(this.lambda_name(None), vec![state.0], this.when(parsed, arms, span));
            let (run, own) = (this.node(span, run), this.mention(Value::Global(parser), "", span));
            let made = unannotated(this.call(own, vec![encoding.1], span));
            let body = this.after(vec![Statement::Destructure(parse.0, made)], run);
            let make = lambda(this.lambda_name(None), vec![encoding.0], body);
            unannotated(this.node(span, make))
        });
        self.dispatch.methods.insert((owner, "parser_for".into()), Associated::Global(opened));
    }

    /// Each with its number of payloads, if the annotation is `_ -> (_ -> Try(_, [...]))`.
    fn closed_errors(&self, parser: GlobalId) -> Option<Vec<(crate::Name, usize)>> {
        let GlobalKind::Definition { definition, .. } = &self.global_of(parser).kind else {
            return None;
        };
        let mut ty = &definition.annotation.as_ref()?.ty;
        for _ in 0..2 {
            let Type::Function { params, result } = ty else { return None };
            ty = Some(&**result).filter(|_| params.len() == 1)?;
        }
        let Type::Declared(id, arguments) = ty else { return None };
        let errors = match arguments.get(1).filter(|_| *id == self.library_type("Try"))? {
            Type::Declared(alias, _) if self.type_decl(*alias).opaque.is_none() => {
                &self.type_decl(*alias).body
            }
            written => written,
        };
        let Type::Union { tags, rest: None } = errors else { return None };
        Some(tags.iter().map(|(name, payloads)| (name.clone(), payloads.len())).collect())
    }
}
