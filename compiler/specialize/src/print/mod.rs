//! The printer of every IR.
//!
//! Nothing that is printed depends on an id: procedures, variables and types are numbered in the
//! order of their use. So equivalent programs print the same, and a diff shows only what differs.

mod closures;
mod expr;
mod listing;
mod types;

use rustc_hash::FxHashMap;

use crate::stage::{Action, Stage};
use crate::tree::{ExprKind, ProcedureId, Program, TypeId, VariableId};
use listing::Lines;
pub use listing::Listing;

/// Stands between the entry module's procedures and the others.
const OTHER_MODULES: &str = "# From other modules\n\n";

pub(crate) fn program<S: Stage>(stage: &S, listing: Option<Listing>) -> String {
    let mut printer = Printer { listing, ..Printer::new(stage) };
    let mut nested = vec![false; printer.order.len()];
    for procedure in &stage.tree().procedures {
        procedure.body.visit(&mut |expr| {
            if let ExprKind::Op(op, operands) = &expr.kind
                && let Some(Action::Lambda(id)) = stage.action(op, operands, expr.ty)
            {
                nested[id.0 as usize] = true;
            }
        });
    }
    let is_shown = |id| listing.is_none_or(|it| it.shows(stage.tree().procedure(id).source.module));
    let top_level = printer.order.iter().filter(|&&id| !nested[id.0 as usize] && is_shown(id));
    let (own, others): (Vec<_>, Vec<_>) = top_level.partition(|&&id| is_own(stage.tree(), id));
    printer.section(&own);
    if !others.is_empty() {
        printer.out.push_str(OTHER_MODULES);
        printer.section(&others);
    }
    printer.finish()
}

/// Prints some procedures, under the names that they have in the whole program.
pub(crate) fn procedures<S: Stage>(stage: &S, ids: &[ProcedureId]) -> String {
    let mut printer = Printer::new(stage);
    printer.section(ids);
    printer.finish()
}

/// A checker's message on one line, then the types that it is about and the procedure at fault.
pub(crate) fn complaint<S: Stage>(
    stage: &S,
    message: &str,
    types: &[TypeId],
    place: Option<ProcedureId>,
) -> String {
    // Two types that a checker tells apart may be stored alike.
    let mut printer = Printer { closures_are_data: false, ..Printer::new(stage) };
    printer.out = format!("{message}\n");
    for &ty in types {
        let ty = printer.ty(ty);
        printer.out += &format!("    {ty}\n");
    }
    printer.out.push('\n');
    printer.section(place.as_slice());
    printer.finish()
}

fn is_own<Op, Set>(tree: &Program<Op, Set>, id: ProcedureId) -> bool {
    let module = |id| tree.procedure(id).source.module;
    tree.entries.first().is_none_or(|entry| module(entry.1) == module(id))
}

/// Every procedure, as a search from the entries meets them. A local function counts as met where
/// it is mentioned, not where it is defined.
pub(crate) fn order_of_use<S: Stage>(stage: &S) -> Vec<ProcedureId> {
    let tree = stage.tree();
    let all = (0..tree.procedures.len() as u32).map(ProcedureId);
    let functions: FxHashMap<VariableId, ProcedureId> = all
        .clone()
        .flat_map(|id| stage.siblings(id).iter().find(|it| it.1 == id))
        .copied()
        .collect();
    let (mut order, mut met) = (Vec::new(), vec![false; tree.procedures.len()]);
    let mut meet = |id: ProcedureId, order: &mut Vec<ProcedureId>| {
        if !std::mem::replace(&mut met[id.0 as usize], true) {
            order.push(id);
        }
    };
    let mut next = 0;
    for root in tree.entries.iter().map(|entry| entry.1).chain(all) {
        meet(root, &mut order);
        while let Some(&id) = order.get(next) {
            next += 1;
            tree.procedure(id).body.visit(&mut |expr| {
                let used = match &expr.kind {
                    ExprKind::Variable(variable) => functions.get(variable).copied(),
                    ExprKind::Op(op, operands) => match stage.action(op, operands, expr.ty) {
                        Some(Action::Call(id) | Action::Pack(id)) => Some(id),
                        Some(Action::Lambda(id)) if stage.siblings(id).is_empty() => Some(id),
                        _ => None,
                    },
                    _ => None,
                };
                used.into_iter().for_each(|id| meet(id, &mut order));
            });
        }
    }
    order
}

/// Gives `name`, `name#2`, `name#3`, ... to things that share a name.
#[derive(Default)]
struct Names<'a>(FxHashMap<&'a str, u32>);

impl<'a> Names<'a> {
    fn next(&mut self, name: &'a str) -> String {
        let count = self.0.entry(name).and_modify(|count| *count += 1).or_insert(1);
        if *count == 1 { name.to_owned() } else { format!("{name}#{count}") }
    }
}

struct Printer<'a, S: Stage> {
    stage: &'a S,
    tree: &'a Program<S::Op, S::Set>,
    closures_are_data: bool,
    listing: Option<Listing<'a>>,
    lines: Lines,
    order: Vec<ProcedureId>,
    /// Each procedure's name, and its place in `order`.
    labels: FxHashMap<ProcedureId, (usize, String)>,
    /// Of the current top-level procedure.
    variables: FxHashMap<VariableId, String>,
    variable_names: Names<'a>,
    types: types::Table,
    indent: usize,
    out: String,
}

impl<'a, S: Stage> Printer<'a, S> {
    fn new(stage: &'a S) -> Self {
        let tree = stage.tree();
        let mut order = order_of_use(stage);
        order.sort_by_key(|&id| !is_own(tree, id));
        // A definition and the lambda that is its whole body go by one name.
        let (mut names, mut wrappers) = (Names::default(), Names::default());
        let label = |(rank, &id): (usize, &ProcedureId)| {
            let names = if stage.only_wraps_lambda(id) { &mut wrappers } else { &mut names };
            (id, (rank, names.next(&tree.procedure(id).name)))
        };
        Self {
            stage,
            tree,
            closures_are_data: S::CLOSURES_ARE_DATA,
            listing: None,
            lines: Lines::default(),
            labels: order.iter().enumerate().map(label).collect(),
            order,
            variables: FxHashMap::default(),
            variable_names: Names::default(),
            types: types::Table::default(),
            indent: 0,
            out: String::new(),
        }
    }

    fn label(&self, id: ProcedureId) -> String {
        self.labels.get(&id).map_or_else(|| "<absent>".into(), |label| label.1.clone())
    }

    /// Procedures, and then the named types that are new in them.
    fn section(&mut self, procedures: &[ProcedureId]) {
        for &id in procedures {
            self.variables.clear();
            self.variable_names = Names::default();
            self.procedure(id);
            self.out.push_str("\n\n");
        }
        self.define_types();
    }

    fn finish(mut self) -> String {
        self.out.truncate(self.out.trim_end().len());
        self.out + "\n"
    }
}
