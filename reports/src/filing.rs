//! A report on another compiler, for its tracker. Its reader needs to know nothing of rocsmith.

use std::fmt::Write;

use rocsmith_oracles::external::{Known, Reproduction};
use rocsmith_oracles::{Kind, Promise, reference_error};
use rocsmith_syntax::Sources;

use crate::example::{Example, Reduction};
use crate::finding::Setup;
use crate::markdown::{diff, reduction_note, table};
use crate::text::{code, fenced, printable, shell_word};

const MOST_FRAMES: usize = 4;
const WIDEST_TITLE: usize = 120;

/// The panic's text, or else what is wrong. `None` for a failure of our own compiler.
pub(crate) fn headline(example: &Example) -> Option<String> {
    let (failure, line) = (&example.failure, example.failure.first_line());
    failure.external.as_ref()?;
    let after = |mark| line.split_once(mark).map(|(_, rest): (&str, &str)| rest);
    let message =
        after(" panics").or(after(" has a compiler error")).and_then(|it| it.split_once(": "));
    let need = example.is_reduced().then(|| example.needs().most_telling()).flatten();
    let need = need.map(|it| format!(" in a program with {it}")).unwrap_or_default();
    let command = line.split_inclusive('`').take(2).collect::<String>();
    let mut title = match (failure.kind, message, after(" refuses: ")) {
        (Kind::Panic, Some((_, message)), _) => format!("Panic: {message}"),
        (Kind::WronglyRefused, _, Some(error)) => format!("A valid program is refused: {error}"),
        (Kind::WrongValue, ..) => format!("Wrong value from {command}{need}"),
        _ if failure.is_wordless() => format!("{line}{need}"),
        _ => line.to_owned(),
    };
    if title.len() > WIDEST_TITLE {
        title.truncate(title.floor_char_boundary(WIDEST_TITLE));
        title += "...";
    }
    let flaky = if example.reduction == Reduction::Flaky { " (flaky)" } else { "" };
    Some(printable(&title) + flaky)
}

fn heading(example: &Example) -> String {
    format!("# {}\n", prose(&headline(example).unwrap_or_default()))
}

/// Outside code spans, a sign that Markdown would read as markup is escaped.
fn prose(text: &str) -> String {
    let is_balanced = text.matches('`').count().is_multiple_of(2) && !text.contains("``");
    let (mut line, mut in_span) = (String::new(), false);
    for c in printable(text).chars() {
        in_span ^= c == '`' && is_balanced;
        if !in_span && ("\\<[*&".contains(c) || c == '`' && !is_balanced) {
            line.push('\\');
        }
        line.push(c);
    }
    line
}

/// `path` is the file from which a reduction can go on.
pub(crate) fn report(example: &Example, given: &Reproduction, setup: &Setup, path: &str) -> String {
    let mut page = format!("{}\n{}", heading(example), fenced("roc", &given.program));
    page += match files(given).len() {
        1 => "\nWith that in `Main.roc`:\n",
        _ => {
            "\nWith that in `Main.roc`, and each part under a `# ---` line in the file that it names:\n"
        }
    };
    page += &observations(example, given);
    if !example.evidence.cures().is_empty() {
        page += "\n## It goes away if\n\nAny one of these edits is made, and the expected value kept right:\n";
    }
    example.evidence.cures().iter().for_each(|it| _ = write!(page, "\n{}", fenced("diff", it)));
    let script = fenced("sh", &script(given, setup));
    _ = writeln!(
        page,
        "\n## Reproduce\n\n<details><summary>Paste into a shell</summary>\n\n{script}\n</details>"
    );
    page + "\n## Found by rocsmith\n\n" + &provenance(example, setup, path)
}

/// The same for a reader who has the program at hand.
pub(crate) fn diagnosis(example: &Example, given: &Reproduction) -> String {
    heading(example) + &observations(example, given)
}

fn observations(example: &Example, given: &Reproduction) -> String {
    let failure = &example.failure;
    let (sentence, output) = failure.message.split_once('\n').unwrap_or((&failure.message, ""));
    let output = top_of_trace(output);
    let commands = String::from_iter(given.command.lines().map(|line| format!("$ {line}\n")));
    let mut page =
        format!("\n{}", fenced("console", &(commands + output.trim_start_matches('\n'))));
    let what = sentence.splitn(3, '`').nth(2).unwrap_or(sentence).trim();
    // The output has the words of a panic or an error already.
    let cut = what.split_once(": ").filter(|it| !it.0.contains('`'));
    _ = writeln!(page, "\nIt {}.", prose(cut.map_or(what, |it| it.0)));
    // A reduction may have removed a mutant's flaw.
    if matches!(example.promise, Promise::IllTyped(_))
        && let Some(error) = reference_error(&example.reduced_case().sources)
    {
        let error = prose(error.lines().next().unwrap_or_default().trim_end_matches('.'));
        _ = writeln!(
            page,
            "\nThe program is invalid on purpose, and should get an error: {error}."
        );
    }
    if let Some(difference) = &failure.difference {
        _ = write!(page, "\n{}", fenced("diff", &diff(difference)));
    }
    let host = example.versions.get("host").map(|host| format!(", on {}", code(host)));
    _ = writeln!(page, "\nVersion: {}{}", code(&given.compiler), host.unwrap_or_default());
    let modes = example.evidence.modes();
    if !modes.is_empty() {
        let names = ["Mode"].into_iter().chain(modes.iter().map(|it| it.0)).collect();
        let results = ["Result"].into_iter().chain(modes.iter().map(|it| it.1)).collect();
        _ = write!(page, "\n## Modes\n\n{}", table(&[names, results]));
    }
    page
}

