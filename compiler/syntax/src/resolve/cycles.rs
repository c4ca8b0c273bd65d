//! Checks that recursive type declarations stand for finite graphs.

use super::context::Resolver;
use super::order::cycles;
use crate::resolved::*;

/// One declaration's use of another.
struct Mention {
    target: u32,
    /// Whether it is inside a tag's payload.
    is_guarded: bool,
    /// Whether each argument is a parameter, or has no variable at all.
    is_regular: bool,
}

impl Resolver<'_> {
    /// Checks and marks the declarations from `first` on. No earlier one mentions them.
    pub(super) fn check_type_cycles(&mut self, first: usize) {
        if first == self.module.types.len() {
            return;
        }
        let mentions = self.module.types[first..].iter().map(|declaration| {
            let mut found = Vec::new();
            self.collect_mentions(&declaration.body, false, first as u32, &mut found);
            found
        });
        let mentions: Vec<_> = mentions.collect();
        let edges = |wanted: fn(&Mention) -> bool| -> Vec<Vec<u32>> {
            mentions
                .iter()
                .map(|all| all.iter().filter(|m| wanted(m)).map(|m| m.target).collect())
                .collect()
        };
        for cycle in cycles(&edges(|mention| !mention.is_guarded)) {
            let hint = "a type can contain itself only inside a tag's payload";
            self.bad_recursion(first + cycle[0] as usize, "is infinite", hint);
        }
        for cycle in cycles(&edges(|_| true)) {
            for &member in &cycle {
                self.module.types[first + member as usize].recursive = true;
                let grows = |mention: &Mention| {
                    !mention.is_regular && cycle.binary_search(&mention.target).is_ok()
                };
                if mentions[member as usize].iter().any(grows) {
                    let hint = "a recursive use must pass the parameters on as they are";
                    self.bad_recursion(first + member as usize, "is a nested datatype", hint);
                }
            }
        }
    }

    pub(crate) fn bad_recursion(&mut self, index: usize, problem: &str, hint: &str) {
        let TypeDecl { name, span, .. } = &self.module.types[index];
        self.error("infinite-type", *span, format!("The type `{name}` {problem}"), hint);
    }

    /// Returns whether `ty` has a variable.
    fn collect_mentions(
        &self,
        ty: &Type,
        is_guarded: bool,
        first: u32,
        found: &mut Vec<Mention>,
    ) -> bool {
        let mut visit =
            |ty: &Type, guards: bool| self.collect_mentions(ty, is_guarded || guards, first, found);
        let (parts, rest): (Vec<&Type>, Option<&Type>) = match ty {
            Type::Variable(_) => return true,
            Type::Infer => return false,
            Type::Declared(id, args) => {
                // As in `Result Tree Str`: the arguments of a closed union are in its payloads.
                let guards = matches!(self.type_decl(*id).body, Type::Union { rest: None, .. });
                let open: Vec<_> = args.iter().filter(|arg| visit(arg, guards)).collect();
                if id.module == self.module.id && id.index >= first {
                    let is_regular = open.iter().all(|arg| matches!(arg, Type::Variable(_)));
                    found.push(Mention { target: id.index - first, is_guarded, is_regular });
                }
                return !open.is_empty();
            }
            Type::Builtin(..) | Type::Defaulted(..) => (ty.parts(), None),
            Type::Function { params, result } => (params.iter().collect(), Some(result)),
            Type::Record { fields, rest } => {
                (fields.iter().map(|field| &field.ty).collect(), rest.as_deref())
            }
            Type::Tuple { elements, rest } => (elements.iter().collect(), rest.as_deref()),
            Type::Union { tags, rest } => {
                (tags.iter().flat_map(|(_, payloads)| payloads).collect(), rest.as_deref())
            }
        };
        let is_union = matches!(ty, Type::Union { .. });
        let open_parts = parts.into_iter().filter(|part| visit(part, is_union)).count();
        rest.is_some_and(|rest| visit(rest, false)) || open_parts > 0
    }
}
