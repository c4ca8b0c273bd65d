//! Prints the middle IR.

use std::fmt::{self, Display, Formatter};

use rocsmith_specialize::Listing;
use rocsmith_syntax::limits::with_stack;
use rustc_hash::FxHashSet;

use super::{Block, End, Function, JoinPoint, Op, Program, Statement, Var};
use crate::ir::FunctionId;
use crate::layout::{Class, LayoutId};

/// Deeper blocks are indented no further, so that the text stays linear in the program.
const MAX_INDENT: usize = 40;

impl Program {
    /// The functions that `shows` accepts, and the layouts that they use.
    pub(crate) fn print(&self, shows: impl Fn(&Function) -> bool) -> String {
        fmt::from_fn(|out| self.write(out, &shows)).to_string()
    }

    fn write(&self, out: &mut Formatter<'_>, shows: impl Fn(&Function) -> bool) -> fmt::Result {
        // Layouts go by name, since writing one out can take exponential room.
        let mut pending: Vec<LayoutId> = Vec::new();
        for (index, function) in self.functions.iter().enumerate().filter(|it| shows(it.1)) {
            let mut printer = Printer { program: self, function, out, mentioned: &mut pending };
            printer.function(FunctionId(index as u32))?;
        }
        let mut named = FxHashSet::default();
        while let Some(layout) = pending.pop() {
            if layout.class().is_none() && layout != LayoutId::UNIT && named.insert(layout) {
                pending.extend(self.layouts[layout].variants.iter().flatten().map(|it| it.layout));
            }
        }
        let mut named: Vec<_> = named.into_iter().collect();
        named.sort_by_key(|layout| layout.index());
        for id in named {
            let layout = &self.layouts[id];
            let variants = layout.variants.iter().map(|fields| {
                format!("({})", commas(fields.iter().map(|field| layout_name(field.layout))))
            });
            let tag = if layout.tag.is_some() { "tagged " } else { "" };
            writeln!(
                out,
                "{} = {tag}{}",
                layout_name(id),
                variants.collect::<Vec<_>>().join(" | ")
            )?;
        }
        Ok(())
    }
}

impl Function {
    pub(crate) fn is_in(&self, listing: Listing) -> bool {
        self.modules.iter().any(|&module| listing.shows(module))
    }

    pub(crate) fn show(&self, var: Var) -> String {
        let name = self.variables[var.index()].name.as_deref();
        format!("{}%{}", name.unwrap_or(""), var.0)
    }
}

fn commas(items: impl IntoIterator<Item = String>) -> String {
    items.into_iter().collect::<Vec<_>>().join(", ")
}

fn layout_name(layout: LayoutId) -> String {
    match layout.class() {
        Some(Class::Reference) => "ref".into(),
        Some(class) => format!("{class:?}").to_lowercase(),
        None if layout == LayoutId::UNIT => "()".into(),
        None => format!("L{}", layout.index()),
    }
}

struct Printer<'a, 'f> {
    program: &'a Program,
    function: &'a Function,
    out: &'a mut Formatter<'f>,
    mentioned: &'a mut Vec<LayoutId>,
}

impl Printer<'_, '_> {
    fn function(&mut self, id: FunctionId) -> fmt::Result {
        let function = self.function;
        let params = function.params.iter().zip(&function.borrows).map(|(&param, &borrows)| {
            let is_borrowed = borrows && function.variables[param.index()].counted;
            format!("{}{}", if is_borrowed { "borrowed " } else { "" }, self.binder(param))
        });
        let params = commas(params);
        self.mentioned.push(function.result);
        writeln!(self.out, "fn {}({params}) -> {}", self.callee(id), layout_name(function.result))?;
        self.block(&function.body, 1)?;
        writeln!(self.out)
    }

    fn callee(&self, id: FunctionId) -> String {
        format!("{}#{}", self.program.functions[id.index()].name, id.0)
    }

