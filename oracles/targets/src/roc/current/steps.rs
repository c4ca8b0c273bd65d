//! The modes that take more than `roc test`: an executable, Wasm, the formatter and the cache.

use std::io;
use std::time::Duration;

use rocsmith_generators::edits;
use rocsmith_process::Termination::Exit;
use rocsmith_syntax::current::ast::*;
use rocsmith_syntax::current::{parse, print, print_expr};
use rocsmith_syntax::{Dialect, Sources};

use super::super::output::{crash, says, tidied};
use super::{Current, wasm};
use crate::defect::UNSTABLE_FORMAT;
use crate::panic::panic_in;
use crate::{Defect, DefectKind, ENTRY, Invocation};

/// What the shell prints after each step that went well.
const STEP_DONE: &str = "step done\n";

const TEST: &str = "roc test --no-cache Main.roc";

/// Each line is a step, and `roc` may exit with 2 for warnings.
fn steps(mode: &str) -> Option<(&'static str, &'static [&'static str])> {
    Some(match mode {
        "build" => ("roc build", &["roc build --no-cache --opt=dev Main.roc", "./Main"]),
        "wasm" => ("roc build --target=wasm32", &[wasm::HOST, wasm::BUILD, wasm::RUN]),
        "fmt" => (
            "roc fmt",
            &[
                "roc fmt *.roc",
                "cat *.roc > once && roc fmt *.roc && cat *.roc | diff once -",
                TEST,
            ],
        ),
        "cache" => (
            "roc test",
            &[
                "export XDG_CACHE_HOME=\"$PWD/cache\"; mkdir after; cp *.roc after; cp before/*.roc .",
                "roc test Main.roc > /dev/null 2>&1; cp after/*.roc .",
                "roc test Main.roc",
            ],
        ),
        _ => return None,
    })
}

pub(super) fn invocation(mode: &str) -> Option<Invocation> {
    steps(mode).map(|(short, steps)| Invocation { short: short.into(), line: steps.join("\n") })
}

/// `None` if the mode takes the program as it is, or has no way to take it.
pub(super) fn files(program: &Sources, mode: &str) -> Option<Sources> {
    let mut files = program.clone();
    match mode {
        "build" => {
            let main = "main! = |unseen| if all_hold(unseen) Ok({}) else crash \"an expect fails\"";
            files.insert(ENTRY, format!("{}\n{main}\n", as_function(program)?));
        }
        "wasm" => {
            files.insert(ENTRY, format!("{}\n\n{}", wasm::HEADER, as_function(program)?));
            files.insert("platform/main.roc", wasm::PLATFORM);
        }
        "cache" => {
            let mut edited = edits(&program.clone().guessing(Dialect::Current), 0);
            let before = edited.pop().map_or_else(|| program.clone(), |it| it.1);
            before
                .files()
                .for_each(|(name, file)| files.insert(&format!("before/{name}"), &file.text));
        }
        _ => return None,
    }
    Some(files)
}

/// With `all_hold` in place of its `expect`s. A call in one gets an argument that no compiler can know.
fn as_function(program: &Sources) -> Option<String> {
    let mut module = parse(program.entry()).ok().filter(|it| it.header.is_none())?;
    let mut conditions = Vec::new();
    module.statements.retain_mut(|statement| {
        let StatementKind::Expect(condition) = &mut statement.kind else {
            return !statement.defined_names().iter().any(|it| it.name == "main!");
        };
        let mut hidden = condition.take();
        let mut is_done = false;
        hidden.walk(&mut |part| {
            if let Part::Expr(Expr { kind: ExprKind::Call(callee, args), .. }) = part
                && matches!(&callee.kind, ExprKind::Name(path, _) if path.is_empty())
                && let Some(first) =
                    args.first_mut().filter(|_| !std::mem::replace(&mut is_done, true))
            {
                let args = vec![Expr::name("unseen"), first.take()];
                *first = ExprKind::Call(Box::new(Expr::name("at_run_time")), args).into();
            }
        });
        conditions.push(format!("({})", print_expr(&hidden)));
        false
    });
    let all = Some(conditions.join(" and ")).filter(|it| !it.is_empty())?;
    let helper =
        if all.contains("at_run_time(") { "at_run_time = |_, value| value\n\n" } else { "" };
    Some(format!("{}\n{helper}all_hold = |unseen| {all}\n", print(&module)))
}

impl Current {
    pub(super) fn run_steps(
        &self,
        program: &Sources,
        mode: &str,
        time: Duration,
    ) -> io::Result<Option<Defect>> {
        let Some(given) = files(program, mode).or_else(|| (mode == "fmt").then(|| program.clone()))
        else {
            return Ok(None);
        };
        let given = self.0.as_wanted(&given);
        let built = self.0.launcher.scratch_file()?;
        let step = |&line: &&str| {
            let line = if line == wasm::RUN { "cp Main.wasm \"$1\"" } else { line };
            let most = if line.starts_with("roc ") { "0 | 2" } else { "0" };
            format!(
                "{line}\nstatus=$?; case $status in {most}) ;; *) stop ;; esac; printf '{STEP_DONE}'\n"
            )
        };
        let threads = if self.0.on_one_thread.is_empty() { "" } else { "-j1" };
        // Even with `--no-cache` a build keeps its object there, under one name for all programs.
        let prelude = format!(
            "export XDG_CACHE_HOME=\"$TMPDIR/cache\"\n\
             roc() {{ if [ $1 = fmt ]; then \"$0\" \"$@\"; else \"$0\" \"$@\" {threads}; fi; }}\n\
             stop() {{ [ $status -le 128 ] || kill -$((status - 128)) $$; exit $status; }}\n"
        );
        let script =
            prelude + &String::from_iter(steps(mode).into_iter().flat_map(|it| it.1).map(step));
        let paths = [&*self.0.path, built.path()].map(|it| it.display().to_string());
        let words = [["sh".into(), "-c".into(), script].as_slice(), &paths].concat();
        let mut run = self.0.launcher.run(&words, &given, time)?;
        let done = run.stdout.matches(STEP_DONE).count();
        run.stdout = run.stdout.rsplit(STEP_DONE).next().unwrap_or_default().into();
        let run = &tidied(run);
        let defect = match (mode, done, run.termination) {
            ("wasm", _, Exit(0)) => return Ok(wasm::run(&std::fs::read(built.path())?)),
            (_, _, Exit(0)) => return Ok(None),
            ("build", 1, _) if says(run, "an expect fails") => Defect::failed_expect(run),
            ("build", 1, Exit(_)) if says(run, "crashed") => crash(run),
            ("build", 1, _) => Defect::of_ending(run, program),
            ("fmt", 0 | 1, _) if let Some(panic) = panic_in(run) => panic,
            ("fmt", 1, Exit(1)) => {
                Defect::new(DefectKind::WrongValue, UNSTABLE_FORMAT).seen_in(run)
            }
            ("fmt", 0, Exit(1)) => Defect::refusal("it cannot format the program", run),
            _ => match self.read(run, &given, time)? {
                Some(defect) => defect,
                None => return Ok(None),
            },
        };
        let after = match (mode, done) {
            ("fmt", 2) => "gives a program on which `roc test` ",
            ("fmt", _) => "",
            ("cache", _) => "with its cache, after an edit, ",
            _ => return Ok(Some(defect)),
        };
        // What goes wrong without the formatter or the cache is not theirs.
        let plain = self.read(&self.0.test(program, "dev", time)?, program, time)?;
        Ok(plain.or(Some(Defect { summary: format!("{after}{}", defect.summary), ..defect })))
    }
}
