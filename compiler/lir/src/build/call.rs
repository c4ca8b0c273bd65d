//! Calls: of a known procedure, through a lambda set, and through an erased closure.

use rocsmith_faults::Fault;
use rocsmith_specialize::first_order::{self, Closure, Expr, Member, ProcedureId, Type, TypeId};

use super::{Builder, Exit, Flow};
use crate::Pass;
use crate::layout::LayoutId;
use crate::mid::{End, Op, Var, Vars};

/// Inlining stops at this depth, and in a function that has this many variables: the code
/// generators take more than linear time on a very large function.
const MAX_INLINE_DEPTH: u32 = 24;
const MAX_INLINE_VARIABLES: usize = 1500;

/// Something that is either compiled in place or becomes a function.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Callee {
    /// Takes the captures and then the arguments.
    Procedure(ProcedureId),
    /// Takes a closure of this function type and then the arguments, and switches on its tag.
    Set(TypeId),
    /// Takes a cell of the captures and then the arguments.
    Erased(ProcedureId),
}

impl Callee {
    /// What an operation calls, if that is known.
    pub(super) fn of(op: first_order::Op, operands: &[Expr]) -> Option<Self> {
        match op {
            first_order::Op::Call { procedure, .. } => Some(Self::Procedure(procedure)),
            first_order::Op::CallSet { .. } => Some(Self::Set(operands[0].ty)),
            _ => None,
        }
    }

    pub(super) fn name(self, program: &first_order::Program) -> String {
        match self {
            Self::Procedure(id) => program.procedure(id).name.to_string(),
            Self::Set(_) => "dispatch".into(),
            Self::Erased(id) => format!("{}.erased", program.procedure(id).name),
        }
    }
}

pub(super) fn members(program: &first_order::Program, ty: TypeId) -> &[Member] {
    match program.ty(ty) {
        Type::Function { set: Closure::Set(members), .. } => members,
        _ => &[],
    }
}

