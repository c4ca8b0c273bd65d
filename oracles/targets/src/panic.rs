//! The panics of compilers that are written in Rust or Zig.

use rocsmith_process::Finished;

use crate::defect::clipped;
use crate::{Defect, DefectKind};

/// So many frames tell one panic from another with the same message.
const FRAMES: usize = 2;

/// Whether this standard error tells of a panic in Rust, in Zig, or of alpha4's own kind.
pub(crate) fn shows_panic(stderr: &str) -> bool {
    stderr.lines().any(|line| panic_start(line).is_some())
}

/// The first panic: later ones follow from it.
pub(crate) fn panic_in(run: &Finished) -> Option<Defect> {
    let lines: Vec<&str> = run.stderr.lines().collect();
    let (index, rest) =
        lines.iter().enumerate().find_map(|(i, line)| Some((i, panic_start(line)?)))?;
    let later = || lines[index + 1..].iter().map(|line| line.trim());
    let (location, first) = match rest {
        "" => (later().find_map(|line| line.strip_prefix("Location: ")), ""),
        _ if rest.contains(".rs:") && rest.ends_with(':') => (Some(rest), ""),
        _ => (None, rest),
    };
    let mut sentences = [first].into_iter().chain(later()).map(|line| {
        line.trim_start_matches("internal error: entered unreachable code")
            .trim_start_matches([':', ' '])
    });
    let preamble = ["This is definitely a", "Please file an issue", "Location: ", "note: run with"];
    let message =
        sentences.find(|line| !line.is_empty() && !preamble.iter().any(|p| line.starts_with(p)));
    // What follows a bracket is a dump of the compiler's data.
    let message = message.and_then(|line| line.split(['{', '[']).next());
    let message = message.filter(|words| !words.is_empty()).unwrap_or("no message");
    let site = location.and_then(|place| {
        let mut parts = place.split(':');
        Some(format!("{}:{}", parts.next()?.rsplit('/').next()?, parts.next()?))
    });
    let at = site.as_ref().map_or(String::new(), |site| format!(" at {site}"));
    let summary = format!("panics{at}: {}", clipped(message));
    let frames = own_zig_frames(later());
    let detail = frames.first().map_or(String::new(), |frame| format!(" (at {frame})"));
    let signature = (!frames.is_empty()).then(|| frames.join(" "));
    Some(Defect { site, detail, signature, ..Defect::new(DefectKind::Panic, summary).seen_in(run) })
}

/// A Zig panic's place is in the frames under it, as in `/src/lower.zig:7:9: 0x1f in lower (roc)`.
/// The first ones are Zig's own, or those of a helper that many invariants share.
fn own_zig_frames<'a>(trace: impl Iterator<Item = &'a str>) -> Vec<String> {
    let own = |line: &str| {
        let (path, rest) = line.split_once(".zig:")?;
        let (number, function) = (rest.split(':').next()?, rest.split_once(" in ")?.1);
        let function = function.split(' ').next()?.to_lowercase();
        let is_helper = ["panic", "invariant", "assert"].iter().any(|it| function.contains(it));
        let is_zigs = path.starts_with("std/") || path.contains("/std/");
        let file = path.rsplit('/').next()?;
        (!is_helper && !is_zigs).then(|| format!("{file}.zig:{number}"))
    };
    trace.filter_map(own).take(FRAMES).collect()
}

/// What follows the mark of a panic on its line.
fn panic_start(line: &str) -> Option<&str> {
    if line.starts_with("An internal compiler expectation was broken") {
        return Some("");
    }
    let of_thread = line.strip_prefix("thread ");
    let marked =
        of_thread.and_then(|rest| rest.split_once(" panicked at ").or(rest.split_once(" panic: ")));
    // A Zig panic may cut into a report that was half written.
    let cutting_in = || {
        let (before, rest) = line.split_once(" panic: ")?;
        let unnumbered = before.trim_end_matches(|c: char| c.is_ascii_digit());
        (unnumbered != before && unnumbered.ends_with("thread ")).then_some(rest)
    };
    marked.map(|(_, rest)| rest).or(line.strip_prefix("panic: ")).or_else(cutting_in)
}

#[cfg(test)]
mod tests {
    use super::panic_start;

    #[test]
    fn a_panic_is_seen_in_the_middle_of_a_line_but_not_in_a_quoted_program() {
        assert_eq!(panic_start("This value is thread 305 panic: no type"), Some("no type"));
        assert_eq!(panic_start("text = \"a thread panic: no type\""), None);
    }
}
