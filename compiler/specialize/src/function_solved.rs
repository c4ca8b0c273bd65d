//! The output of `function_solve`: the lifted program, with a function set in every function type.
//!
//! A procedure is generic in each set that its signature reaches. A caller may add members to one,
//! or make two the same. So two types of one structure are still two types here.

use rustc_hash::FxHashMap;

use crate::check;
use crate::lifted::{Expr, Op};
use crate::sharing::Sharing;
use crate::stage::{Action, SetView, Stage, stage_tools};
use crate::tree::{self, Member, Type, TypeId};

/// Sorted, with each procedure at most once. The lifted program's own types have none.
pub(crate) type Set = Option<Vec<Member>>;

#[derive(Clone, Debug)]
pub struct Program {
    /// Its types start with those of the lifted program. Of these, expressions have only the ones
    /// that hold no function.
    pub(crate) tree: tree::Program<Op, Set>,
    /// For each type, the lifted type that it adds sets to.
    pub(crate) bases: Vec<TypeId>,
    /// For each type, whether it is a variable: one that stands for its base with any sets at all.
    pub(crate) open: Vec<bool>,
    pub(crate) sharing: Sharing,
}

impl Program {
    /// Checks that the program is well typed, that its symbols are unique, and that each procedure
    /// is used only at instances of its signature.
    pub fn check(&self) -> Result<(), String> {
        check::procedures(self, 0)?;
        check::distinct_copies(self)
    }

    pub(crate) fn base(&self, ty: TypeId) -> TypeId {
        self.bases[ty.0 as usize]
    }

    pub(crate) fn members(&self, ty: TypeId) -> &[Member] {
        match self.tree.ty(ty) {
            Type::Function { set: Some(members), .. } => members,
            _ => &[],
        }
    }
}

impl Stage for Program {
    type Op = Op;
    type Set = Set;

    fn tree(&self) -> &tree::Program<Op, Set> {
        &self.tree
    }

    fn action(&self, op: &Op, _: &[Expr], _: TypeId) -> Option<Action> {
        Some(op.action())
    }

    fn view(set: &Set) -> SetView<'_> {
        set.as_deref().map_or(SetView::Unknown, SetView::Members)
    }

    /// Whether one substitution takes each declared type to the used one, and loses no member.
    fn admits(&self, declared: &[TypeId], used: &[TypeId]) -> bool {
        let mut image = FxHashMap::default();
        let mut pending: Vec<_> = declared.iter().copied().zip(used.iter().copied()).collect();
        while let Some((declared, used)) = pending.pop() {
            if self.base(declared) != self.base(used) {
                return false;
            }
            if !self.is_generic(declared) {
                continue;
            }
            match image.insert(declared, used) {
                Some(earlier) if earlier != used => return false,
                None if !self.is_open(declared) => {}
                _ => continue,
            }
            if self.is_open(used) {
                return false;
            }
            let children = |ty| self.tree.ty(ty).children();
            pending.extend(children(declared).into_iter().zip(children(used)));
            let present = self.members(used);
            for member in self.members(declared) {
                let Ok(at) = present.binary_search_by_key(&member.procedure, |it| it.procedure)
                else {
                    return false;
                };
                let captures = present[at].captures.iter().copied();
                pending.extend(member.captures.iter().copied().zip(captures));
            }
        }
        true
    }

    fn is_generic(&self, ty: TypeId) -> bool {
        self.base(ty) != ty
    }

    fn is_open(&self, ty: TypeId) -> bool {
        self.open[ty.0 as usize]
    }
}

stage_tools!(Program, |program| program);
