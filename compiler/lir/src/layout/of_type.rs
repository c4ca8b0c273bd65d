//! Chooses a layout for each type.
//!
//! Records, unions and lambda sets are all *data*: variants that have fields. Data is unboxed,
//! unless it is a union or a set that can contain itself, or is enormous. Then it lives in a cell
//! on the heap.

use std::rc::Rc;

use petgraph::graph::{DiGraph, NodeIndex};
use rocsmith_faults::Fault;
use rocsmith_specialize::first_order::{Closure, Program, Type, TypeId};
use rocsmith_syntax::limits::with_stack;
use rocsmith_syntax::resolved::NumberType;
use rustc_hash::FxHashMap;

use super::{Class, LayoutId, Layouts};
use crate::{Options, Pass};

/// Data of more parts than this is boxed. Pairing a value with itself doubles its size, so with no
/// bound thirty lines of source could ask for gigabytes of stack.
const MAX_UNBOXED_PARTS: u32 = 256;

/// The variants of a type, as the types of their fields. A type that is not data has none.
fn variants_of(program: &Program, ty: TypeId) -> Vec<Vec<TypeId>> {
    match program.ty(ty) {
        Type::Struct(fields) => vec![fields.iter().map(|field| field.1).collect()],
        Type::Union(tags) => tags.iter().map(|tag| tag.1.clone()).collect(),
        Type::Function { set: Closure::Set(members), .. } => {
            members.iter().map(|member| member.captures.clone()).collect()
        }
        _ => Vec::new(),
    }
}

#[derive(Debug)]
pub(crate) struct Representation {
    pub(crate) layout: LayoutId,
    /// Whether it is data in a cell.
    pub(crate) boxed: bool,
    /// The variants that have values, in order: those with no field of an empty type.
    pub(crate) inhabited: Vec<u32>,
    is_empty: bool,
}

impl Representation {
    fn plain(layout: LayoutId) -> Self {
        Self { layout, boxed: false, inhabited: Vec::new(), is_empty: false }
    }

    pub(crate) fn is_inhabited(&self, variant: u32) -> bool {
        self.inhabited.binary_search(&variant).is_ok()
    }
}

pub(crate) struct Representations<'a> {
    program: &'a Program,
    singletons: bool,
    variants: Vec<Vec<Vec<TypeId>>>,
    recursive: Vec<bool>,
    known: Vec<Option<Rc<Representation>>>,
    /// Asked for at each read of a field, and as long as the variant.
    contents: FxHashMap<(TypeId, u32), LayoutId>,
    pub(crate) layouts: Layouts,
}

impl<'a> Representations<'a> {
    pub(crate) fn new(program: &'a Program, options: Options) -> Self {
        let count = program.types.len();
        let variants: Vec<_> = (0..count).map(|i| variants_of(program, TypeId(i as u32))).collect();
        Self {
            program,
            singletons: options.passes.has(Pass::Singletons),
            recursive: on_a_cycle(&variants),
            variants,
            known: vec![None; count],
            contents: FxHashMap::default(),
            layouts: Layouts::new(options.faults),
        }
    }

    pub(crate) fn layout(&mut self, ty: TypeId) -> LayoutId {
        match &self.known[ty.0 as usize] {
            Some(known) => known.layout,
            None => self.of(ty).layout,
        }
    }

    pub(crate) fn of(&mut self, ty: TypeId) -> Rc<Representation> {
        if let Some(known) = &self.known[ty.0 as usize] {
            return known.clone();
        }
        let representation = Rc::new(match self.program.ty(ty) {
            Type::Bool => Representation::plain(LayoutId::BOOL),
            &Type::Number(number) => Representation::plain(number_layout(number)),
            Type::Str | Type::List(_) | Type::Box(_) => Representation::plain(LayoutId::REFERENCE),
            Type::Function { set: Closure::Erased, .. } => Representation::plain(LayoutId::ERASED),
            Type::Struct(_) | Type::Union(_) | Type::Function { .. } => {
                with_stack(|| self.data(ty))
            }
        });
        self.known[ty.0 as usize] = Some(representation.clone());
        representation
    }

    pub(crate) fn field_types(&self, ty: TypeId, variant: u32) -> &[TypeId] {
        &self.variants[ty.0 as usize][variant as usize]
    }

    /// The layout of a struct of values of these types.
    pub(crate) fn structure(&mut self, fields: &[TypeId]) -> LayoutId {
        let fields = fields.iter().map(|&field| self.layout(field)).collect();
        self.layouts.structure(fields)
    }

    /// What the cell of a boxed variant holds.
    pub(crate) fn contents(&mut self, ty: TypeId, variant: u32) -> LayoutId {
        if let Some(&known) = self.contents.get(&(ty, variant)) {
            return known;
        }
        let fields = self.field_types(ty, variant).to_vec();
        let layout = self.structure(&fields);
        self.contents.insert((ty, variant), layout);
        layout
    }

    fn data(&mut self, ty: TypeId) -> Representation {
        let types = self.variants[ty.0 as usize].clone();
        let kind = self.program.ty(ty);
        if self.recursive[ty.0 as usize] && !matches!(kind, Type::Struct(_)) {
            let inhabited = (0..types.len() as u32).collect();
            return Representation {
                boxed: true,
                inhabited,
                ..Representation::plain(LayoutId::REFERENCE)
            };
        }
        let mut inhabited = Vec::new();
        let mut variants = Vec::new();
        for (index, fields) in types.iter().enumerate() {
            let has_values = fields.iter().all(|&field| !self.of(field).is_empty);
            inhabited.extend(has_values.then_some(index as u32));
            let stored = if has_values { &fields[..] } else { &[] };
            variants.push(stored.iter().map(|&field| self.layout(field)).collect());
        }
        let keeps_tag = matches!(kind, Type::Function { .. }) && !self.singletons;
        let fits_a_byte = types.len() <= 1 << 8
            || matches!(kind, Type::Union(_)) && self.layouts.faults.has(Fault::NarrowTag);
        let tag = if fits_a_byte { Class::I8 } else { Class::I32 };
        let layout =
            self.layouts.union((inhabited.len() > 1 || keeps_tag).then_some(tag), variants);
        let boxed = self.layouts[layout].parts.total() > MAX_UNBOXED_PARTS;
        let layout = if boxed { LayoutId::REFERENCE } else { layout };
        Representation { layout, boxed, is_empty: inhabited.is_empty(), inhabited }
    }
}

fn number_layout(number: NumberType) -> LayoutId {
    LayoutId::scalar(match (number.bits(), number.is_float()) {
        (8, _) => Class::I8,
        (16, _) => Class::I16,
        (32, false) => Class::I32,
        (32, true) => Class::F32,
        (64, false) => Class::I64,
        (64, true) => Class::F64,
        _ => return LayoutId::HALVES,
    })
}

/// For each type, whether it contains itself with no list, box or erased closure in between.
fn on_a_cycle(variants: &[Vec<Vec<TypeId>>]) -> Vec<bool> {
    let mut graph = DiGraph::<(), ()>::with_capacity(variants.len(), variants.len());
    for _ in variants {
        graph.add_node(());
    }
    for (ty, variants) in variants.iter().enumerate() {
        for field in variants.iter().flatten() {
            graph.add_edge(NodeIndex::new(ty), NodeIndex::new(field.0 as usize), ());
        }
    }
    let mut cyclic = vec![false; variants.len()];
    for component in petgraph::algo::kosaraju_scc(&graph) {
        if component.len() > 1 || graph.contains_edge(component[0], component[0]) {
            component.iter().for_each(|node| cyclic[node.index()] = true);
        }
    }
    cyclic
}