impl Builder<'_> {
    /// The layouts of the parameters and of the result.
    pub(super) fn signature(&mut self, callee: Callee) -> (Vec<LayoutId>, LayoutId) {
        let program = self.program;
        let params = match callee {
            Callee::Procedure(id) => {
                let procedure = program.procedure(id);
                let params = procedure.captures.iter().chain(&procedure.params);
                params.map(|&param| self.layout_of_variable(param)).collect()
            }
            Callee::Erased(id) => {
                let params = program.procedure(id).params.iter();
                let params = params.map(|&param| self.layout_of_variable(param));
                std::iter::once(LayoutId::REFERENCE).chain(params).collect()
            }
            Callee::Set(ty) => {
                let Type::Function { params, .. } = program.ty(ty) else { unreachable!("a set") };
                [ty].iter().chain(params).map(|&param| self.types.layout(param)).collect()
            }
        };
        (params, self.result_layout(callee))
    }

    fn result_layout(&mut self, callee: Callee) -> LayoutId {
        self.types.layout(match callee {
            Callee::Procedure(id) | Callee::Erased(id) => self.program.procedure(id).body.ty,
            Callee::Set(ty) => match *self.program.ty(ty) {
                Type::Function { result, .. } => result,
                _ => unreachable!("only a function type has a set"),
            },
        })
    }

    pub(super) fn call(&mut self, callee: Callee, args: &[Var], exit: Exit) -> Flow<End> {
        let has_room = self.frame.inline_depth < MAX_INLINE_DEPTH
            && self.frame.variables.len() < MAX_INLINE_VARIABLES;
        let is_direct = matches!(callee, Callee::Set(ty) if members(self.program, ty).len() <= 1)
            && self.options.passes.has(Pass::Singletons);
        if is_direct
            || self.inlining.is_tiny(callee)
            || has_room && self.inlining.is_called_once(callee)
        {
            self.frame.inline_depth += 1;
            let end = self.callee_body(callee, args, exit);
            self.frame.inline_depth -= 1;
            return end;
        }
        let (function, result) = (self.request(callee), self.result_layout(callee));
        let value = self.compute(result, Op::Call(function), args);
        Ok(self.leave(exit, value))
    }

    pub(super) fn callee_body(&mut self, callee: Callee, args: &[Var], exit: Exit) -> Flow<End> {
        match callee {
            Callee::Procedure(id) => self.procedure_body(id, args, exit),
            Callee::Set(ty) => self.dispatch(ty, args[0], &args[1..], exit),
            Callee::Erased(id) => {
                let captures = &self.program.procedure(id).captures;
                let layouts = captures.iter().map(|&it| self.layout_of_variable(it)).collect();
                let contents = self.types.layouts.structure(layouts);
                let captures =
                    (0..captures.len() as u32).map(|i| self.cell_field(args[0], contents, i));
                let args: Vars = captures.chain(args[1..].iter().copied()).collect();
                self.call(Callee::Procedure(id), &args, exit)
            }
        }
    }

    /// A switch or an erased closure's code belongs with the procedures that it calls.
    pub(super) fn note_modules(&mut self, callee: Callee) {
        match callee {
            Callee::Procedure(id) | Callee::Erased(id) => self.note_module(id),
            Callee::Set(ty) => {
                members(self.program, ty).iter().for_each(|it| self.note_module(it.procedure));
            }
        }
    }

    fn note_module(&mut self, id: ProcedureId) {
        let module = self.program.procedure(id).source.module;
        if !self.frame.modules.contains(&module) {
            self.frame.modules.push(module);
        }
    }

    fn procedure_body(&mut self, id: ProcedureId, args: &[Var], exit: Exit) -> Flow<End> {
        self.note_module(id);
        let procedure = self.program.procedure(id);
        for (&param, &arg) in procedure.captures.iter().chain(&procedure.params).zip(args) {
            self.bind(param, arg);
        }
        let outer = self.frame.returns_to;
        let result = Some(self.types.layout(procedure.body.ty));
        if !(self.options.faults.has(Fault::InlinedReturn) && outer.1 == result) {
            self.frame.returns_to = (exit, result);
        }
        let end = self.tail(&procedure.body, exit);
        self.frame.returns_to = outer;
        end
    }

    fn dispatch(&mut self, ty: TypeId, closure: Var, args: &[Var], exit: Exit) -> Flow<End> {
        let members = members(self.program, ty);
        let call_member = |this: &mut Self, variant: u64, ()| {
            let mut operands = this.fields(closure, ty, variant as u32)?;
            operands.extend_from_slice(args);
            this.call(Callee::Procedure(members[variant as usize].procedure), &operands, exit)
        };
        let singletons = self.options.passes.has(Pass::Singletons);
        if singletons {
            let is_bare_pair =
                members.len() == 2 && members.iter().all(|it| it.captures.is_empty());
            if is_bare_pair && self.options.faults.has(Fault::PairAsSingleton) {
                return call_member(self, 0, ());
            }
            if let Some(variant) = self.sure_variant(closure, ty) {
                return call_member(self, variant.into(), ());
            }
        }
        let cases: Vec<_> = self.types.of(ty).inhabited.iter().map(|&it| (it.into(), ())).collect();
        if !cases.is_empty() {
            let tag = self.tag(closure, ty);
            self.switch(tag, cases, singletons, call_member)?;
        }
        Ok(End::Unreachable)
    }

    pub(super) fn pack_erased(&mut self, procedure: ProcedureId, captures: &[Var]) -> Var {
        let function = self.request(Callee::Erased(procedure));
        let code = self.compute(LayoutId::CODE, Op::Code(function), &[]);
        let cell = match captures {
            [] => self.constant(LayoutId::REFERENCE, 0),
            _ => self.make_cell(0, captures),
        };
        self.compute(LayoutId::ERASED, Op::Make { variant: 0 }, &[code, cell])
    }

    /// `operands` are the closure and then the arguments.
    pub(super) fn call_erased(&mut self, operands: &[Var], result: LayoutId) -> Var {
        let mut args: Vars = (0..2).map(|index| self.struct_field(operands[0], index)).collect();
        args.extend_from_slice(&operands[1..]);
        self.compute(result, Op::CallErased, &args)
    }
}
