//! Builds of the current Roc from a month before ours draw each report in a box.

use super::output::is_warning;

/// The same reports as later builds print them. Any other text stays as it is.
pub(super) fn unboxed(text: &str) -> String {
    let mut plain = String::new();
    let mut lines = text.lines().peekable();
    while let Some(line) = lines.next() {
        let is_title = |next: &&str| line.starts_with('┌') && next.contains(" ├─");
        let Some((title, sentence)) = lines.next_if(is_title).and_then(|it| it.split_once(" ├─"))
        else {
            plain.extend([line, "\n"]);
            continue;
        };
        let mut inside = vec![sentence];
        inside.extend(std::iter::from_fn(|| {
            lines.next_if(|it| !it.starts_with(" └") && !it.is_empty())
        }));
        let place = lines.next().map(without_frame).unwrap_or_default();
        let title = without_frame(title);
        let mark = if is_warning(title) { '●' } else { '✗' };
        plain += &format!("── {mark} {} ── {place}\n", title.to_lowercase());
        inside.into_iter().for_each(|line| plain.extend([without_frame(line), "\n"]));
    }
    plain
}

fn without_frame(line: &str) -> &str {
    line.trim_matches(|c| " ─│┌┐└┘┬".contains(c))
}

#[test]
fn a_box_becomes_a_title_and_its_lines() {
    let boxed = "\
┌───────────────┐
│ TYPE MISMATCH ├─ This is no ──┐
└┬──────────────┘  number.      │
 │  main = 1 + {}               │
 └──────────────── Main.roc:1:8 ┘
Ran 0 tests
";
    let plain =
        "── ✗ type mismatch ── Main.roc:1:8\nThis is no\nnumber.\nmain = 1 + {}\nRan 0 tests\n";
    assert_eq!(unboxed(boxed), plain);
    assert_eq!(unboxed(plain), plain);
    assert!(unboxed(&boxed.replace("TYPE MISMATCH", "UNUSED BRANCH")).starts_with("── ● unused"));
}
