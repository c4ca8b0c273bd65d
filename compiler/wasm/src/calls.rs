//! How functions pass values, and the tables that calls refer to.
//!
//! wasmtime has Cranelift compile a trampoline for every function type in a module, and that takes
//! several times as long as Winch takes for all the code. So in a module for Winch each function
//! takes and returns nothing, and values travel in globals.

use rocsmith_lir::ir::{Scalar, Signature};
use rustc_hash::FxHashMap;
use wasm_encoder::{TypeSection, ValType};

use crate::module::{FUEL, value_type};

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Convention {
    /// Wasm's own parameters and results.
    Stack,
    Globals,
}

/// What the functions of one module have needed so far.
#[derive(Default)]
pub(crate) struct Calls {
    pub(crate) types: TypeSection,
    type_indices: FxHashMap<(Vec<ValType>, Vec<ValType>), u32>,
    /// The functions whose addresses are taken, in the order of the table.
    pub(crate) pointees: Vec<u32>,
    pointers: FxHashMap<u32, i32>,
    /// The types of the globals that carry values. They follow the fuel.
    pub(crate) value_globals: Vec<ValType>,
    value_global_indices: FxHashMap<(ValType, usize), u32>,
}

impl Calls {
    pub(crate) fn type_index(&mut self, signature: &Signature, convention: Convention) -> u32 {
        let types = |scalars: &[Scalar]| match convention {
            Convention::Stack => scalars.iter().copied().map(value_type).collect(),
            Convention::Globals => Vec::new(),
        };
        let key = (types(&signature.params), types(&signature.results));
        *self.type_indices.entry(key).or_insert_with_key(|(params, results)| {
            self.types.ty().function(params.iter().copied(), results.iter().copied());
            self.types.len() - 1
        })
    }

    /// An index into the one table, whose first element is left empty.
    pub(crate) fn pointer(&mut self, function_index: u32) -> i32 {
        *self.pointers.entry(function_index).or_insert_with(|| {
            self.pointees.push(function_index);
            self.pointees.len() as i32
        })
    }

    /// The global for an argument or a result at this position.
    pub(crate) fn value_global(&mut self, scalar: Scalar, position: usize) -> u32 {
        *self.value_global_indices.entry((value_type(scalar), position)).or_insert_with(|| {
            self.value_globals.push(value_type(scalar));
            FUEL + self.value_globals.len() as u32
        })
    }
}
