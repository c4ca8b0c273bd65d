//! From the first-order program to the middle IR, one function at a time and only on demand.
//!
//! This file has the machinery: blocks, joins and variables. Its neighbours translate.

mod call;
mod data;
mod expr;
mod inline;
mod matching;
mod primitive;

use rocsmith_specialize::first_order::{self, TypeId, VariableId};
use rocsmith_syntax::limits::with_stack;
use rustc_hash::FxHashMap;
use smallvec::smallvec;

use crate::Options;
use crate::ir::FunctionId;
use crate::layout::{LayoutId, Representations};
use crate::mid::{
    Block, End, Function, JoinPoint, Label, Modules, Op, Program, Statement, Var, Variable, Vars,
    View,
};
use call::Callee;
use inline::Inlining;

pub(crate) fn build(program: &first_order::Program, options: Options) -> Program {
    let mut builder = Builder {
        program,
        options,
        types: Representations::new(program, options),
        inlining: Inlining::new(program, options),
        requested: Vec::new(),
        ids: FxHashMap::default(),
        bound: vec![Var(0); program.variables.len()],
        frame: Frame::default(),
    };
    let entries = program.entries.iter();
    let entries =
        entries.map(|&(kind, id)| (kind, builder.request(Callee::Procedure(id)))).collect();
    let mut functions = Vec::new();
    while let Some(&callee) = builder.requested.get(functions.len()) {
        functions.push(builder.function(callee));
    }
    Program { layouts: builder.types.layouts, functions, entries }
}

/// Either control goes on, with a result, or the current block is over and this is its end.
type Flow<T> = Result<T, End>;

/// Where the value of an expression goes.
#[derive(Clone, Copy, Debug, Default)]
enum Exit {
    #[default]
    Return,
    Jump(Label),
}

struct Builder<'a> {
    program: &'a first_order::Program,
    options: Options,
    types: Representations<'a>,
    inlining: Inlining,
    /// What each function id stands for. Those at the end have yet to be built.
    requested: Vec<Callee>,
    ids: FxHashMap<Callee, FunctionId>,
    /// The value of each source variable that is in scope.
    bound: Vec<Var>,
    frame: Frame,
}

/// The function that is being built.
#[derive(Default)]
struct Frame {
    modules: Modules,
    variables: Vec<Variable>,
    known: Vec<Known>,
    /// The innermost open block.
    statements: Vec<Statement>,
    /// For each label, how many jumps name it.
    jumps: Vec<u32>,
    /// The fields that are read out of each struct. Their statements go right after its definition.
    hoisted: FxHashMap<Var, Vec<(u32, Var, Op)>>,
    /// Where `return` goes, and what it takes. It is a label inside an inlined procedure.
    returns_to: (Exit, Option<LayoutId>),
    inline_depth: u32,
}

/// What a variable's definition shows of its value.
#[derive(Clone, Debug)]
enum Known {
    Nothing,
    Constant(u64),
    Data { variant: u32, fields: Vars },
}

