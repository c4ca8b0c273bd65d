//! The part of the guilty stage's output that matters.
//!
//! Even a tiny program brings hundreds of lines of library with it. For a wrong result, the excerpt
//! is where the run leaves that of the stage before. For a pass, it is what the pass changed.
//! Otherwise it is the definitions that the message or the program names.

use rocsmith_driver::{Compiler, Emit, Engine, Options, Pass, Route, Sets, Stage};
use rocsmith_specialize::evaluate::Outcome;
use rocsmith_syntax::Sources;
use serde::{Deserialize, Serialize};
use similar::TextDiff;

use crate::{Behaviour, Blame, Budget, Failure, Kind, Reason};

const MOST_LINES: usize = 60;
/// Generated code says much less in a line.
const MOST_LINES_OF_CODE: usize = 120;

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Excerpt {
    pub of: Emit,
    pub route: Route,
    pub text: String,
    /// Whether the text is a diff from the IR without the guilty pass to the IR with it.
    pub is_diff: bool,
}

impl Excerpt {
    pub fn caption(&self) -> String {
        let what = if self.is_diff { "What the pass changes in" } else { "From" };
        format!("{what} the output of `emit {} --closures {}`", self.of, self.route)
    }
}

pub(crate) fn of(
    options: Options,
    sources: &Sources,
    failure: &Failure,
    blame: &Blame,
) -> Option<Excerpt> {
    let route = failure.place.route.unwrap_or(Route::Ambient);
    let of = match blame.stage {
        Stage::Solve if blame.reason == Reason::DerivedCode => Emit::Specialized,
        Stage::Solve if failure.place.route.is_some() && failure.kind != Kind::WronglyRefused => {
            Emit::Types
        }
        Stage::Solve if failure.kind == Kind::WronglyAccepted => Emit::Types,
        Stage::TypeSpecialize => Emit::Specialized,
        Stage::FunctionLift => Emit::Lifted,
        Stage::FunctionSolve => Emit::FunctionSets,
        Stage::Defunctionalize | Stage::FunctionSpecialize | Stage::Erase => Emit::FirstOrder,
        Stage::Lower | Stage::Singletons | Stage::Inline | Stage::TailCalls => Emit::Mid,
        Stage::Borrow | Stage::Refcount => Emit::Mid,
        Stage::InPlace | Stage::Lir | Stage::Dev => Emit::Lir,
        Stage::Llvm => Emit::Llvm,
        Stage::Wasm => Emit::Wat,
        _ => return None,
    };
    let compiler = Compiler::new(options).trusting(blame.stage);
    let optimize = failure.place.engine == Some(Engine::LlvmOptimized);
    let emit = |without: &[Pass]| compiler.emit(sources, of, route, without, optimize).ok();
    let pass = Pass::ALL.iter().find(|pass| pass.stage() == blame.stage);
    let text = match pass {
        Some(&pass) => {
            let (before, after) = (emit(&[pass])?, emit(&[])?);
            let [before, after] = [before, after].map(|text| relevant(&text, sources, failure));
            TextDiff::from_lines(&before, &after).unified_diff().to_string()
        }
        None if of == Emit::Types => emit(&[])?,
        None => (blame.reason == Reason::FirstWrongResult)
            .then(|| departure(compiler, sources, route, of))
            .flatten()
            .or_else(|| Some(relevant(&emit(&[])?, sources, failure)))?,
    };
    (!text.trim().is_empty()).then(|| Excerpt {
        of,
        route,
        text: shortened(&text, of),
        is_diff: pass.is_some(),
    })
}

/// The procedures in which a run first differs from the run of the stage before.
fn departure(compiler: Compiler, sources: &Sources, route: Route, of: Emit) -> Option<String> {
    let fuel = Budget::Fuzzing.limits().fuel;
    let differing = |before: Vec<Outcome>, after: Vec<Outcome>| {
        before.into_iter().zip(after).find(|(a, b)| Behaviour::from(a) != Behaviour::from(b))
    };
    let solved = compiler.solve(&compiler.resolve(sources).ok()?, Sets::of(route)).ok()?;
    let specialized = compiler.specialize(&solved).ok()?;
    let lifted = compiler.lift(&specialized).ok()?;
    match of {
        Emit::Lifted => {
            let (expected, found) = differing(specialized.evaluate(fuel), lifted.evaluate(fuel))?;
            Some(lifted.excerpt(&expected, &found))
        }
        Emit::FirstOrder => {
            let program = compiler.first_order(&lifted, route).ok()?;
            let (expected, found) = differing(lifted.evaluate(fuel), program.evaluate(fuel))?;
            Some(program.excerpt(&expected, &found))
        }
        _ => None,
    }
}

/// The definitions that the message names, then those that the program does.
fn relevant(printed: &str, sources: &Sources, failure: &Failure) -> String {
    let program = sources.to_text();
    let in_program: Vec<_> =
        words(&program).filter(|word| word.starts_with(char::is_lowercase)).collect();
    let is_static = failure.kind == Kind::InvalidIr;
    let quoted: Vec<_> =
        failure.message.split('`').skip(1).step_by(2).filter(|_| is_static).collect();
    let rank = |item: &&str| {
        let head = item.lines().next().unwrap_or_default();
        // The name comes before the parameters, and after any keyword.
        let name =
            head.trim_start_matches([' ', '(']).split(['(', ':', '=']).next().unwrap_or(head);
        if quoted.iter().any(|quoted| !quoted.is_empty() && name.contains(quoted)) {
            Some(0)
        } else {
            // An entry's name starts with `#`, and whatever was inlined has ended up there.
            let is_entry = name.contains(" #") || name.contains("\"#");
            let is_derived = name.contains("derived_") && !name.contains("render");
            (is_entry || is_derived || words(name).any(|word| in_program.contains(&word)))
                .then_some(1)
        }
    };
    let has_body = |item: &&str| item.trim_end().contains('\n');
    let mut items: Vec<_> =
        items(printed).into_iter().filter(|item| has_body(item) && rank(item).is_some()).collect();
    items.sort_by_key(rank);
    items.concat()
}

fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(|c: char| !c.is_alphanumeric() && c != '_').filter(|word| !word.is_empty())
}

/// Splits any printed IR into its definitions, by its layout alone.
fn items(printed: &str) -> Vec<&str> {
    let margin = if printed.starts_with("(module") { "  (" } else { "" };
    let (mut starts, mut offset) = (Vec::new(), 0);
    for line in printed.split_inclusive('\n') {
        let rest = line.strip_prefix(margin).unwrap_or(" ");
        let is_label = rest.split_whitespace().next().is_some_and(|word| word.ends_with(':'));
        if !rest.starts_with([' ', '\n', '}', ')']) && !is_label {
            starts.push(offset);
        }
        offset += line.len();
    }
    starts.push(printed.len());
    starts.windows(2).map(|pair| &printed[pair[0]..pair[1]]).collect()
}

fn shortened(text: &str, of: Emit) -> String {
    const MOST_COLUMNS: usize = 300;
    let most = if matches!(of, Emit::Lir | Emit::Llvm | Emit::Wat) {
        MOST_LINES_OF_CODE
    } else {
        MOST_LINES
    };
    let clip = |line: &str| line[..line.floor_char_boundary(MOST_COLUMNS)].to_owned();
    let mut lines: Vec<_> = text.trim_end().lines().map(clip).collect();
    if lines.len() > most + 1 {
        let more = lines.len() - most;
        lines.truncate(most);
        lines.push(format!("[{more} more lines]"));
    }
    lines.join("\n")
}
