//! What the resolver decides: order, recursion, entries and implementations.

use rocsmith_syntax::resolved::*;

use crate::{resolve_text, valid};

fn entry(text: &str) -> std::sync::Arc<Module> {
    valid(resolve_text(text)).entry_module().unwrap().clone()
}

fn body<'m>(module: &'m Module, name: &str) -> &'m ExprKind {
    match &module.globals.iter().find(|global| global.name == name).unwrap().kind {
        GlobalKind::Definition { definition, .. } => &definition.body.kind,
        other => panic!("{other:?}"),
    }
}

#[test]
fn globals_follow_what_they_mention() {
    let module = entry("top = even(1)\neven = |n| odd(n)\nodd = |n| even(n - one)\none = 1");
    let group = |group: &Group| {
        let names = group.globals.iter().map(|id| module.globals[id.index as usize].name.as_str());
        (names.collect::<Vec<_>>().join(" "), group.recursive)
    };
    let order: Vec<_> = module.order.iter().map(group).collect();
    assert_eq!(order, [("one".into(), false), ("even odd".into(), true), ("top".into(), false)]);
}

#[test]
fn local_values_keep_their_order() {
    let module = entry("v =\n    f = |n| f(n + b)\n    a = 1\n    b = 2\n    f(a)");
    let ExprKind::Block { statements, .. } = body(&module, "v") else { panic!() };
    let name = |local: &LocalId| &module.locals[local.0 as usize].name;
    let describe = |statement: &Statement| match statement {
        Statement::Define(local, _) => name(local).to_string(),
        Statement::Recursive(group) => format!("recursive {}", name(&group[0].0)),
        Statement::Destructure(..) => "pattern".into(),
    };
    assert_eq!(statements.iter().map(describe).collect::<Vec<_>>(), ["a", "b", "recursive f"]);
}

#[test]
fn a_local_value_may_mention_itself_inside_a_lambda() {
    let module = entry("v =\n    ones = Cons(1, |_| ones)\n    ones");
    let ExprKind::Block { statements, .. } = body(&module, "v") else { panic!() };
    assert!(matches!(statements[..], [Statement::Recursive(_), Statement::Define(..)]));
}

#[test]
fn the_pure_parts_of_an_app_run() {
    let module = entry(
        "app [main!] { pf: platform \"p.roc\" }\nimport pf.Stdout\n\
         main! = |_| Stdout.line!(text)\ntext = \"a\"\nexpect text == \"a\"",
    );
    assert_eq!(
        module.entries.iter().map(|entry| entry.kind).collect::<Vec<_>>(),
        [EntryKind::Expect]
    );
}

#[test]
fn a_tag_that_is_called_is_a_function() {
    let module = entry("wrap = Some\nnone = None\nboth = (wrap(1), none)");
    assert!(matches!(body(&module, "wrap"), ExprKind::Lambda(_)));
    assert!(matches!(body(&module, "none"), ExprKind::Tag { .. }));
}

#[test]
fn implementations_are_linked_by_list_or_by_name() {
    let module = entry(
        "Sized has size : a -> U64 | a has Sized\n\
         A := {} has [Sized { size: of_a }]\nof_a = \\@A _ -> 1\nB := {}\nsize = \\@B _ -> 2",
    );
    let links = module.globals.iter().filter_map(|global| match &global.kind {
        GlobalKind::Definition { implements, .. } => {
            Some((global.name.as_str(), implements.first()?.opaque.is_some()))
        }
        _ => None,
    });
    assert_eq!(links.collect::<Vec<_>>(), [("of_a", true), ("size", false)]);
}

#[test]
fn only_what_needs_a_modules_parameters_takes_them() {
    let program = valid(resolve_text(
        "import Lib { step: 1 }\nmain = Lib.next + Lib.plain\n# --- Lib.roc ---\n\
         module { step } -> [next, plain]\nnext = helper\nhelper = step\nplain = 2",
    ));
    let library = &program.modules[program.modules.len() - 2];
    assert!(matches!(body(library, "next"), ExprKind::Lambda(_)));
    assert!(matches!(body(library, "plain"), ExprKind::Number(_)));
}
