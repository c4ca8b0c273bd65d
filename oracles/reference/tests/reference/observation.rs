//! What a run reports beside its log: its bounds, its cost, its calls and its coverage.

use rocsmith_reference::{End, Event, Options};
use rocsmith_syntax::Span;

use crate::{LIBRARY, check, program, run};

const SMALL: Options = Options { fuel: 1_000_000, depth: 1000, memory: 1 << 20, native: true };

fn end(text: &str) -> End {
    run(text, SMALL).outcomes.remove(0).end
}

#[test]
fn each_bound_has_its_own_end() {
    assert_eq!(end("spin = |n| spin(n)\nmain = spin(0) + 1"), End::OutOfFuel);
    assert_eq!(end("sink = |n| 1 + sink(n)\nmain = sink(0)"), End::OutOfStack);
    assert_eq!(end("grow = |s| grow(Str.concat(s, s))\nmain = grow(\"x\") + 1"), End::OutOfMemory);
    assert_eq!(end("grow = |t| grow(Link(t))\nmain = grow(Last) + 1"), End::OutOfMemory);
}

#[test]
fn an_entry_starts_afresh() {
    let outcomes = run("spin = |n| spin(n)\nexpect spin(0)\nexpect 1 == 1", SMALL).outcomes;
    assert_eq!((&outcomes[0].end, &outcomes[1].end), (&End::OutOfFuel, &End::Done));
}

#[test]
fn deep_values_and_deep_recursion_need_no_machine_stack() {
    let text = "
build = |n| if n == 0 then Last else Link([build(n - 1)], |{}| n)
chain = |n| if n == 0 then Last else Link(chain(n - 1))
main =
    _ = build(30_000)
    chain(30_000) == chain(30_000)";
    assert_eq!(run(text, Options::default()).outcomes[0].log, [Event::Output("Bool.true".into())]);
}

#[test]
fn a_list_that_nothing_else_holds_is_not_copied() {
    let steps = |count: u32| {
        let text = format!(
            "
fill = |state| if state.left == 0 then state else fill({{ state & items: List.append(state.items, 0), left: state.left - 1 }})
mark = |items, index| if index == List.len(items) then items else mark(List.set(items, index, index), index + 1)
gather = |items, dict|
    when items is
        [] -> dict
        [first, .. as rest] -> gather(rest, Dict.insert(dict, first, first))
main = fill({{ items: [], left: {count} }}).items |> mark(0) |> gather(Dict.empty({{}})) |> Dict.len"
        );
        let outcome = run(&text, Options::default()).outcomes.remove(0);
        assert_eq!(outcome.log, [Event::Output(count.to_string())]);
        outcome.steps
    };
    let (few, many) = (steps(500), steps(2000));
    assert!(many * 10 < few * 44, "{few} steps, and {many} for four times the items");
}

#[test]
fn a_site_is_paired_with_each_lambda_that_it_enters() {
    let text =
        "apply = |f| f(1)\nmain = (apply(|a| a + 1), apply(|b| b * 2), apply(Ok), apply(Num.neg))";
    let calls = run(text, SMALL).calls;
    let mut counts: Vec<_> =
        Vec::from_iter(&calls).chunk_by(|a, b| a.0 == b.0).map(<[_]>::len).collect();
    counts.sort();
    assert_eq!(counts, [1, 1, 1, 1, 2]);
}

#[test]
fn a_site_that_calls_a_derived_implementation_is_not_paired_with_the_lambda_behind_it() {
    let types = "
Coin := I8 implements [Eq { is_eq: same }, Hash { hash: mix }, Encoding { to_encoder: write }]
Door := Coin implements [Eq, Hash, Encoding]
same = |@Coin(a), @Coin(b)| a == b
mix = |hasher, _| hasher
write = |_| Encode.custom(|bytes, _| bytes)";
    let hasher = ["u8", "u16", "u32", "u64", "u128", "bytes"].map(|it| format!("add_{it}: skip"));
    let scalars = "u8 i8 u16 i16 u32 i32 u64 i64 u128 i128 f32 f64 dec bool string record tuple";
    let format = format!(
        "Mute := {{}} implements [EncoderFormatting {{ {}: one, list: two, tag: two }}]
one = |_| Encode.custom(|bytes, @Mute(_)| bytes)
two = |_, _| Encode.custom(|bytes, @Mute(_)| bytes)",
        scalars.replace(' ', ": one, ")
    );
    let hasher = format!(
        "Sink := {{}} implements [Hasher {{ {}, complete: zero }}]\nskip = |sink, _| sink\nzero = |_| 0",
        hasher.join(", ")
    );
    for call in [
        "x == x",
        "Hash.hash(@Sink({}), x)",
        "Encode.append_with([], Encode.to_encoder(x), @Mute({}))",
    ] {
        let pairs = |value: &str| {
            let probe = format!("probe = |x| {call}");
            let run =
                run(&format!("{types}\n{hasher}\n{format}\n{probe}\nmain = probe({value})"), SMALL);
            assert_eq!(run.outcomes[0].end, End::Done);
            run.calls.len()
        };
        assert_eq!(pairs("@Coin(1)"), 2, "{call}");
        for value in
            ["@Door(@Coin(1))", "[@Coin(1)]", "{ coin: @Coin(1) }", "Held(@Door(@Coin(1)))"]
        {
            assert_eq!(pairs(value), 1, "{call} on {value}");
        }
    }
}

#[test]
fn only_what_began_counts_as_executed() {
    let executed = |body: &str| run(&format!("main = {body}"), SMALL).executed.len();
    assert_eq!(
        executed("if Bool.true then [] else [1, 2]") + 2,
        executed("if Bool.false then [] else [1, 2]")
    );
    assert_eq!(executed("[crash(\"\"), 1, 2]") + 2, executed("[1, 2, crash(\"\")]"));
}

#[test]
fn a_place_has_the_type_of_the_smallest_node_around_it() {
    let program = program("main = (\"left\", [1u8])");
    let entry = program.entry_module().unwrap();
    let checked = rocsmith_reference::check(&LIBRARY, &program).unwrap();
    let head = |text: &str| {
        let start = entry.source.text.find(text).unwrap() as u32;
        let ty = checked.type_at(entry.id, Span { start, end: start + text.len() as u32 });
        format!("{:?}", ty.unwrap().nodes[0].head)
    };
    assert_eq!(
        [head("left"), head("1u8"), head("[1")],
        ["Builtin(Str)", "Builtin(Num)", "Builtin(List)"]
    );
}

#[test]
fn a_type_whose_tree_is_huge_is_checked_and_run_as_a_graph() {
    let doubling: String = (1..60).map(|n| format!("    x{n} = (x{0}, x{0})\n", n - 1)).collect();
    let report =
        check(&format!("twice = |x0|\n{doubling}    x59\nmain = List.len([twice(1), twice(2)])"));
    assert!(report.ends_with("=> 2\n"), "{report}");
}
