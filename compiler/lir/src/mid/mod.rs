//! The middle IR: whole values with layouts, compiled matches, and explicit reference counts.
//!
//! Each variable is defined once. Control is a tree: a block never falls off its end, and may jump
//! only to a label that encloses it.

mod check;
mod ownership;
mod print;

use std::sync::Arc;

use rocsmith_syntax::Name;
use rocsmith_syntax::resolved::ModuleId;
use smallvec::SmallVec;

use crate::ir::{BinaryOp, EntryKind, FunctionId, LogKind, UnaryOp};
use crate::layout::{LayoutId, Layouts};

/// An index into [`Function::variables`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Var(pub(crate) u32);

impl Var {
    pub(crate) fn index(self) -> usize {
        self.0 as usize
    }
}

/// Names a [`Statement::Join`] or an [`End::Loop`]. Labels count up from zero in each function.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Label(pub(crate) u32);

impl Label {
    pub(crate) fn index(self) -> usize {
        self.0 as usize
    }
}

pub(crate) type Vars = SmallVec<[Var; 4]>;
pub(crate) type Modules = SmallVec<[ModuleId; 4]>;

#[derive(Debug)]
pub(crate) struct Program {
    pub(crate) layouts: Layouts,
    /// A function keeps its id in LIR.
    pub(crate) functions: Vec<Function>,
    pub(crate) entries: Vec<(EntryKind, FunctionId)>,
}

#[derive(Debug)]
pub(crate) struct Function {
    pub(crate) name: String,
    /// The modules whose code it holds, inlined or not, or whose lambdas it exists to call.
    pub(crate) modules: Modules,
    pub(crate) params: Vec<Var>,
    /// For each parameter, whether the caller keeps the value alive and releases it.
    pub(crate) borrows: Vec<bool>,
    /// Whether it is the code of an erased closure. If so it borrows its first parameter, the
    /// cell of its captures, and owns the others.
    pub(crate) is_erased: bool,
    pub(crate) result: LayoutId,
    pub(crate) variables: Vec<Variable>,
    pub(crate) label_count: u32,
    pub(crate) body: Block,
}

impl Function {
    pub(crate) fn layout(&self, var: Var) -> LayoutId {
        self.variables[var.index()].layout
    }
}

