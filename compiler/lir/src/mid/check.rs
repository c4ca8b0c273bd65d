//! Checks scopes and layouts in the middle IR. It infers nothing.

use rocsmith_syntax::limits::with_stack;
use smallvec::{SmallVec, smallvec};

use super::{Block, End, Function, JoinPoint, Label, Op, Program, Statement, Var, View};
use crate::layout::{Field, LayoutId};

impl Program {
    pub(crate) fn check(&self) -> Result<(), String> {
        for function in &self.functions {
            let mut checker = Checker {
                program: self,
                function,
                states: vec![State::Undefined; function.variables.len()],
                in_scope: Vec::new(),
                targets: vec![None; function.label_count as usize],
            };
            let outcome =
                checker.define_all(&function.params).and_then(|()| checker.block(&function.body));
            outcome.map_err(|message| format!("{message} in `{}`", function.name))?;
        }
        Ok(())
    }
}

#[derive(Clone, Copy, PartialEq)]
enum State {
    Undefined,
    InScope,
    OutOfScope,
}

struct Checker<'a> {
    program: &'a Program,
    function: &'a Function,
    states: Vec<State>,
    in_scope: Vec<Var>,
    /// The parameters of each label that encloses the current block.
    targets: Vec<Option<&'a [Var]>>,
}

type Checked<T = ()> = Result<T, String>;
type LayoutIds = SmallVec<[LayoutId; 6]>;

impl<'a> Checker<'a> {
    fn define_all(&mut self, vars: &[Var]) -> Checked {
        for &var in vars {
            if std::mem::replace(&mut self.states[var.index()], State::InScope) != State::Undefined
            {
                return Err(format!("variable defined twice: `{}`", self.function.show(var)));
            }
            self.in_scope.push(var);
        }
        Ok(())
    }

    fn layout(&self, var: Var) -> Checked<LayoutId> {
        match self.states[var.index()] {
            State::InScope => Ok(self.function.layout(var)),
            _ => Err(format!("variable out of scope: `{}`", self.function.show(var))),
        }
    }

    fn expect(&self, vars: &[Var], layouts: impl IntoIterator<Item = LayoutId>) -> Checked {
        let mut layouts = layouts.into_iter();
        for &var in vars {
            if Some(self.layout(var)?) != layouts.next() {
                return Err(format!("operand of the wrong layout: `{}`", self.function.show(var)));
            }
        }
        layouts.next().map_or(Ok(()), |_| Err("too few operands".into()))
    }

    fn block(&mut self, block: &'a Block) -> Checked {
        self.scope(&[], block)
    }

    fn scope(&mut self, params: &[Var], block: &'a Block) -> Checked {
        let outer = self.in_scope.len();
        self.define_all(params)?;
        with_stack(|| {
            block.statements.iter().try_for_each(|statement| self.statement(statement))?;
            self.end(&block.end)
        })?;
        for var in self.in_scope.drain(outer..) {
            self.states[var.index()] = State::OutOfScope;
        }
        Ok(())
    }

    fn target(&mut self, target: &'a JoinPoint, visible: &[Var]) -> Checked {
        self.targets[target.label.index()] = Some(&target.params);
        self.scope(visible, &target.body)?;
        self.targets[target.label.index()] = None;
        Ok(())
    }

    fn jump(&self, label: Label, args: &[Var]) -> Checked {
        let params = self.targets[label.index()].ok_or("jump to a label that is not around it")?;
        self.expect(args, params.iter().map(|&param| self.function.layout(param)))
    }

    fn statement(&mut self, statement: &'a Statement) -> Checked {
        match statement {
            Statement::Let(var, op, operands) => {
                let view = op.view_kind().map(|kind| View { of: operands[0], kind });
                let result = self.function.layout(*var);
                if self.function.variables[var.index()].view != view
                    || self.operation(op, operands, result)?.is_some_and(|due| due != result)
                {
                    return Err(format!(
                        "result of the wrong layout: `{}`",
                        self.function.show(*var)
                    ));
                }
                self.define_all(&[*var])
            }
            Statement::If(condition, then) => {
                self.expect(&[*condition], [LayoutId::BOOL])?;
                self.block(then)
            }
            Statement::Switch(on, cases) => {
                let class = self.layout(*on)?.class().filter(|class| class.scalar().is_integer());
                class.ok_or("switch on what is not an integer")?;
                cases.iter().try_for_each(|case| self.block(&case.1))
            }
            Statement::Join(target) => {
                self.target(target, &[])?;
                self.define_all(&target.params)
            }
            Statement::Retain(var) | Statement::Release(var) => self.layout(*var).map(drop),
            Statement::Split { whole, fields } => {
                fields.iter().chain([whole]).try_for_each(|&var| self.layout(var).map(drop))
            }
        }
    }

    fn end(&mut self, end: &'a End) -> Checked {
        match end {
            End::Return(value) => self.expect(&[*value], [self.function.result]),
            End::Jump(label, args) => self.jump(*label, args),
            End::Loop(target, args) => {
                self.expect(args, target.params.iter().map(|&param| self.function.layout(param)))?;
                self.target(target, &target.params)
            }
            End::Crash(message) => self.expect(&[*message], [LayoutId::REFERENCE]),
            End::Unreachable => Ok(()),
        }
    }

