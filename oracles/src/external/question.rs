//! A program as another compiler gets it: with its answer, and sometimes in company.

use rocsmith_syntax::ast::{Expr, Module, StatementKind};
use rocsmith_syntax::{Sources, parse, print};

use crate::answer::{passing_run, with_answer};

/// Whatever a user's file is called, the other compiler sees this.
pub(super) const ENTRY: &str = "Main.roc";
/// A name that no generated program binds.
const SHOWN: &str = "value_of_main";

pub(super) struct Question {
    /// In alpha4's dialect. Every `expect` holds, and there is at least one.
    pub(super) sources: Sources,
    /// As `Inspect.to_str` prints it.
    pub(super) main: Option<String>,
}

impl Question {
    /// The error says why there is nothing to ask.
    pub(super) fn of(program: &Sources) -> Result<Self, &'static str> {
        let mut sources = Sources::new(ENTRY, program.entry().text.clone());
        program.files().skip(1).for_each(|(name, file)| sources.insert(name, file.text.clone()));
        if sources.files().count() < program.files().count() {
            return Err("only the entry module can be called `Main.roc`");
        }
        let main = passing_run(&sources)
            .ok_or("on the reference it crashes, fails an `expect` or runs too long")?;
        // alpha4 cannot inspect a function, and that is no bug.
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
            None if parse(sources.entry()).is_ok_and(|entry| expects(&entry) > 0) => {
                Ok(Self { sources, main })
            }
            None => Err("it has no `expect`, and no `main` whose value can be written down"),
        }
    }

    /// The same code, behind a condition that skips it when the program runs.
    pub(super) fn without_running(&self) -> Option<Sources> {
        self.with_entry(|entry| {
            for statement in &mut entry.statements {
                if let StatementKind::Expect(condition) = &mut statement.kind {
                    let skip = Expr::call(Expr::var("Str.is_empty"), vec![Expr::string("")]);
                    *condition = Expr::if_else(skip, Expr::bool(true), condition.take());
                }
            }
        })
    }

    /// With an `expect` that binds the value of `main` and then fails.
    pub(super) fn showing_main(&self) -> Option<Sources> {
        self.main.as_ref()?;
        let mut sources = self.sources.clone();
        let text = &self.sources.entry().text;
        sources.insert(
            ENTRY,
            format!("{text}\nexpect\n    {SHOWN} = main\n    List.is_empty([{SHOWN}])\n"),
        );
        Some(sources)
    }

    fn with_entry(&self, edit: impl FnOnce(&mut Module)) -> Option<Sources> {
        let (mut entry, mut sources) = (parse(self.sources.entry()).ok()?, self.sources.clone());
        edit(&mut entry);
        sources.insert(ENTRY, print(&entry));
        Some(sources)
    }
}

/// The value in alpha4's report on [`Question::showing_main`], on one line.
pub(super) fn shown_main(report: &str) -> Option<String> {
    let (_, rest) = report.rsplit_once(&format!("\n{SHOWN} ="))?;
    let lines: Vec<_> =
        rest.trim_start().lines().take_while(|line| !line.is_empty()).map(str::trim).collect();
    Some(lines.join(" "))
}

/// One program that imports all of these, and how many `expect`s their entry modules have.
pub(super) fn batch(questions: &[Question]) -> Option<(Sources, usize)> {
    let imports: String =
        (0..questions.len()).map(|number| format!("import P{number}Main\n")).collect();
    let (mut batch, mut total) = (Sources::new(ENTRY, format!("module []\n\n{imports}")), 0);
    for (number, question) in questions.iter().enumerate() {
        for (name, file) in question.sources.files() {
            let mut module = parse(file).ok().filter(|_| !name.contains('/'))?;
            for statement in &mut module.statements {
                if let StatementKind::Import(import) = &mut statement.kind
                    && question.sources.get(&format!("{}.roc", import.module.name)).is_some()
                {
                    import.alias.get_or_insert_with(|| import.module.clone());
                    import.module = format!("P{number}{}", import.module.name).into();
                }
            }
            total += if name == ENTRY { expects(&module) } else { 0 };
            batch.insert(&format!("P{number}{name}"), print(&module));
        }
    }
    Some((batch, total))
}

fn expects(module: &Module) -> usize {
    module
        .statements
        .iter()
        .filter(|statement| matches!(statement.kind, StatementKind::Expect(_)))
        .count()
}