impl Drop for Function {
    /// Takes the body apart without recursion: patterns can nest it very deeply.
    fn drop(&mut self) {
        let mut blocks = vec![std::mem::take(&mut self.body)];
        while let Some(mut block) = blocks.pop() {
            block.for_each_child_mut(|child| blocks.push(std::mem::take(child)));
        }
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Variable {
    /// The first name that the source gave to the value.
    pub(crate) name: Option<Name>,
    pub(crate) layout: LayoutId,
    /// Whether it may hold a reference to the heap. Numbers and static data do not.
    pub(crate) counted: bool,
    /// The value that this one was read out of.
    pub(crate) view: Option<View>,
}

/// A view needs no reference of its own for as long as the value around it is alive.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct View {
    pub(crate) of: Var,
    pub(crate) kind: ViewKind,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum ViewKind {
    Field { variant: u32, index: u32 },
    CellField,
    Element,
}

#[derive(Debug, Default)]
pub(crate) struct Block {
    pub(crate) statements: Vec<Statement>,
    pub(crate) end: End,
}

#[derive(Debug)]
pub(crate) enum Statement {
    Let(Var, Op, Vars),
    /// Leaves by way of the block if the condition holds.
    If(Var, Block),
    /// Leaves by way of the case for an integer, if it has one.
    Switch(Var, Vec<(u64, Block)>),
    /// Runs the body. A jump to the label defines the parameters, and goes on after this statement.
    Join(JoinPoint),
    /// Adds one to the count of each reference in the value.
    Retain(Var),
    /// Takes one from each, and frees what nothing refers to any more.
    Release(Var),
    /// Hands the references of an unboxed value over to views of its fields. It needs no code.
    Split {
        whole: Var,
        fields: Vars,
    },
}

/// A label with its parameters, and the block in which it is in scope.
#[derive(Debug)]
pub(crate) struct JoinPoint {
    pub(crate) label: Label,
    /// They own their values.
    pub(crate) params: Vars,
    pub(crate) body: Block,
}

#[derive(Debug, Default)]
pub(crate) enum End {
    Return(Var),
    Jump(Label, Vars),
    /// Runs the body with these first values. A jump to the label runs it again.
    Loop(Box<JoinPoint>, Vars),
    Crash(Var),
    #[default]
    Unreachable,
}

/// The comments show the operands. A string is a list of bytes.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Op {
    /// The bits of a scalar. The only constant reference is null.
    Constant(u64),
    /// A list of numbers of `stride` bytes each, in static data.
    Static {
        stride: u32,
        bytes: Arc<[u8]>,
    },
    Code(FunctionId),
    Unary(UnaryOp),
    Binary(BinaryOp),
    /// `(fields...)`: unboxed data.
    Make {
        variant: u32,
    },
    /// `(data)`
    Tag,
    /// `(data)`, which must be that variant.
    Field {
        variant: u32,
        index: u32,
    },
    /// `(fields...)`: data on the heap. `contents` is the struct of the fields.
    MakeCell {
        variant: u32,
        contents: LayoutId,
    },
    /// `(cell)`
    CellTag,
    /// `(cell)`
    CellField {
        contents: LayoutId,
        index: u32,
    },
    /// `(elements...)`
    MakeList,
    /// `(list)`
    Length,
    /// `(list, index)`
    Element,
    /// `(list, index, element)`
    Set,
    /// `(list, index, index)`
    Swap {
        element: LayoutId,
    },
    /// `(list, element)`
    Append,
    /// `(list, list)`
    Concat,
    /// `(list, start, length)`
    Sublist,
    /// `(list, extra)`
    Reserve {
        element: LayoutId,
    },
    /// `(string, string)`
    StrEqual,
    /// `(string)`
    Log(LogKind),
    /// `(arguments...)`
    Call(FunctionId),
    /// `(code, captures, arguments...)`
    CallErased,
}

impl Op {
    /// Whether the operation takes over its operand's references; if not, it only reads.
    /// `borrows` gives [`Function::borrows`] at a function and an index.
    pub(crate) fn consumes(
        &self,
        operand: usize,
        borrows: impl FnOnce(FunctionId, usize) -> bool,
    ) -> bool {
        match *self {
            Self::Make { .. } | Self::MakeCell { .. } | Self::MakeList => true,
            Self::Set | Self::Swap { .. } | Self::Append => true,
            Self::Concat | Self::Sublist | Self::Reserve { .. } => operand == 0,
            Self::Call(function) => !borrows(function, operand),
            Self::CallErased => operand >= 2,
            _ => false,
        }
    }

    /// Whether it has to run even if nothing uses its result.
    pub(crate) fn has_effect(&self) -> bool {
        matches!(self, Self::Log(_) | Self::Call(_) | Self::CallErased)
    }

    /// What kind of view of the first operand the result is, if it is one.
    pub(crate) fn view_kind(&self) -> Option<ViewKind> {
        match *self {
            Self::Field { variant, index } => Some(ViewKind::Field { variant, index }),
            Self::CellField { .. } => Some(ViewKind::CellField),
            Self::Element => Some(ViewKind::Element),
            _ => None,
        }
    }
}

impl Block {
    pub(crate) fn for_each_child_mut<'a>(&'a mut self, mut visit: impl FnMut(&'a mut Self)) {
        for statement in &mut self.statements {
            match statement {
                Statement::If(_, body) | Statement::Join(JoinPoint { body, .. }) => visit(body),
                Statement::Switch(_, cases) => cases.iter_mut().for_each(|case| visit(&mut case.1)),
                _ => {}
            }
        }
        if let End::Loop(target, _) = &mut self.end {
            visit(&mut target.body);
        }
    }

    /// This block and all those inside it, outer ones first.
    pub(crate) fn descendants(&self) -> impl Iterator<Item = &Self> {
        let mut pending = vec![self];
        std::iter::from_fn(move || {
            let block = pending.pop()?;
            for statement in &block.statements {
                match statement {
                    Statement::If(_, body) | Statement::Join(JoinPoint { body, .. }) => {
                        pending.push(body);
                    }
                    Statement::Switch(_, cases) => pending.extend(cases.iter().map(|case| &case.1)),
                    _ => {}
                }
            }
            if let End::Loop(target, _) = &block.end {
                pending.push(&target.body);
            }
            Some(block)
        })
    }
}

impl End {
    pub(crate) fn operands(&self) -> &[Var] {
        match self {
            Self::Return(var) | Self::Crash(var) => std::slice::from_ref(var),
            Self::Jump(_, args) | Self::Loop(_, args) => args,
            Self::Unreachable => &[],
        }
    }
}
