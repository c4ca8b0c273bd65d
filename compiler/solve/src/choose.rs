//! Which definition implements a member at a type.

use rocsmith_faults::Fault;
use rocsmith_syntax::resolve_generated;
use rocsmith_syntax::resolved::{Builtin, GlobalId, TypeDeclId};

use crate::derive::{self, Layer};
use crate::implementations::{Derivable, as_member};
use crate::solver::Solver;
use crate::types::{Head, RowKind, Var};

impl Solver {
    /// `None` while the type, or the implementation's own, is not known well enough.
    pub(crate) fn choose_implementation(
        &mut self,
        member: GlobalId,
        able: Var,
    ) -> Option<GlobalId> {
        let chosen = match self.store[able].head {
            // A function that was used ahead of its inference is its own implementation.
            Head::Scope => Some(member),
            Head::Opaque(id) => self.choose_for_opaque(member, id),
            Head::Function => self.built_in(member, "function"),
            Head::Builtin(Builtin::Bool) => self.built_in(member, "bool"),
            Head::Builtin(Builtin::Str) => self.built_in(member, "str"),
            Head::Builtin(Builtin::List) => self.built_in(member, "list"),
            Head::Builtin(Builtin::Box) => self.built_in(member, "box"),
            Head::Builtin(Builtin::Num) => self.built_in(member, "num").or_else(|| {
                self.built_in(member, &self.store.number_type(able)?.name().to_lowercase())
            }),
            // A number's argument has no values.
            Head::Builtin(Builtin::Integer | Builtin::Fraction | Builtin::Width(_)) => {
                self.derive(member, Layer::Union(Vec::new()))
            }
            Head::Row(..) | Head::Closed(_) => self.derive(member, self.layer(able)?),
            _ => None,
        }?;
        self.scheme(self.binding(chosen)?.scheme?).generalized.then_some(chosen)
    }

    fn built_in(&self, member: GlobalId, ty: &str) -> Option<GlobalId> {
        let name = [&self.program.global(member).name, "_", ty].concat();
        self.library.built_in.get(&*name).copied()
    }

    fn choose_for_opaque(&mut self, member: GlobalId, id: TypeDeclId) -> Option<GlobalId> {
        let ability = as_member(&self.program, member)?.ability;
        let derivable = self.library.derivable(ability);
        if self.has(Fault::DeriveIgnoresCustom)
            && derivable == Some(Derivable::Eq)
            && !self.is_library(id.module)
        {
            return self.derive(member, Layer::Opaque(id, self.program.type_decl(id).name.clone()));
        }
        if let Some(custom) = self.custom(id, member) {
            return Some(custom.global);
        }
        let members = &self.program.ability(ability).members;
        if self.is_undecided(id) {
            None
        } else if members.iter().any(|&other| self.custom(id, other).is_some()) {
            self.built_in(member, "custom")
        } else if self.claim(id, ability).is_some_and(|claim| claim.derived) {
            self.derive(member, Layer::Opaque(id, self.program.type_decl(id).name.clone()))
        } else {
            self.built_in(member, "opaque")
        }
    }

    fn layer(&self, row: Var) -> Option<Layer> {
        if self.store.is_variable(self.store.row_end(row)) {
            return None;
        }
        let row = self.store.flatten(row)?;
        let entries = row.entries.into_iter();
        Some(match row.kind {
            RowKind::Union => {
                Layer::Union(entries.map(|(tag, payloads)| (tag, payloads.len())).collect())
            }
            RowKind::Tuple => Layer::Tuple(entries.map(|entry| entry.0).collect()),
            RowKind::Record => {
                let mut fields = Vec::new();
                for (label, parts) in entries {
                    match self.store.get(parts[0]).head {
                        Head::Required => fields.push(label),
                        Head::Absent => {}
                        _ => return None,
                    }
                }
                Layer::Record(fields)
            }
        })
    }

    /// One generalized implementation serves every type of a layer.
    fn derive(&mut self, member: GlobalId, layer: Layer) -> Option<GlobalId> {
        // The library leaves this to each program, whose modules must come next.
        self.program.entry_module()?;
        let key = (member, layer);
        if let Some(&known) = self.implementations.derived.get(&key) {
            return Some(known);
        }
        let name = &self.program.global(member).name;
        let text = derive::source(name, &key.1, self.options.faults)?;
        let target = if let Layer::Opaque(id, _) = key.1 { Some(id) } else { None };
        let module = match resolve_generated(&self.program, text, target) {
            Ok(module) => module,
            Err(errors) => {
                self.errors.extend(errors);
                return None;
            }
        };
        let global = GlobalId { module: module.id, index: 0 };
        self.implementations.derived.insert(key, global);
        self.infer_generated(module);
        Some(global)
    }
}
