//! How a lambda is shown in a set: its name, and the types of the values that it captures.

use rocsmith_syntax::resolved::{
    ExprKind, GlobalId, GlobalKind, ModuleId, NodeId, Origin, PatternKind, Statement,
};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::solver::Solver;
use crate::types::Var;
use crate::walk::{self, Tree};

#[derive(Clone, Default)]
pub(crate) struct Shown {
    pub(crate) name: String,
    pub(crate) captures: Vec<Var>,
}

/// Every lambda and bare tag of a module.
pub(crate) fn of_module(solver: &Solver, id: ModuleId) -> FxHashMap<NodeId, Shown> {
    let module = solver.program.module(id);
    let locals = &solver.tables[id.0 as usize].locals;
    let prefix = match module.origin {
        Origin::Library | Origin::Imported => format!("{}.", module.name),
        Origin::Entry | Origin::Generated => String::new(),
    };
    let mut shown = FxHashMap::default();
    for tree in walk::module(module) {
        let Tree::Expr(expr) = tree else { continue };
        let name = match &expr.kind {
            ExprKind::Lambda(lambda) => format!("{prefix}{}", lambda.name),
            ExprKind::Tag { name, args } if args.is_empty() => name.to_string(),
            _ => continue,
        };
        let (mut known, mut captures) = (FxHashSet::default(), Vec::new());
        for tree in walk::expr(expr) {
            match tree {
                Tree::Pattern(pattern) => {
                    if let PatternKind::Bind(local) | PatternKind::As(_, local) = pattern.kind {
                        known.insert(local);
                    }
                }
                Tree::Expr(expr) => match &expr.kind {
                    ExprKind::Block { statements, .. } => {
                        known.extend(statements.iter().filter_map(|it| match it {
                            Statement::Define(local, _) => Some(*local),
                            _ => None,
                        }))
                    }
                    ExprKind::Local(local) if known.insert(*local) => {
                        captures.extend(
                            locals[local.0 as usize]
                                .filter(|it| it.scheme.is_none())
                                .map(|it| it.ty),
                        );
                    }
                    _ => {}
                },
            }
        }
        shown.insert(expr.id, Shown { name, captures });
    }
    // Specializations by name share their member's name, so the note adds the type's.
    for (index, global) in (0..).zip(&module.globals) {
        if let GlobalKind::Definition { definition, implements } = &global.kind
            && implements.iter().any(|it| it.opaque.is_none())
            && let Some(opaque) = solver.opaque_of(GlobalId { module: id, index })
            && let Some(lambda) = shown.get_mut(&definition.body.id)
        {
            lambda.name = format!("{}#{}", solver.program.type_decl(opaque).name, global.name);
        }
    }
    shown
}