impl Builder<'_> {
    fn request(&mut self, callee: Callee) -> FunctionId {
        *self.ids.entry(callee).or_insert_with(|| {
            self.requested.push(callee);
            FunctionId(self.requested.len() as u32 - 1)
        })
    }

    fn function(&mut self, callee: Callee) -> Function {
        let (layouts, result) = self.signature(callee);
        let params: Vec<Var> = layouts.into_iter().map(|layout| self.variable(layout)).collect();
        self.note_modules(callee);
        let end = self.callee_body(callee, &params, Exit::Return).unwrap_or_else(|end| end);
        let statements = std::mem::take(&mut self.frame.statements);
        let body = self.close(&params, statements, end);
        let frame = std::mem::take(&mut self.frame);
        let is_erased = matches!(callee, Callee::Erased(_));
        Function {
            name: callee.name(self.program),
            modules: frame.modules,
            borrows: (0..params.len()).map(|index| is_erased && index == 0).collect(),
            params,
            is_erased,
            result,
            variables: frame.variables,
            label_count: frame.jumps.len() as u32,
            body,
        }
    }

    fn variable(&mut self, layout: LayoutId) -> Var {
        let counted = self.types.layouts.has_references(layout);
        self.frame.variables.push(Variable { name: None, layout, counted, view: None });
        self.frame.known.push(Known::Nothing);
        Var(self.frame.variables.len() as u32 - 1)
    }

    fn layout_of(&self, var: Var) -> LayoutId {
        self.frame.variables[var.index()].layout
    }

    fn bind(&mut self, variable: VariableId, value: Var) {
        self.bound[variable.0 as usize] = value;
        let name = &mut self.frame.variables[value.index()].name;
        name.get_or_insert_with(|| self.program.variable(variable).name.clone());
    }

    fn layout_of_variable(&mut self, variable: VariableId) -> LayoutId {
        self.types.layout(self.program.variable(variable).ty)
    }

    /// A variable for the result of an operation, with no statement yet.
    fn declare(&mut self, layout: LayoutId, op: &Op, operands: &[Var]) -> Var {
        let var = self.variable(layout);
        let variables = &mut self.frame.variables;
        let counted = |operand: &Var| variables[operand.index()].counted;
        let may_count = match op {
            Op::Constant(_) | Op::Static { .. } => false,
            Op::MakeCell { .. } | Op::MakeList => !operands.is_empty(),
            Op::Make { .. } | Op::Field { .. } | Op::CellField { .. } | Op::Element => {
                operands.iter().any(counted)
            }
            _ => true,
        };
        variables[var.index()].counted &= may_count;
        variables[var.index()].view = op.view_kind().map(|kind| View { of: operands[0], kind });
        self.frame.known[var.index()] = match *op {
            Op::Constant(bits) => Known::Constant(bits),
            Op::Make { variant } | Op::MakeCell { variant, .. } => {
                Known::Data { variant, fields: operands.into() }
            }
            _ => Known::Nothing,
        };
        var
    }

    fn compute(&mut self, layout: LayoutId, op: Op, operands: &[Var]) -> Var {
        let var = self.declare(layout, &op, operands);
        self.frame.statements.push(Statement::Let(var, op, operands.into()));
        var
    }

    fn compute_as(&mut self, ty: TypeId, op: Op, operands: &[Var]) -> Var {
        let layout = self.types.layout(ty);
        self.compute(layout, op, operands)
    }

    fn constant(&mut self, layout: LayoutId, bits: u64) -> Var {
        self.compute(layout, Op::Constant(bits), &[])
    }

    fn constant_of(&self, var: Var) -> Option<u64> {
        match self.frame.known[var.index()] {
            Known::Constant(bits) => Some(bits),
            _ => None,
        }
    }

    fn label(&mut self) -> Label {
        self.frame.jumps.push(0);
        Label(self.frame.jumps.len() as u32 - 1)
    }

    fn jump(&mut self, label: Label, args: Vars) -> End {
        self.frame.jumps[label.index()] += 1;
        End::Jump(label, args)
    }

    fn leave(&mut self, exit: Exit, value: Var) -> End {
        match exit {
            Exit::Return => End::Return(value),
            Exit::Jump(label) => self.jump(label, smallvec![value]),
        }
    }

    /// Collects what `build` adds, apart from the current block.
    fn nested(&mut self, build: impl FnOnce(&mut Self) -> Flow<End>) -> (Vec<Statement>, End) {
        let outer = std::mem::take(&mut self.frame.statements);
        let end = with_stack(|| build(self)).unwrap_or_else(|end| end);
        (std::mem::replace(&mut self.frame.statements, outer), end)
    }

    fn block(&mut self, build: impl FnOnce(&mut Self) -> Flow<End>) -> Block {
        let (statements, end) = self.nested(build);
        self.close(&[], statements, end)
    }

    /// Leaves by way of `then` if the condition holds.
    fn leave_if(&mut self, condition: Var, then: impl FnOnce(&mut Self) -> Flow<End>) -> Flow<()> {
        match self.constant_of(condition) {
            Some(0) => {}
            Some(_) => return Err(then(self)?),
            None => {
                let block = self.block(then);
                self.frame.statements.push(Statement::If(condition, block));
            }
        }
        Ok(())
    }

    /// Gives `build` a label to jump to, and goes on with the arguments of the jump. No join is
    /// needed if the only jump comes last.
    fn join(
        &mut self,
        layouts: &[LayoutId],
        build: impl FnOnce(&mut Self, Label) -> Flow<End>,
    ) -> Flow<Vars> {
        let label = self.label();
        let (statements, end) = self.nested(|this| build(this, label));
        match (self.frame.jumps[label.index()], end) {
            (0, end) => {
                self.frame.statements.extend(statements);
                Err(end)
            }
            (1, End::Jump(target, args)) if target == label => {
                self.frame.statements.extend(statements);
                Ok(args)
            }
            (_, end) => {
                let params: Vars = layouts.iter().map(|&layout| self.variable(layout)).collect();
                let body = self.close(&[], statements, end);
                let target = JoinPoint { label, params: params.clone(), body };
                self.frame.statements.push(Statement::Join(target));
                Ok(params)
            }
        }
    }

    /// Finishes a block. All uses of its variables are known now, so hoisted fields find their place.
    fn close(&mut self, params: &[Var], statements: Vec<Statement>, end: End) -> Block {
        if self.frame.hoisted.is_empty() {
            return Block { statements, end };
        }
        let mut closed = Vec::with_capacity(statements.len());
        let mut defined: Vars = params.into();
        self.place_hoisted(&mut defined, &mut closed);
        for statement in statements {
            match &statement {
                Statement::Let(var, ..) => defined.push(*var),
                Statement::Join(target) => defined.extend_from_slice(&target.params),
                _ => {}
            }
            closed.push(statement);
            self.place_hoisted(&mut defined, &mut closed);
        }
        Block { statements: closed, end }
    }

    fn place_hoisted(&mut self, defined: &mut Vars, statements: &mut Vec<Statement>) {
        while let Some(whole) = defined.pop() {
            for (_, field, op) in self.frame.hoisted.remove(&whole).unwrap_or_default() {
                statements.push(Statement::Let(field, op, smallvec![whole]));
                defined.push(field);
            }
        }
    }
}