    fn binder(&mut self, var: Var) -> String {
        self.mentioned.push(self.function.layout(var));
        format!("{}: {}", self.function.show(var), layout_name(self.function.layout(var)))
    }

    fn vars(&self, vars: &[Var]) -> String {
        commas(vars.iter().map(|&var| self.function.show(var)))
    }

    fn line(&mut self, depth: usize, text: impl Display) -> fmt::Result {
        writeln!(self.out, "{:indent$}{text}", "", indent = 2 * depth.min(MAX_INDENT))
    }

    fn nested(&mut self, depth: usize, head: String, body: &Block) -> fmt::Result {
        self.line(depth, head)?;
        with_stack(|| self.block(body, depth + 1))
    }

    fn head(&mut self, target: &JoinPoint) -> String {
        format!("@{}({})", target.label.0, commas(target.params.iter().map(|&it| self.binder(it))))
    }

    fn block(&mut self, block: &Block, depth: usize) -> fmt::Result {
        block.statements.iter().try_for_each(|statement| self.statement(statement, depth))?;
        let operands = self.vars(block.end.operands());
        match &block.end {
            End::Return(_) => self.line(depth, format!("return {operands}")),
            End::Jump(label, _) => self.line(depth, format!("jump @{}({operands})", label.0)),
            End::Loop(target, _) => {
                let head = format!("loop {} from ({operands})", self.head(target));
                self.nested(depth, head, &target.body)
            }
            End::Crash(_) => self.line(depth, format!("crash {operands}")),
            End::Unreachable => self.line(depth, "unreachable"),
        }
    }

    fn statement(&mut self, statement: &Statement, depth: usize) -> fmt::Result {
        let function = self.function;
        match statement {
            Statement::Let(var, op, operands) => {
                let text = format!("{} = {}", self.binder(*var), self.operation(op, operands));
                self.line(depth, text)
            }
            Statement::If(condition, then) => {
                self.nested(depth, format!("if {}", function.show(*condition)), then)
            }
            Statement::Switch(on, cases) => cases.iter().try_for_each(|(key, case)| {
                self.nested(depth, format!("case {} is {key}", function.show(*on)), case)
            }),
            Statement::Join(target) => {
                let head = format!("join {}", self.head(target));
                self.nested(depth, head, &target.body)
            }
            Statement::Retain(var) => self.line(depth, format!("retain {}", function.show(*var))),
            Statement::Release(var) => self.line(depth, format!("release {}", function.show(*var))),
            Statement::Split { whole, fields } => self
                .line(depth, format!("split {} into {}", function.show(*whole), self.vars(fields))),
        }
    }

    fn operation(&self, op: &Op, operands: &[Var]) -> String {
        let signed = |text: String| {
            text.replace(" { signed: true }", "Signed").replace(" { signed: false }", "")
        };
        let name = match op {
            Op::Constant(bits) => return bits.to_string(),
            Op::Static { stride: 1, bytes } => return format!("\"{}\"", bytes.escape_ascii()),
            Op::Static { stride, bytes } => {
                return format!("table of {}", bytes.len() / *stride as usize);
            }
            Op::Code(id) => return format!("&{}", self.callee(*id)),
            Op::Unary(op) => signed(format!("{op:?}")),
            Op::Binary(op) => signed(format!("{op:?}")),
            Op::Make { variant } => format!("Make.{variant}"),
            Op::Field { variant, index } => format!("Field.{variant}.{index}"),
            Op::MakeCell { variant, .. } => format!("MakeCell.{variant}"),
            Op::CellField { index, .. } => format!("CellField.{index}"),
            Op::Swap { .. } => "Swap".into(),
            Op::Reserve { .. } => "Reserve".into(),
            Op::Log(kind) => format!("Log.{kind:?}"),
            Op::Call(id) => self.callee(*id),
            _ => format!("{op:?}"),
        };
        format!("{name}({})", self.vars(operands))
    }
}
