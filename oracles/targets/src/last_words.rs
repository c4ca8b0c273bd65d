//! What a compiler says as it dies, in whatever language it is written.

use rocsmith_process::Finished;

/// A line with one of these says what went wrong. Without one, the last line does.
const ALARMS: [&str; 11] = [
    "error",
    "assert",
    "fatal",
    "exception",
    "panic",
    "crash",
    "abort",
    "fail",
    "unreachable",
    "unimplemented",
    "bug",
];
/// How lines begin that a shell, a run-time system or the program itself adds.
const NOISE: [&str; 10] = [
    "Aborted",
    "Segmentation fault",
    "Traceback (",
    "Node.js v",
    "CallStack (",
    "stack backtrace",
    "note: ",
    "dbg: ",
    "warning",
    "[Main.roc:",
];
const MOST_LINES: usize = 2;
const MOST_WORDS: usize = 30;

pub(crate) struct LastWords<'a> {
    /// The line that says most.
    pub(crate) shown: Option<&'a str>,
    /// The telling lines and their place, without the program's names, numbers or data.
    pub(crate) signature: String,
}

impl<'a> LastWords<'a> {
    pub(crate) fn of(run: &'a Finished, program: &str) -> Self {
        let is_noise = |line: &str| {
            NOISE.iter().any(|start| line.starts_with(start)) || line.ends_with("(core dumped)")
        };
        let said = |text: &'a str| {
            let is_prose = |line: &&str| line.contains(char::is_alphabetic) && !is_noise(line);
            Vec::from_iter(text.lines().filter(is_prose))
        };
        let mut lines = said(&run.stderr);
        if lines.is_empty() {
            lines = said(&run.stdout);
        }
        // Frames and quoted source are indented.
        if !lines.iter().all(|line| line.starts_with(char::is_whitespace)) {
            lines.retain(|line| !line.starts_with(char::is_whitespace));
        }
        let is_alarm = |line: &&str| ALARMS.iter().any(|it| line.to_lowercase().contains(it));
        let alarms = Vec::from_iter(lines.iter().copied().filter(is_alarm));
        let telling = match alarms.len() {
            0 => &lines[lines.len().saturating_sub(1)..],
            count => &alarms[count.saturating_sub(MOST_LINES)..],
        };
        let fixed = telling.iter().map(|line| fixed_part(line, program));
        let frame = innermost_frame(&run.stderr).map(|frame| frame.replace(['"', ' '], ""));
        let signature = Vec::from_iter(fixed.chain(frame)).join(" ");
        Self { shown: telling.first().map(|line| line.trim()), signature }
    }
}

/// Of a trace as Python prints it, or Java and JavaScript: the file's name and what follows it.
pub(crate) fn innermost_frame(stderr: &str) -> Option<&str> {
    let indented = || stderr.lines().filter(|line| line.starts_with(char::is_whitespace));
    let python = indented().rev().find_map(|line| line.trim().strip_prefix("File \""));
    let is_place = |frame: &&str| frame.contains(':') && !frame.contains(".roc:");
    let other = || indented().find_map(|line| line.trim().strip_prefix("at ").filter(is_place));
    python.or_else(other)?.rsplit('/').next()
}

fn fixed_part(line: &str, program: &str) -> String {
    // An assertion quotes the compiler's own source, which is what tells it from the next.
    let is_assertion = line.contains("ssertion");
    let text = if is_assertion { line.to_owned() } else { without_quotations(line, program) };
    let fixed = |word: &str| {
        let name = word.trim_matches(|c: char| !c.is_alphanumeric());
        let is_program_name = name.contains('_') && program.contains(name);
        match source_place(name) {
            Some(place) => Some(place.to_owned()),
            None if word.contains(|c: char| c.is_ascii_digit()) => None,
            None if is_program_name && !is_assertion => None,
            None => word.rsplit('/').next().map(str::to_owned),
        }
    };
    // What follows a bracket is a dump of data, unless the line begins with one.
    let is_data = |word: &str| !is_assertion && word.starts_with(['{', '[', '(']);
    let mut words = text.split_whitespace();
    let first = words.next();
    let words = first.into_iter().chain(words.take_while(|word| !is_data(word)));
    // What is counted may be one or several.
    let singular = words.scan(false, |follows_number, word| {
        let is_counted = std::mem::replace(follows_number, word.parse::<u64>().is_ok());
        Some(if is_counted { word.trim_end_matches([',', 's']) } else { word })
    });
    Vec::from_iter(singular.filter_map(fixed).take(MOST_WORDS)).join(" ")
}

