//! Results in the XML that CI systems show as tests.

use std::fmt::Write;
use std::path::PathBuf;

use anyhow::Context;
use clap::Args;
use rocsmith_reports::text::printable;

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Outcome {
    Passed,
    Skipped,
    Failed,
    /// It could not be tested.
    Error,
}

pub(crate) struct TestCase {
    pub(crate) name: String,
    pub(crate) outcome: Outcome,
    /// Its first line is the message.
    pub(crate) text: String,
}

#[derive(Args)]
pub(crate) struct JunitOptions {
    /// Also write the results to this file, as JUnit XML
    #[arg(long, value_name = "FILE")]
    junit: Option<PathBuf>,
}

impl JunitOptions {
    pub(crate) fn write(&self, suite: &str, cases: &[TestCase]) -> anyhow::Result<()> {
        let Some(path) = &self.junit else { return Ok(()) };
        crate::output::file(path, &xml(suite, cases)).context("the results are not saved")
    }
}

fn xml(suite: &str, cases: &[TestCase]) -> String {
    let count = |outcome| cases.iter().filter(|case| case.outcome == outcome).count();
    let [failures, errors, skipped] =
        [Outcome::Failed, Outcome::Error, Outcome::Skipped].map(count);
    let totals = format!(r#"tests="{}" failures="{failures}" errors="{errors}""#, cases.len());
    let mut xml = format!("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuites {totals}>\n");
    _ = writeln!(xml, r#"  <testsuite name="rocsmith {suite}" {totals} skipped="{skipped}">"#);
    for TestCase { name, outcome, text } in cases {
        _ = write!(xml, r#"    <testcase classname="rocsmith.{suite}" name="{}""#, escaped(name));
        let element = match outcome {
            Outcome::Passed => {
                xml += "/>\n";
                continue;
            }
            Outcome::Skipped => "skipped",
            Outcome::Failed => "failure",
            Outcome::Error => "error",
        };
        let message = escaped(text.lines().next().unwrap_or_default().trim_start_matches("# "));
        _ = writeln!(
            xml,
            r#"><{element} message="{message}">{}</{element}></testcase>"#,
            escaped(text)
        );
    }
    xml + "  </testsuite>\n</testsuites>\n"
}

fn escaped(text: &str) -> String {
    let text = printable(text).replace(['\u{fffe}', '\u{ffff}'], "\u{fffd}");
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;")
}
