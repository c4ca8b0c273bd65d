//! The `borrow` pass: finds the parameters that a function only reads.
//!
//! The idea is from Ullrich and de Moura, "Counting Immutable Beans". Every parameter starts out
//! borrowed. It becomes owned if it, or a field of it, is stored, updated, returned or passed on as
//! an owned parameter. To keep an element of a list is no reason to own the list.

use rocsmith_faults::{Fault, Faults};
use rustc_hash::FxHashMap;

use crate::ir::FunctionId;
use crate::mid::{End, Function, Op, Program, Statement, Var, View, ViewKind};

/// A function, and the index of one of its parameters.
type Param = (FunctionId, usize);

pub(crate) fn run(program: &mut Program, faults: Faults) {
    let mut owned: Vec<Param> = Vec::new();
    // For each parameter, those that are passed to it.
    let mut sources: FxHashMap<Param, Vec<Param>> = FxHashMap::default();
    for (index, function) in program.functions.iter_mut().enumerate() {
        let id = FunctionId(index as u32);
        if function.is_erased {
            owned.extend((1..function.params.len()).map(|index| (id, index)));
            continue;
        }
        function.borrows.fill(true);
        let counts_returns = !faults.has(Fault::BorrowReturned);
        for_each_use(function, |param, usage| match usage {
            Use::Returned if !counts_returns => {}
            Use::Returned | Use::Consumed => owned.push((id, param)),
            Use::Passed(to) => sources.entry(to).or_default().push((id, param)),
        });
    }
    while let Some(param @ (id, index)) = owned.pop() {
        program.functions[id.index()].borrows[index] = false;
        owned.extend(sources.remove(&param).unwrap_or_default());
    }
}

/// Checks what the pass promises: no borrowed parameter is given away.
pub(crate) fn check(program: &Program) -> Result<(), String> {
    for function in program.functions.iter().filter(|function| !function.is_erased) {
        let mut is_given_away = false;
        for_each_use(function, |param, usage| {
            is_given_away |= function.borrows[param]
                && match usage {
                    Use::Passed((id, index)) => !program.functions[id.index()].borrows[index],
                    Use::Returned | Use::Consumed => true,
                };
        });
        if is_given_away {
            return Err(format!("a borrowed parameter is given away in `{}`", function.name));
        }
    }
    Ok(())
}

enum Use {
    Returned,
    Consumed,
    Passed(Param),
}

/// Visits each use of a parameter, or of a field of one, that may need to own it.
fn for_each_use(function: &Function, mut visit: impl FnMut(usize, Use)) {
    if !function.params.iter().any(|param| function.variables[param.index()].counted) {
        return;
    }
    let mut param_of = vec![None; function.variables.len()];
    for (index, param) in function.params.iter().enumerate() {
        param_of[param.index()] = Some(index);
    }
    // A view comes after what it is a view of.
    for (index, variable) in function.variables.iter().enumerate() {
        if let Some(View { of, kind: ViewKind::Field { .. } | ViewKind::CellField }) = variable.view
        {
            param_of[index] = param_of[of.index()];
        }
    }
    let mut report = |var: Var, usage| match param_of[var.index()] {
        Some(param) if function.variables[var.index()].counted => visit(param, usage),
        _ => {}
    };
    for block in function.body.descendants() {
        for statement in &block.statements {
            let Statement::Let(_, op, operands) = statement else { continue };
            for (index, &operand) in operands.iter().enumerate() {
                match *op {
                    Op::Call(callee) => report(operand, Use::Passed((callee, index))),
                    _ if op.consumes(index, |_, _| false) => report(operand, Use::Consumed),
                    _ => {}
                }
            }
        }
        match &block.end {
            End::Return(value) => report(*value, Use::Returned),
            End::Crash(_) => {}
            end => end.operands().iter().for_each(|&operand| report(operand, Use::Consumed)),
        }
    }
}
