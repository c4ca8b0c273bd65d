//! Prints the closures of a first-order program as the data and the control that they are.
//!
//! A set is a union, and a call through it is a switch. An erased closure is a code pointer and a box.

use super::Printer;
use crate::stage::{SetView, Stage};
use crate::tree::{Expr, ExprKind, ProcedureId, Type, TypeId};

/// A switch is cut short after this many branches, so that the text stays linear in the program.
const MOST_BRANCHES: usize = 16;

impl<'a, S: Stage> Printer<'a, S> {
    fn tag(&self, id: ProcedureId) -> String {
        format!("Fn_{}", self.label(id))
    }

    fn set_of(&self, ty: TypeId) -> SetView<'a> {
        match self.tree.ty(ty) {
            Type::Function { set, .. } => S::view(set),
            _ => SetView::Unknown,
        }
    }

    pub(super) fn closure_type(&mut self, ty: TypeId, params: &[TypeId], result: TypeId) -> String {
        if let SetView::Erased = self.set_of(ty) {
            let (params, result) = (self.types(params), self.ty(result));
            return format!("{{ code : &(Box, {params} -> {result}), captures : Box }}");
        }
        let tags = self.members_in_order(self.set_of(ty)).into_iter();
        let tags = tags.map(|(id, captures)| self.applied(&self.tag(id), captures));
        format!("[{}]", tags.collect::<Vec<_>>().join(", "))
    }

    pub(super) fn closure_value(&mut self, id: ProcedureId, captures: &[Expr<S::Op>], ty: TypeId) {
        if let SetView::Erased = self.set_of(ty) {
            self.write(format!("{{ code: &{}, captures: Box", self.label(id)));
            return self.separated(["(", ", ", ") }"], captures, Self::operand);
        }
        self.write(self.tag(id));
        self.arguments(captures);
    }

    pub(super) fn closure_call_takes_lines(&self, closure: &Expr<S::Op>) -> bool {
        !matches!(self.set_of(closure.ty), SetView::Erased) || !is_atom(closure)
    }

    pub(super) fn closure_call(&mut self, closure: &Expr<S::Op>, args: &[Expr<S::Op>]) {
        let set = self.set_of(closure.ty);
        let name = self.name_once("closure", closure);
        if let SetView::Erased = set {
            self.write(format!("{name}.code({name}.captures, "));
            return self.separated(["", ", ", ")"], args, Self::operand);
        }
        let args: Vec<_> = args.iter().map(|arg| self.name_once("arg", arg)).collect();
        self.write(format!("when {name} is"));
        let members = self.members_in_order(set);
        for &(id, _) in members.iter().take(MOST_BRANCHES) {
            self.indented(|this| this.branch(id, &args.join(", ")));
        }
        if members.is_empty() {
            self.indented(|this| this.write("# no tags, so this never runs"));
        } else if members.len() > MOST_BRANCHES {
            let count = members.len();
            self.indented(|this| this.write(format!("# and so on, for all {count} tags")));
        }
    }

    /// `Fn_f(a) -> f{a}(args)`
    fn branch(&mut self, id: ProcedureId, args: &str) {
        let (tree, tag, label) = (self.tree, self.tag(id), self.label(id));
        // A program that fails its check may lack the procedure.
        let captures = tree.procedures.get(id.0 as usize).into_iter().flat_map(|it| &it.captures);
        let names = captures.map(|&it| self.variable_names.next(&tree.variable(it).name));
        let names = names.collect::<Vec<_>>().join(", ");
        if names.is_empty() {
            self.write(format!("{tag} -> {label}({args})"));
        } else {
            self.write(format!("{tag}({names}) -> {label}{{{names}}}({args})"));
        }
    }

    /// The text for each mention of an operand. Unless it is an atom, a line defines it first.
    fn name_once(&mut self, name: &'static str, operand: &Expr<S::Op>) -> String {
        if is_atom(operand) {
            let start = self.out.len();
            self.operand(operand);
            return self.out.split_off(start);
        }
        let name = self.variable_names.next(name);
        self.write(&name);
        self.define(operand);
        name
    }
}

fn is_atom<Op>(expr: &Expr<Op>) -> bool {
    match &expr.kind {
        ExprKind::Number(_) | ExprKind::Str(_) | ExprKind::Bool(_) | ExprKind::Variable(_) => true,
        ExprKind::Struct(fields) => fields.is_empty(),
        _ => false,
    }
}