/// The first frames of a Zig trace say where the bug is, and the others how the compiler starts.
fn top_of_trace(output: &str) -> String {
    let is_frame = |line: &str| line.contains(".zig:") && line.contains(": 0x");
    let mut frames = 0;
    let top = Vec::from_iter(output.lines().take_while(|line| {
        frames += usize::from(is_frame(line));
        frames <= MOST_FRAMES
    }));
    if frames > MOST_FRAMES { top.join("\n") + "\n[...]" } else { output.to_owned() }
}

fn provenance(example: &Example, setup: &Setup, path: &str) -> String {
    let mut text = format!("{} It came from {}.", reduction_note(example), code(&example.origin));
    if matches!(example.failure.kind, Kind::WrongValue | Kind::WronglyRefused) {
        text += " Each `expect` holds on rocsmith's reference and on all of its engines.";
    }
    text.push('\n');
    if let Some(names) = Known::listed_for(&example.failure).and_then(|it| example.note_in(it)) {
        _ = writeln!(
            text,
            "\nIt matches rocsmith's own list of bugs, `docs/bugs-in-roc.md`: {names}."
        );
    }
    if example.is_unfinished() {
        let words =
            ["rocsmith", "reduce", path, "--time", "30m"].into_iter().chain(setup.arguments());
        let command = Vec::from_iter(words.map(shell_word)).join(" ");
        _ = writeln!(text, "\nTo go on with the reduction: {}", code(&command));
    }
    text
}

/// Each with its name, the entry first.
pub(crate) fn files(given: &Reproduction) -> Vec<(String, String)> {
    let sources = Sources::from_text("Main.roc", &given.program);
    sources.files().map(|(name, file)| (name.to_owned(), file.text.clone())).collect()
}

/// It works in a new folder, and prefers the build that was tested to a `roc` on the `PATH`.
pub(crate) fn script(given: &Reproduction, setup: &Setup) -> String {
    let mut script = String::from("(\ncd \"$(mktemp -d)\" || exit\n");
    if let [option, path, ..] = &setup.external[..]
        && option == "--roc"
        && path != "roc"
    {
        let path = shell_word(path);
        _ = writeln!(script, "command -v {path} > /dev/null && roc() {{ {path} \"$@\"; }}");
    }
    for (name, text) in files(given) {
        if let Some((folder, _)) = name.rsplit_once('/') {
            _ = writeln!(script, "mkdir -p {}", shell_word(folder));
        }
        let mut end = String::from("END");
        while text.contains(&end) {
            end.push('_');
        }
        _ = writeln!(
            script,
            "cat > {} << '{end}'\n{}\n{end}",
            shell_word(&name),
            text.trim_end_matches('\n')
        );
    }
    // The formatter's fault is in a step before the last.
    let joint = if given.mode == "fmt" { " &&\n" } else { "\n" };
    format!("{script}{}\n)", given.command.replace('\n', joint))
}

#[cfg(test)]
mod tests {
    use rocsmith_driver::Stage;
    use rocsmith_oracles::{Blame, Case, Failure, Place, Reason};

    use super::*;

    #[test]
    fn a_mutants_report_names_its_error_while_it_has_one() {
        let page = |text: &str| {
            let promise = Promise::IllTyped("slip".into());
            let case = Case { sources: Sources::from_text("Main.roc", text), promise };
            let failure = Failure::new(Kind::Panic, Place::at(Stage::External), "`roc` panics");
            let blame = Blame { stage: Stage::External, reason: Reason::SeenThere };
            let given = Reproduction {
                compiler: "roc".into(),
                mode: "dev".into(),
                bucket: String::new(),
                command: "roc".into(),
                program: text.into(),
            };
            observations(&Example::new("a test".into(), &case, failure, blame), &given)
        };
        assert!(page("main = if {} 1.U8 else 2\n").contains("should get an error"));
        assert!(page("main = unknown + 1.U8\n").contains("should get an error"));
        assert!(!page("main = if True 1.U8 else 2\n").contains("should get an error"));
    }
}
