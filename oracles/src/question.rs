//! A program as another compiler gets it. They share no interface with us but source text, so it
//! has an `expect` that holds the reference's answer.

use rocsmith_syntax::{Dialect, Sources, ast, current, parse, print};
use rocsmith_targets::{ENTRY, Target};

use crate::InconclusiveReason::{Inexpressible, NoAnswer};
use crate::answer::{passing_run, run_briefly, with_answer};
use crate::{Doubt, Ending, in_dialect};

pub(crate) struct Question {
    /// In the program's own dialect.
    pub(crate) sources: Sources,
    /// As the dialect prints it.
    pub(crate) main: Option<String>,
    /// Whether the right answer is a crash.
    pub(crate) crashes: bool,
}

impl Question {
    /// Every `expect` holds, and there is at least one. The error says why there is nothing to ask.
    pub(crate) fn of(program: &Sources) -> Result<Self, Doubt> {
        let sources = Self::without_answer(program)?.sources;
        let main = passing_run(&sources).ok_or_else(|| {
            NoAnswer.because("on the reference it crashes, fails an `expect` or runs too long")
        })?;
        // Alpha4 cannot inspect a function, and that is no bug.
        let is_printable = |value: &&String| !value.contains("<function>");
        let text = &sources.entry().text;
        let is_unanswered = |value: &&String| match sources.dialect() {
            Dialect::Alpha4 => !text.contains(&format!("\nexpect main == {value}\n")),
            Dialect::Current => !["\nexpect main ==", "\nexpect Str.inspect(main) =="]
                .iter()
                .any(|it| text.contains(it)),
        };
        let answered = main
            .as_ref()
            .filter(is_printable)
            .filter(is_unanswered)
            .and_then(|_| with_answer(&sources));
        match answered {
            Some(sources) => Ok(Self { sources, main, crashes: false }),
            None if has_expect(&sources) => Ok(Self { sources, main, crashes: false }),
            None => Err(NoAnswer
                .because("it has no `expect`, and no `main` whose value can be written down")),
        }
    }

    /// For a program of the current dialect that crashes: one question for each entry that does, with
    /// the others left out, since one crash would hide the lack of another.
    pub(crate) fn of_crashes(program: &Sources) -> Vec<Self> {
        use current::ast::{BinaryOp, Expr, ExprKind, Statement, StatementKind};
        let Ok(Self { sources, .. }) = Self::without_answer(program) else { return Vec::new() };
        let Some(mut module) =
            current::parse(sources.entry()).ok().filter(|_| sources.dialect() == Dialect::Current)
        else {
            return Vec::new();
        };
        let is_main = |it: &mut Statement| it.defined_names().iter().any(|it| it.name == "main");
        let main = Vec::from_iter(module.statements.extract_if(.., is_main));
        let mut roots = Vec::from_iter((!main.is_empty()).then(|| (main, Expr::name("main"))));
        for statement in
            module.statements.extract_if(.., |it| matches!(it.kind, StatementKind::Expect(_)))
        {
            let StatementKind::Expect(condition) = statement.kind else { continue };
            roots.push(match condition.kind {
                ExprKind::Binary(left, BinaryOp::Eq, _) => (Vec::new(), *left),
                _ => (Vec::new(), condition),
            });
        }
        let question = |(own, root): (Vec<Statement>, Expr)| {
            let (mut sources, mut module) = (sources.clone(), module.clone());
            module.statements.extend(own);
            let (text, root) = (current::print(&module), current::print_expr(&root));
            sources.insert(
                ENTRY,
                format!("{text}\n# This has to crash.\nexpect Str.inspect({root}) != \"\"\n"),
            );
            let crashes =
                run_briefly(&sources)?.iter().all(|it| matches!(it.ending, Ending::Crash(_)));
            crashes.then_some(Self { sources, main: None, crashes })
        };
        roots.into_iter().filter_map(question).collect()
    }

    /// The files as they are, under the names that a target expects.
    pub(crate) fn without_answer(program: &Sources) -> Result<Self, Doubt> {
        let mut sources =
            Sources::new(ENTRY, program.entry().text.clone()).guessing(program.dialect());
        program.files().skip(1).for_each(|(name, file)| sources.insert(name, file.text.clone()));
        if sources.files().count() < program.files().count() {
            return Err(Inexpressible.because("only the entry module can be called `Main.roc`"));
        }
        Ok(Self { sources, main: None, crashes: false })
    }

    /// The same code, behind a condition that skips it when the program runs.
    pub(crate) fn without_running(&self) -> Option<Self> {
        let mut sources = self.sources.clone();
        let text = match sources.dialect() {
            Dialect::Alpha4 => idle_alpha4(&sources)?,
            Dialect::Current => idle_current(&sources)?,
        };
        sources.insert(ENTRY, text);
        Some(Self { sources, main: self.main.clone(), crashes: false })
    }

    /// Translated, if the target cannot read it as it is.
    pub(crate) fn put_to(&self, target: &dyn Target) -> Result<Sources, Doubt> {
        if target.reads(self.sources.dialect()) {
            return Ok(self.sources.clone());
        }
        let dialect = target.dialect();
        let cannot = |what| format!("the dialect `{}` cannot express it: {what}", dialect.name());
        in_dialect(&self.sources, dialect).map_err(|what| Inexpressible.because(cannot(what)))
    }
}

fn idle_alpha4(sources: &Sources) -> Option<String> {
    use ast::{Expr, StatementKind};
    let mut entry = parse(sources.entry()).ok()?;
    for statement in &mut entry.statements {
        if let StatementKind::Expect(condition) = &mut statement.kind {
            let skip = Expr::call(Expr::var("Str.is_empty"), vec![Expr::string("")]);
            *condition = Expr::if_else(skip, Expr::bool(true), condition.take());
        }
    }
    Some(print(&entry))
}

fn idle_current(sources: &Sources) -> Option<String> {
    use current::ast::{BinaryOp, ExprKind, StatementKind};
    let mut entry = current::parse(sources.entry()).ok()?;
    for statement in &mut entry.statements {
        if let StatementKind::Expect(condition) = &mut statement.kind {
            let skip = Box::new(current::parse_expr("\"\".is_empty()")?);
            let skipped = Box::new(ExprKind::Parenthesized(Box::new(condition.take())).into());
            *condition = ExprKind::Binary(skip, BinaryOp::Or, skipped).into();
        }
    }
    Some(current::print(&entry))
}

fn has_expect(sources: &Sources) -> bool {
    match sources.dialect() {
        Dialect::Alpha4 => parse(sources.entry()).is_ok_and(|entry| {
            entry.statements.iter().any(|it| matches!(it.kind, ast::StatementKind::Expect(_)))
        }),
        // One may stand among a type's methods, or in another module.
        Dialect::Current => {
            sources.to_text().lines().any(|line| line.trim_start().starts_with("expect"))
        }
    }
}