/// `lower.c:12` for `src/lower.c:12`, if that is the compiler's own source.
fn source_place(word: &str) -> Option<&str> {
    let place = word.rsplit('/').next()?;
    let (file, line) = place.split_once(':')?;
    let (_, extension) = file.rsplit_once('.')?;
    let is_source = extension != "roc" && extension.bytes().all(|b| b.is_ascii_lowercase());
    (is_source && line.starts_with(|c: char| c.is_ascii_digit())).then_some(place)
}

/// Backticks hold code. Other quotes may hold the message itself, as in `Failure("no layout")`.
fn without_quotations(line: &str, program: &str) -> String {
    let is_in_program = |quoted: &str| match quoted.contains(' ') {
        true => program.contains(quoted),
        false => program.split(|c: char| !c.is_alphanumeric() && c != '_').any(|it| it == quoted),
    };
    let mut text: String = line.split('`').step_by(2).collect();
    for quote in ["'", "\""] {
        let pieces = text.split(quote).enumerate();
        let kept = pieces.filter(|(index, piece)| index % 2 == 0 || !is_in_program(piece));
        text = Vec::from_iter(kept.map(|(_, piece)| piece)).join("");
    }
    text
}

#[cfg(test)]
mod tests {
    use rocsmith_process::Termination;

    use super::*;

    fn signature(stderr: &str) -> String {
        let (termination, stdout) = (Termination::Exit(3), String::new());
        let run = Finished { termination, stdout, stderr: stderr.into() };
        LastWords::of(&run, "walk_all = |step| go(step)").signature
    }

    #[test]
    fn two_bugs_have_two_signatures() {
        for (first, second) in [
            ("cannot lower an ability", "cannot lower a match"),
            ("cc: a.c:1: f: Assertion `p' failed.", "cc: a.c:1: f: Assertion `q' failed."),
            ("cc: a.c:1: f: Assertion `p' failed.", "cc: a.c:2: f: Assertion `p' failed."),
            ("Fatal error: exception Failure(\"hd\")", "Fatal error: exception Failure(\"nth\")"),
            ("error: no layout\nbuild failed\nAborted", "error: no symbol\nbuild failed\nAborted"),
            ("  File \"c.py\", line 3\nAssertionError", "  File \"c.py\", line 9\nAssertionError"),
            ("java.lang.Error\n\tat C.f(C.java:3)", "java.lang.Error\n\tat C.g(C.java:9)"),
        ] {
            assert_ne!(signature(first), signature(second));
        }
    }

    #[test]
    fn one_bug_has_one_on_any_program() {
        for (first, second) in [
            ("no layout for `go` at t17", "no layout for `step` at t3"),
            ("leak of 1 block, 8 bytes", "leak of 2 blocks, 1 byte"),
            ("KeyError: 'go'", "KeyError: 'step'"),
            ("error: Main.roc:3:1: no walk_all", "error: Main.roc:9:4: no t7"),
            ("lowering f\nerror: bad node { a }\n  f", "lowering g\nerror: bad node [b]\n  g"),
            ("[4711] heap is corrupt\ndbg: Red", "[815] heap is corrupt"),
        ] {
            assert_eq!(signature(first), signature(second));
        }
    }
}
