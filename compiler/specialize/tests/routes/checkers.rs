//! Each rule of the checkers refuses a program that breaks it.

use rocsmith_faults::Faults;
use rocsmith_specialize::first_order::{Closure, Expr, ExprKind, Op, Procedure, Program, Type};
use rocsmith_specialize::{defunctionalize, function_lift, specialized};

use crate::{corpus, specialize};

fn with_sets() -> specialized::Program {
    specialize(&corpus("routes/OneFunctionTwoSets"), true)
}

#[track_caller]
fn refused(result: Result<(), String>, complaint: &str) {
    let message = result.expect_err(complaint);
    assert!(message.lines().next().unwrap().contains(complaint), "{message}");
}

#[track_caller]
fn check(complaint: &str, damage: impl FnOnce(&mut Program)) {
    let none = Faults::default();
    let mut program = defunctionalize(&function_lift(&with_sets(), none), none);
    assert_eq!(program.check(), Ok(()));
    damage(&mut program);
    refused(program.check(), complaint);
}

fn twice(program: &mut Program) -> &mut Procedure {
    program.procedures.iter_mut().find(|procedure| procedure.name == "twice").unwrap()
}

fn call(program: &mut Program) -> (&mut Op, &mut Vec<Expr>) {
    let ExprKind::Op(op, operands) = &mut twice(program).body.kind else { panic!("not a call") };
    (op, operands)
}

#[test]
fn ill_typed_code_is_refused() {
    check("a literal does not fit", |it| twice(it).body.kind = ExprKind::Bool(true));
    check("does not fit its type", |it| twice(it).body.kind = ExprKind::Number(1 << 64));
    check("called with 0 arguments", |it| call(it).1.truncate(1));
    check("an argument should have", |it| call(it).1[1] = call(it).1[0].clone());
    check("at a type without it", |it| {
        *call(it).0 = Op::CallErased { site: twice(it).source };
    });
    check("`Prim.add` cannot", |it| {
        let add = rocsmith_syntax::resolved::Primitive::Add;
        twice(it).body.kind = ExprKind::Primitive(add, call(it).1.clone());
    });
    check("an entry does not have", |it| {
        let main = it.procedures.iter().position(|procedure| procedure.name == "main").unwrap();
        it.entries[0].1.0 = main as u32;
    });
}

#[test]
fn symbols_must_be_unique_and_in_scope() {
    check("`f` is bound twice", |it| {
        let copy = twice(it).clone();
        it.procedures.push(copy);
    });
    check("`x` is used outside its scope", |it| {
        let x = twice(it).params[1];
        it.variables.push(it.variable(x).clone());
        twice(it).params[1].0 = it.variables.len() as u32 - 1;
    });
}

#[test]
fn equivalent_types_and_copies_are_refused() {
    check("one type has two ids", |it| it.types.push(Type::Str));
    check("copied twice", |it| {
        let main = it.procedures.iter().find(|procedure| procedure.name == "main").unwrap();
        let body =
            Expr { ty: it.procedure(it.entries[0].1).body.ty, kind: ExprKind::Struct(vec![]) };
        let copy = Procedure { origin: u32::MAX, body, ..main.clone() };
        it.procedures.extend([copy.clone(), copy]);
    });
}

#[test]
fn a_set_must_agree_with_its_members() {
    check("missing from its own set", |it| {
        for ty in &mut it.types {
            if let Type::Function { set: Closure::Set(members), .. } = ty {
                members.iter_mut().for_each(|member| member.captures.clear());
            }
        }
    });
}

#[test]
fn the_specialized_program_has_rules_of_its_own() {
    let mut program = with_sets();
    program.lambda_count += 1;
    refused(program.check(), "is in the program 0 times");

    let mut program = with_sets();
    program.definitions.iter_mut().for_each(|definition| definition.key = 0);
    refused(program.check(), "is specialized twice");

    let mut program = with_sets();
    for ty in &mut program.types {
        if let specialized::Type::Function { set: Some(set), .. } = ty {
            set.clear();
        }
    }
    refused(program.check_resolution(), "is missing from its own set");
    refused(specialize(&corpus("routes/EmptySet"), false).check_resolution(), "has no lambda set");
}
