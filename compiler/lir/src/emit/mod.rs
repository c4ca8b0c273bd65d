//! From the middle IR to LIR: values become scalars and stack slots, and the heap gets its format.

mod control;
mod convention;
mod header;
mod helpers;
mod operation;
mod value;

use rustc_hash::FxHashMap;

use crate::Options;
use crate::ir::{self, DataId, FunctionBuilder, FunctionId, Operand, PointerWidth};
use crate::layout::{LayoutId, Layouts, Parts};
use crate::mid::{self, Op, Statement, Var};
use control::Destination;
use convention::Convention;
use helpers::{Helper, Writer};
use value::{Slots, Value};

pub(crate) fn emit(program: &mid::Program, options: Options) -> ir::Program {
    let mut module = Module {
        options,
        program: ir::Program::new(options.pointer_width),
        helpers: FxHashMap::default(),
        data: FxHashMap::default(),
        has_nested_references: program
            .functions
            .iter()
            .any(|it| lists_references(&program.layouts, it)),
    };
    program.functions.iter().for_each(|_| _ = module.program.declare());
    for (index, function) in program.functions.iter().enumerate() {
        let function = Emitter::function(&mut module, &program.layouts, function);
        module.program.define(FunctionId(index as u32), function);
    }
    module.program.entries.clone_from(&program.entries);
    module.program
}

/// Whether a function puts a value with references into a list.
fn lists_references(layouts: &Layouts, function: &mid::Function) -> bool {
    let mut statements = function.body.descendants().flat_map(|block| &block.statements);
    statements.any(|statement| match statement {
        Statement::Let(_, Op::MakeList | Op::Append | Op::Set, operands) => {
            operands.last().is_some_and(|&element| layouts.has_references(function.layout(element)))
        }
        _ => false,
    })
}

/// The program that is being written.
struct Module {
    options: Options,
    program: ir::Program,
    helpers: FxHashMap<Helper, FunctionId>,
    data: FxHashMap<Vec<u8>, DataId>,
    /// Whether any list can hold references. If none can, the helpers are shorter.
    has_nested_references: bool,
}

impl Module {
    fn width(&self) -> PointerWidth {
        self.options.pointer_width
    }

    fn data(&mut self, bytes: Vec<u8>) -> Operand {
        let entry = self.data.entry(bytes);
        Operand::Data(*entry.or_insert_with_key(|bytes| self.program.add_data(bytes.clone())))
    }
}

/// Translates one function.
struct Emitter<'a> {
    out: Writer<'a>,
    layouts: &'a Layouts,
    function: &'a mid::Function,
    values: Vec<Value>,
    destinations: Vec<Option<Destination>>,
    slots: Slots,
    /// Where a large result is to be stored.
    result_address: Option<Operand>,
}

impl<'a> Emitter<'a> {
    fn function(
        module: &'a mut Module,
        layouts: &'a Layouts,
        function: &'a mid::Function,
    ) -> ir::Function {
        let params = function.params.iter().map(|&param| layouts[function.layout(param)].parts);
        let convention = Convention::new(params.collect(), layouts[function.result].parts);
        let signature = convention.signature();
        let code = FunctionBuilder::new(&function.name, &signature.params, &signature.results);
        let mut emitter = Self {
            out: Writer { code, module },
            layouts,
            function,
            values: vec![Value::nothing(); function.variables.len()],
            destinations: (0..function.label_count).map(|_| None).collect(),
            slots: Slots::default(),
            result_address: None,
        };
        emitter.receive(&convention);
        emitter.block(&function.body, None);
        emitter.out.code.finish()
    }

    fn parts(&self, layout: LayoutId) -> Parts {
        self.layouts[layout].parts
    }

    fn parts_of(&self, var: Var) -> Parts {
        self.parts(self.function.layout(var))
    }
}
