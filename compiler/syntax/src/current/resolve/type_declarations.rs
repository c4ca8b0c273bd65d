//! Checks of type declarations and of what annotations put at the ends of rows.

use super::context::Lowering;
use crate::resolve::order::cycles;
use crate::resolved::*;
use crate::{Name, Span};

/// One declaration's use of another.
struct Mention {
    target: u32,
    /// Whether only records and tuples lie between, so that a cycle has no finite size.
    is_inline: bool,
    /// Whether each argument is a parameter, or has no variable at all.
    is_regular: bool,
}

/// A row that an alias has been followed into, with the arguments of its parameters.
struct Arguments<'t> {
    params: &'t [TypeVariable],
    args: &'t [Type],
    outer: Option<&'t Arguments<'t>>,
}

impl Lowering<'_> {
    /// Checks and marks the declarations from `first` on. No earlier one mentions them.
    pub(super) fn check_declarations(&mut self, first: usize) {
        let mentions_of = |declaration: &TypeDecl| {
            let mut found = Vec::new();
            self.collect(&declaration.body, true, first as u32, &mut found);
            found
        };
        let mentions: Vec<_> = self.module.types[first..].iter().map(mentions_of).collect();
        let cycles_of = |wanted: &dyn Fn(&Mention) -> bool| {
            let targets = |all: &Vec<Mention>| {
                all.iter().filter(|it| wanted(it)).map(|it| it.target).collect()
            };
            cycles(&mentions.iter().map(targets).collect::<Vec<_>>())
        };
        let is_alias =
            |it: &Mention| self.module.types[first + it.target as usize].opaque.is_none();
        let problems = [
            (cycles_of(&is_alias), "is an alias of itself", "only `:=` and `::` can be recursive"),
            (cycles_of(&|it| it.is_inline), "is infinite", "put it in a tag, a list or a box"),
        ];
        for (found, problem, hint) in problems {
            found
                .iter()
                .for_each(|cycle| self.bad_recursion(first + cycle[0] as usize, problem, hint));
        }
        for cycle in cycles_of(&|_| true) {
            for &member in &cycle {
                self.module.types[first + member as usize].recursive = true;
                let grows =
                    |it: &Mention| !it.is_regular && cycle.binary_search(&it.target).is_ok();
                if mentions[member as usize].iter().any(grows) {
                    let TypeDecl { name, span, .. } = &self.module.types[first + member as usize];
                    let (title, span) =
                        (format!("The type `{name}` contains ever larger types"), *span);
                    self.error(
                        "limit",
                        span,
                        title,
                        "a recursive use must pass the parameters on as they are",
                    );
                }
            }
        }
        for index in first..self.module.types.len() {
            let TypeDecl { body, span, .. } = &self.module.types[index];
            let (body, span) = (body.clone(), *span);
            self.check_rows(&body, span);
        }
    }

    fn collect(&self, ty: &Type, is_inline: bool, first: u32, found: &mut Vec<Mention>) {
        let stays_inline = match ty {
            Type::Declared(id, args) => {
                if id.module == self.module.id && id.index >= first {
                    let is_plain =
                        |arg| matches!(arg, &Type::Variable(_)) || !super::types::has_unknowns(arg);
                    found.push(Mention {
                        target: id.index - first,
                        is_inline,
                        is_regular: args.iter().all(is_plain),
                    });
                }
                let body = &self.type_decl(*id).body;
                let is_variable = |part: &Type| matches!(part, Type::Variable(_));
                is_variable(body) || is_product(body) && body.parts().into_iter().any(is_variable)
            }
            other => is_product(other),
        };
        ty.parts()
            .into_iter()
            .for_each(|part| self.collect(part, is_inline && stays_inline, first, found));
    }

    /// A row can go on only with a row of its own sort, and with other labels.
    pub(super) fn check_rows(&mut self, ty: &Type, span: Span) {
        let mut pending = vec![ty];
        while let Some(ty) = pending.pop().filter(|_| self.errors.is_empty()) {
            pending.extend(ty.parts());
            if let Some(title) = self.row_problem(ty, None, None, &mut Vec::new()) {
                self.error("bad-type", span, title, "");
            }
        }
    }

    fn row_problem(
        &self,
        ty: &Type,
        arguments: Option<&Arguments>,
        is_record: Option<bool>,
        labels: &mut Vec<Name>,
    ) -> Option<String> {
        let (own, rest): (Vec<&Name>, _) = match ty {
            Type::Variable(id) => {
                let Arguments { params, args, outer } = arguments?;
                let arg = args.get(params.iter().position(|param| param.id == *id)?)?;
                return self.row_problem(arg, *outer, is_record, labels);
            }
            Type::Declared(id, args)
                if is_record.is_none() || self.type_decl(*id).opaque.is_none() =>
            {
                let TypeDecl { params, body, opaque, .. } = self.type_decl(*id);
                let has_rest = matches!(
                    body,
                    Type::Record { rest: Some(_), .. } | Type::Union { rest: Some(_), .. }
                );
                let inner = Arguments { params, args, outer: arguments };
                let goes_on = opaque.is_none() || has_rest;
                return goes_on.then(|| self.row_problem(body, Some(&inner), is_record, labels))?;
            }
            Type::Record { fields, rest } if is_record != Some(false) => {
                (fields.iter().map(|field| &field.name).collect(), rest)
            }
            Type::Union { tags, rest } if is_record != Some(true) => {
                (tags.iter().map(|tag| &tag.0).collect(), rest)
            }
            Type::Infer => return None,
            _ if is_record? => return Some("Only a record can extend a record".into()),
            _ => return Some("Only a tag union can extend a tag union".into()),
        };
        if let Some(again) = own.iter().find(|label| labels.contains(label)) {
            return Some(format!("This type has `{again}` twice"));
        }
        let rest = rest.as_deref()?;
        labels.extend(own.into_iter().cloned());
        self.row_problem(rest, arguments, Some(matches!(ty, Type::Record { .. })), labels)
    }
}

fn is_product(ty: &Type) -> bool {
    matches!(ty, Type::Record { .. } | Type::Tuple { .. } | Type::Defaulted(..))
}
