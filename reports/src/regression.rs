//! A finding as a test for the compiler's own suite.

use rocsmith_oracles::{Kind, with_answer};

use crate::text::printable;
use crate::{Finding, Mark, filing};

impl Finding {
    /// Each file with its path. A single one fails under `roc test`; a folder has a `test.sh` that fails.
    pub fn regression_test(&self, mark: &Mark) -> Vec<(String, String)> {
        let (example, name) = (&self.example, self.test_name());
        let remarks = [Some(self.headline()), mark.link.clone()].into_iter().flatten();
        let mut comment = String::from_iter(
            remarks.map(|it| format!("# {}\n", printable(&it).replace('\n', " "))),
        );
        let Some(given) = &example.failure.external else {
            let answered = with_answer(&example.reduced_case().sources).map(|it| it.to_text());
            let text = answered.unwrap_or_else(|| example.reduced.clone());
            return vec![(format!("{name}.roc"), format!("{}\n\n{comment}", text.trim_end()))];
        };
        let must_fail = example.failure.kind == Kind::WronglyAccepted
            || given.program.contains("# This has to crash.")
            || example.failure.first_line().ends_with("does not make the program crash");
        let has_errors = matches!(example.promise, rocsmith_oracles::Promise::IllTyped(_))
            && with_answer(&example.reduced_case().sources).is_none();
        let mut files = filing::files(given);
        if files.len() == 1 && given.command.lines().count() == 1 && !must_fail && !has_errors {
            let command = given.command.replace("Main.roc", &format!("{name}.roc"));
            comment += &format!("# Run: {}\n", printable(&command));
            return vec![(format!("{name}.roc"), format!("{comment}{}", files[0].1))];
        }
        let steps = match given.mode.as_str() {
            // A command says with 1 that the program crashes, and with 1 or 2 that it has errors.
            "exec" if must_fail || has_errors => {
                format!("{}\ncase $? in 1 | 2) ;; *) exit 1 ;; esac", given.command)
            }
            _ if must_fail || has_errors => format!("{}\n[ $? = 1 ]", given.command),
            "exec" => given.command.clone(),
            // Only its last step counts.
            "cache" => format!("{WARNINGS_PASS}\n{}", given.command),
            _ => format!("set -e\n{WARNINGS_PASS}\n{}", given.command),
        };
        let script = format!("#!/bin/sh\n{comment}{IN_A_COPY}\n{steps}\n");
        files.push(("test.sh".into(), script));
        files.into_iter().map(|(file, text)| (format!("{name}/{file}"), text)).collect()
    }

    /// Roc wants a module's name in capitalized words.
    fn test_name(&self) -> String {
        let id = self.id.strip_prefix("external-").unwrap_or(&self.id);
        let capitalized = |word: &str| word[..1].to_uppercase() + &word[1..];
        let words = id.split(|c: char| !c.is_ascii_alphanumeric()).filter(|it| !it.is_empty());
        words.map(capitalized).collect()
    }
}

const WARNINGS_PASS: &str = r#"roc() { command roc "$@" || [ $? = 2 ]; }"#;
/// Some steps change the files.
const IN_A_COPY: &str = r#"copy=$(mktemp -d) && cp -R "$(dirname "$0")"/. "$copy" && cd "$copy" || exit
trap 'rm -rf "$copy"' EXIT"#;