    fn fields(&self, layout: LayoutId, variant: u32) -> Checked<&'a [Field]> {
        let fields = self.program.layouts[layout].variants.get(variant as usize);
        Ok(fields.ok_or("variant that the layout does not have")?)
    }

    fn field(&self, layout: LayoutId, variant: u32, index: u32) -> Checked<LayoutId> {
        let field = self.fields(layout, variant)?.get(index as usize);
        Ok(field.ok_or("field that the layout does not have")?.layout)
    }

    /// Checks the operands, and gives the layout of the result where they decide it. LIR's checker
    /// sees to arithmetic.
    fn operation(&self, op: &Op, operands: &[Var], result: LayoutId) -> Checked<Option<LayoutId>> {
        const REFERENCE: LayoutId = LayoutId::REFERENCE;
        const I64: LayoutId = LayoutId::I64;
        let actual: LayoutIds =
            operands.iter().map(|&var| self.layout(var)).collect::<Checked<_>>()?;
        // Stands for an operand that may have any layout.
        let any = |index: usize| actual.get(index).copied().unwrap_or(LayoutId::UNIT);
        let layouts_of = |fields: &[Field]| fields.iter().map(|field| field.layout).collect();
        let (params, result): (LayoutIds, _) = match *op {
            Op::Constant(_) => (smallvec![], result.class().is_none().then_some(I64)),
            Op::Static { .. } => (smallvec![], Some(REFERENCE)),
            Op::Code(_) => (smallvec![], Some(LayoutId::CODE)),
            Op::Unary(_) => (smallvec![any(0)], None),
            Op::Binary(_) => (smallvec![any(0), any(1)], None),
            Op::Make { variant } => (layouts_of(self.fields(result, variant)?), None),
            Op::Tag => {
                let tag = self.program.layouts[any(0)].tag.ok_or("tag of what has none")?;
                (smallvec![any(0)], Some(LayoutId::scalar(tag)))
            }
            Op::Field { variant, index } => {
                (smallvec![any(0)], Some(self.field(any(0), variant, index)?))
            }
            Op::MakeCell { contents, .. } => {
                (layouts_of(self.fields(contents, 0)?), Some(REFERENCE))
            }
            Op::CellTag => (smallvec![REFERENCE], None),
            Op::CellField { contents, index } => {
                (smallvec![REFERENCE], Some(self.field(contents, 0, index)?))
            }
            Op::MakeList => (smallvec![any(0); actual.len()], Some(REFERENCE)),
            Op::Length => (smallvec![REFERENCE], Some(I64)),
            Op::Element => (smallvec![REFERENCE, I64], None),
            Op::Set => (smallvec![REFERENCE, I64, any(2)], Some(REFERENCE)),
            Op::Swap { .. } | Op::Sublist => (smallvec![REFERENCE, I64, I64], Some(REFERENCE)),
            Op::Append => (smallvec![REFERENCE, any(1)], Some(REFERENCE)),
            Op::Concat => (smallvec![REFERENCE; 2], Some(REFERENCE)),
            Op::Reserve { .. } => (smallvec![REFERENCE, I64], Some(REFERENCE)),
            Op::StrEqual => (smallvec![REFERENCE; 2], Some(LayoutId::BOOL)),
            Op::Log(_) => (smallvec![REFERENCE], Some(LayoutId::UNIT)),
            Op::Call(id) => {
                let callee = &self.program.functions[id.index()];
                (callee.params.iter().map(|&it| callee.layout(it)).collect(), Some(callee.result))
            }
            Op::CallErased => (
                [LayoutId::CODE, REFERENCE].into_iter().chain((2..actual.len()).map(any)).collect(),
                None,
            ),
        };
        self.expect(operands, params)?;
        Ok(result)
    }
}

#[cfg(test)]
mod tests {
    use rocsmith_faults::Faults;

    use super::*;
    use crate::layout::Layouts;
    use crate::mid::Variable;

    /// Checks a function from the `I64` `%0` to an `I64`, in which `%1` is a Bool.
    fn check(statements: Vec<Statement>, end: End) -> Checked {
        let variable = |layout| Variable { name: None, layout, counted: false, view: None };
        let function = Function {
            modules: Default::default(),
            name: "f".into(),
            params: vec![Var(0)],
            borrows: vec![false],
            is_erased: false,
            result: LayoutId::I64,
            variables: vec![variable(LayoutId::I64), variable(LayoutId::BOOL)],
            label_count: 1,
            body: Block { statements, end },
        };
        let layouts = Layouts::new(Faults::default());
        Program { layouts, functions: vec![function], entries: Vec::new() }.check()
    }

    #[test]
    fn scopes_and_layouts_are_enforced() {
        let define = |var| vec![Statement::Let(Var(var), Op::Constant(1), smallvec![])];
        assert_eq!(check(define(1), End::Return(Var(0))), Ok(()));
        for (statements, end, complaint) in [
            (define(0), End::Return(Var(0)), "defined twice"),
            (Vec::new(), End::Return(Var(1)), "out of scope"),
            (define(1), End::Return(Var(1)), "layout"),
            (Vec::new(), End::Jump(Label(0), smallvec![]), "label"),
        ] {
            let message = check(statements, end).expect_err(complaint);
            assert!(message.contains(complaint), "{message}");
        }
    }
}
