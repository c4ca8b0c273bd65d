//! A program as another compiler gets it. They share no interface with us but source text, so it
//! has an `expect` that holds the reference's answer.

use rocsmith_generators::Dialect;
use rocsmith_syntax::ast::{Expr, Module, StatementKind};
use rocsmith_syntax::{Sources, parse, print};
use rocsmith_targets::ENTRY;

use crate::InconclusiveReason::{Inexpressible, NoAnswer};
use crate::answer::{passing_run, with_answer};
use crate::{Doubt, in_dialect};

pub(crate) struct Question {
    /// In alpha4's dialect. Every `expect` holds, and there is at least one.
    pub(crate) sources: Sources,
    /// As `Inspect.to_str` prints it.
    pub(crate) main: Option<String>,
}

impl Question {
    /// The error says why there is nothing to ask.
    pub(crate) fn of(program: &Sources) -> Result<Self, Doubt> {
        let mut sources = Sources::new(ENTRY, program.entry().text.clone());
        program.files().skip(1).for_each(|(name, file)| sources.insert(name, file.text.clone()));
        if sources.files().count() < program.files().count() {
            return Err(Inexpressible.because("only the entry module can be called `Main.roc`"));
        }
        let main = passing_run(&sources).ok_or_else(|| {
            NoAnswer.because("on the reference it crashes, fails an `expect` or runs too long")
        })?;
        // Roc cannot inspect a function, and that is no bug.
        let is_printable = |value: &&String| !value.contains("<function>");
        let is_unanswered = |value: &&String| {
            !sources.entry().text.contains(&format!("\nexpect main == {value}\n"))
        };
        let answered = main
            .as_ref()
            .filter(is_printable)
            .filter(is_unanswered)
            .and_then(|_| with_answer(&sources));
        match answered {
            Some(sources) => Ok(Self { sources, main }),
            None if parse(sources.entry()).is_ok_and(|entry| has_expect(&entry)) => {
                Ok(Self { sources, main })
            }
            None => Err(NoAnswer
                .because("it has no `expect`, and no `main` whose value can be written down")),
        }
    }

    /// The same code, behind a condition that skips it when the program runs.
    pub(crate) fn without_running(&self) -> Option<Self> {
        let (mut entry, mut sources) = (parse(self.sources.entry()).ok()?, self.sources.clone());
        for statement in &mut entry.statements {
            if let StatementKind::Expect(condition) = &mut statement.kind {
                let skip = Expr::call(Expr::var("Str.is_empty"), vec![Expr::string("")]);
                *condition = Expr::if_else(skip, Expr::bool(true), condition.take());
            }
        }
        sources.insert(ENTRY, print(&entry));
        Some(Self { sources, main: self.main.clone() })
    }

    pub(crate) fn in_dialect(&self, dialect: Dialect) -> Result<Sources, Doubt> {
        let cannot = |what| format!("the dialect `{}` cannot express it: {what}", dialect.name());
        in_dialect(&self.sources, dialect).map_err(|what| Inexpressible.because(cannot(what)))
    }
}

fn has_expect(module: &Module) -> bool {
    module.statements.iter().any(|statement| matches!(statement.kind, StatementKind::Expect(_)))
}
