//! Puts the finished jobs together. Everything is numbered as it is reached from the entries, so
//! the program does not show which thread did a job, or when.

use rocsmith_faults::Fault;
use rocsmith_syntax::limits::with_stack;
use rocsmith_syntax::resolved::{EntryKind, ModuleId, NodeId};
use rustc_hash::FxHashMap;

use super::ground::Ground;
use super::job::{Specialization, Tables};
use super::queue::{Finished, JobId};
use super::table::{Lambdas, TypeTable};
use super::{Attempt, Key, Result, on_threads};
use crate::graph::Graph;
use crate::specialized::{
    Definition, DefinitionId, Expr, ExprKind, Lambda, LambdaId, Pattern, Program, Statement,
    TypeId, VariableId,
};

/// A specialization, and where its tables start in the program's.
struct Placed {
    specialization: Specialization,
    first_variable: u32,
    first_lambda: u32,
}

pub(super) fn link<'a>(
    attempt: Attempt<'a>,
    graph: &Graph<Ground>,
    jobs: Vec<(Key<'a>, Finished)>,
    entries: &[(EntryKind, JobId)],
) -> Result<Program> {
    let (order, ids) = order_of_use(&jobs, entries);
    let mut jobs: Vec<_> = jobs.into_iter().map(Some).collect();
    let (mut program, mut table) = (Program::default(), TypeTable::new(attempt.solved, graph));
    let (mut lambdas, mut keys, mut placed) = (Lambdas::default(), Vec::new(), Vec::new());
    let mut variable_count = 0;
    for job in order {
        let (key, Finished { specialization, .. }) =
            jobs[job.0 as usize].take().expect("each job is in the order once");
        let (first_variable, first_lambda) = (variable_count, program.lambda_count);
        let tables = &specialization.tables;
        tables.types.iter().for_each(|&ty| _ = table.add(ty, key.0));
        for (lambda, id) in tables.lambdas.iter().zip((first_lambda..).map(LambdaId)) {
            lambdas.entry((lambda.source, lambda.identity)).or_default().push(id);
        }
        variable_count += tables.variables.len() as u32;
        program.lambda_count += tables.lambdas.len() as u32;
        keys.push(key);
        placed.push(Placed { specialization, first_variable, first_lambda });
    }
    let (types, type_ids) = table.finish(&lambdas)?;
    on_threads(shares(&mut placed, attempt), |share| {
        share.iter_mut().for_each(|placed| placed.renumber(&type_ids, &ids));
    });
    program.types = types;
    program.variables.reserve(variable_count as usize);
    let mut instances = FxHashMap::default();
    for ((source, instance), Placed { specialization, .. }) in keys.into_iter().zip(placed) {
        let next = instances.len() as u32;
        program.variables.extend(specialization.tables.variables);
        program.definitions.push(Definition {
            name: source.name(attempt.solved),
            source: specialization.source,
            key: *instances.entry(instance).or_insert(next),
            body: specialization.body,
        });
    }
    program.entries = entries.iter().map(|&(kind, job)| (kind, ids[job.0 as usize])).collect();
    Ok(program)
}

/// Breadth first from the entries. Also gives each job's place in that order.
fn order_of_use(
    jobs: &[(Key, Finished)],
    entries: &[(EntryKind, JobId)],
) -> (Vec<JobId>, Vec<DefinitionId>) {
    const UNSEEN: DefinitionId = DefinitionId(u32::MAX);
    let (mut order, mut ids) = (Vec::new(), vec![UNSEEN; jobs.len()]);
    let mut reach = |job: JobId, order: &mut Vec<JobId>| {
        if ids[job.0 as usize] == UNSEEN {
            ids[job.0 as usize] = DefinitionId(order.len() as u32);
            order.push(job);
        }
    };
    entries.iter().for_each(|entry| reach(entry.1, &mut order));
    let mut next = 0;
    while let Some(job) = order.get(next) {
        let needs = &jobs[job.0 as usize].1.specialization.tables.needs;
        needs.iter().for_each(|&need| reach(need, &mut order));
        next += 1;
    }
    (order, ids)
}

/// One run of specializations for each thread, with about as many expressions in each.
fn shares<'p>(mut rest: &'p mut [Placed], attempt: Attempt) -> Vec<&'p mut [Placed]> {
    let size = |placed: &Placed| placed.specialization.tables.expressions;
    let (mut left, mut shares) = (rest.iter().map(size).sum::<usize>(), Vec::new());
    for threads in (2..=attempt.threads).rev() {
        let (mut count, goal) = (0, left - left / threads);
        while left > goal {
            left -= size(&rest[count]);
            count += 1;
        }
        let (share, later) = rest.split_at_mut(count);
        let is_lost = attempt.faults.has(Fault::ShareOffByOne) && count % 2 == 1;
        shares.push(&mut share[..count - usize::from(is_lost)]);
        rest = later;
    }
    shares.push(rest);
    shares.retain(|share| !share.is_empty());
    shares
}

