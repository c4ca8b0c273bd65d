//! The `tail_calls` pass: a function that ends by calling itself becomes a loop.
//!
//! A parameter that every such call passes on as it is stays outside the loop, so it can still be
//! borrowed: `List.walk` counts neither its list nor its closure at each step.

use rocsmith_faults::{Fault, Faults};

use crate::ir::FunctionId;
use crate::mid::{Block, End, Function, JoinPoint, Label, Op, Program, Statement, Var, Vars};

pub(crate) fn run(program: &mut Program, faults: Faults) {
    for (index, function) in program.functions.iter_mut().enumerate() {
        make_loop(function, FunctionId(index as u32), faults);
    }
}

/// The arguments, if the block ends by returning what `callee` returns.
fn tail_call(block: &Block, callee: FunctionId) -> Option<&Vars> {
    match (block.statements.last()?, &block.end) {
        (Statement::Let(result, Op::Call(called), args), End::Return(returned)) => {
            (*called == callee && result == returned).then_some(args)
        }
        _ => None,
    }
}

fn make_loop(function: &mut Function, id: FunctionId, faults: Faults) {
    let calls: Vec<_> = function.body.descendants().filter_map(|it| tail_call(it, id)).collect();
    if calls.is_empty() {
        return;
    }
    let changes = |&index: &usize| calls.iter().any(|args| args[index] != function.params[index]);
    let mut changing: Vec<usize> = (0..function.params.len()).filter(changes).collect();
    changing.retain(|&index| index < 8 || !faults.has(Fault::NinthLoopArgument));

    let label = Label(function.label_count);
    function.label_count += 1;
    let mut pending = vec![&mut function.body];
    while let Some(block) = pending.pop() {
        if let Some(args) = tail_call(block, id) {
            block.end = End::Jump(label, changing.iter().map(|&index| args[index]).collect());
            block.statements.pop();
        }
        block.for_each_child_mut(|child| pending.push(child));
    }

    // The body keeps its variables, which now belong to the loop. The function gets new ones.
    let (mut params, mut first) = (Vars::new(), Vars::new());
    for index in changing {
        let fresh = Var(function.variables.len() as u32);
        let old = std::mem::replace(&mut function.params[index], fresh);
        function.variables.push(function.variables[old.index()].clone());
        params.push(old);
        first.push(fresh);
    }
    let body = std::mem::take(&mut function.body);
    function.body.end = End::Loop(Box::new(JoinPoint { label, params, body }), first);
}
