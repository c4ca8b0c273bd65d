//! One self-contained page for a whole campaign.
//!
//! The template escapes every value, and nothing here builds markup: code and diffs reach it as
//! lists of classified pieces.

mod plot;
mod side_by_side;

use minijinja::{Environment, Value, context};

use crate::finding::{Finding, gist, title};
use crate::lexeme::{Class, lexemes};
use crate::markdown::{command, reduction_note, versions};
use crate::summary::Summary;
use crate::text::printable;

const TEMPLATES: [(&str, &str); 4] = [
    ("page.html", include_str!("../../templates/page.html")),
    ("finding.html", include_str!("../../templates/finding.html")),
    ("page.css", include_str!("../../templates/page.css")),
    ("page.js", include_str!("../../templates/page.js")),
];

/// `longest_search` is in seconds. The page names programs by their paths from its own folder.
pub fn html(summary: &Summary, longest_search: f64, findings: &[Finding]) -> String {
    let page = context! {
        figures => summary.figures(),
        features => summary.feature_shares(),
        stages => summary.stage_times(),
        plot => plot::plot(findings, longest_search),
        findings => findings.iter().map(finding).collect::<Vec<_>>(),
    };
    render(page).expect("the templates are fixed, and the tests render them")
}

/// Whether this is a page of ours, from any version.
pub fn is_page(text: &str) -> bool {
    text.contains("<title>rocsmith: ") && text.contains("<h1>rocsmith: ")
}

fn render(page: Value) -> Result<String, minijinja::Error> {
    let mut environment = Environment::new();
    environment.set_trim_blocks(true);
    for (name, source) in TEMPLATES {
        environment.add_template(name, source)?;
    }
    environment.get_template("page.html")?.render(page)
}

fn finding(finding: &Finding) -> Value {
    let example = &finding.example;
    let excerpt = example.evidence.excerpt.as_ref();
    let path = format!("findings/{}/reduced.roc", finding.id);
    let external = example.failure.external.as_deref();
    context! {
        id => finding.id,
        title => title(example, &finding.setup),
        gist => gist(example).as_deref().map(printable),
        stage => example.blame.stage,
        kind => example.failure.kind,
        oracle => example.failure.kind.oracle(),
        place => example.failure.place.to_string(),
        hits => finding.total_hits(),
        lines => example.lines(),
        seconds => finding.first_found.seconds,
        found => plot::duration(finding.first_found.seconds),
        message => printable(&example.failure.message),
        source => highlighted(external.map_or(&example.reduced, |given| &given.program)),
        note => reduction_note(example),
        origin => printable(&example.origin),
        diff => example.failure.difference.as_ref().map(side_by_side::rows),
        matrix => example.evidence.matrix.as_ref().map(|matrix| matrix.cells()),
        reason => example.blame.reason.sentence(),
        caption => excerpt.map(|excerpt| excerpt.caption()),
        excerpt => excerpt.map(|excerpt| printable(&excerpt.text)),
        command => printable(&external.map_or_else(|| command(example, &finding.setup, &path), |given| given.command.clone())),
        variants => finding.variants.iter().map(|v| (printable(&v.message), printable(&v.origin))).collect::<Vec<_>>(),
        versions => printable(&external.map_or_else(|| versions(example), |given| given.compiler.clone())),
    }
}

fn highlighted(program: &str) -> Vec<(Option<Class>, String)> {
    let coloured = |class| (!matches!(class, Class::Lower | Class::Other)).then_some(class);
    let program = printable(program.trim_end());
    lexemes(&program).map(|(class, text)| (coloured(class), text.to_owned())).collect()
}