impl Placed {
    fn renumber(&mut self, type_ids: &[Option<TypeId>], definitions: &[DefinitionId]) {
        let Specialization { body, tables, node_shift, source } = &mut self.specialization;
        let types = tables.types.iter().map(|ty| type_ids[ty.0 as usize].expect("it was added"));
        let types: &[TypeId] = &types.collect::<Vec<_>>();
        tables.variables.iter_mut().for_each(|it| it.ty = types[it.ty.0 as usize]);
        let (first_variable, first_lambda) = (self.first_variable, self.first_lambda);
        let (module, node_shift) = (source.module, *node_shift);
        Renumbering {
            tables,
            types,
            definitions,
            first_variable,
            first_lambda,
            module,
            node_shift,
        }
        .expr(body);
    }
}

struct Renumbering<'a> {
    tables: &'a Tables,
    types: &'a [TypeId],
    /// By [`JobId`].
    definitions: &'a [DefinitionId],
    first_variable: u32,
    first_lambda: u32,
    module: ModuleId,
    node_shift: u32,
}

impl Renumbering<'_> {
    fn all<'e>(&self, exprs: impl IntoIterator<Item = &'e mut Expr>) {
        with_stack(|| exprs.into_iter().for_each(|expr| self.expr(expr)));
    }

    fn expr(&self, expr: &mut Expr) {
        use ExprKind::*;
        expr.ty = self.types[expr.ty.0 as usize];
        match &mut expr.kind {
            Number(_) | Str(_) | Bool(_) => {}
            Variable(variable) => self.variable(variable),
            Definition(id) => *id = self.definitions[self.tables.needs[id.0 as usize].0 as usize],
            Lambda(lambda) => self.lambda(lambda),
            Call { site, callee, args } => {
                *site =
                    NodeId { module: self.module, index: site.index.wrapping_add(self.node_shift) };
                self.all(args.iter_mut().chain([&mut **callee]));
            }
            Primitive(_, args) | List(args) | Tag(_, args) => self.all(args),
            Struct(fields) => self.all(fields.iter_mut().map(|field| &mut field.1)),
            Update(record, fields) => {
                self.all(fields.iter_mut().map(|field| &mut field.1).chain([&mut **record]));
            }
            Field(inner, _) | Return(inner) | Crash(inner) => self.all([&mut **inner]),
            If { condition, then, otherwise } => {
                self.all([condition, then, otherwise].map(|it| &mut **it));
            }
            When { subject, branches } => {
                self.all([&mut **subject]);
                for branch in branches {
                    branch.patterns.iter_mut().for_each(|pattern| self.pattern(pattern));
                    self.all(branch.guard.iter_mut().chain([&mut branch.body]));
                }
            }
            Block { statements, result } => {
                statements.iter_mut().for_each(|statement| self.statement(statement));
                self.all([&mut **result]);
            }
        }
    }

    fn variable(&self, variable: &mut VariableId) {
        variable.0 += self.first_variable;
    }

    fn lambda(&self, lambda: &mut Lambda) {
        let copy = &self.tables.lambdas[lambda.id.0 as usize];
        lambda.source = copy.source;
        if let Some(name) = &copy.new_name {
            lambda.name = name.clone();
        }
        lambda.id.0 += self.first_lambda;
        lambda.params.iter_mut().for_each(|param| self.variable(param));
        self.all([&mut lambda.body]);
    }

    fn statement(&self, statement: &mut Statement) {
        match statement {
            Statement::Let(pattern, value) => {
                self.pattern(pattern);
                self.all([value]);
            }
            Statement::Functions(functions) => {
                for (name, lambda) in functions {
                    self.variable(name);
                    self.lambda(lambda);
                }
            }
        }
    }

    fn pattern(&self, pattern: &mut Pattern) {
        let inner = |part: &mut Pattern| with_stack(|| self.pattern(part));
        match pattern {
            Pattern::Wildcard | Pattern::Number(_) | Pattern::Str(_) => {}
            Pattern::Bind(variable, part) => {
                self.variable(variable);
                part.as_deref_mut().into_iter().for_each(inner);
            }
            Pattern::Tag(_, payloads) => payloads.iter_mut().for_each(inner),
            Pattern::Struct(fields) => fields.iter_mut().map(|field| &mut field.1).for_each(inner),
            Pattern::List { before, rest, after } => {
                before.iter_mut().chain(rest.as_deref_mut()).chain(after).for_each(inner);
            }
        }
    }
}
