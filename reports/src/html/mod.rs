//! One self-contained page for a whole campaign.
//!
//! The template escapes every value, and nothing here builds markup: code and diffs reach it as
//! lists of classified pieces.

mod plot;
mod side_by_side;

use minijinja::{Environment, Value, context};

use crate::filing::script;
use crate::finding::{Finding, gist};
use crate::lexeme::{Class, lexemes};
use crate::markdown::{command, reduction_note, versions};
use crate::summary::Summary;
use crate::text::printable;
use crate::{Mark, Marks};

const TEMPLATES: [(&str, &str); 4] = [
    ("page.html", include_str!("../../templates/page.html")),
    ("finding.html", include_str!("../../templates/finding.html")),
    ("page.css", include_str!("../../templates/page.css")),
    ("page.js", include_str!("../../templates/page.js")),
];

/// `longest_search` is in seconds. The page names programs by their paths from its own folder.
pub fn html(summary: &Summary, longest_search: f64, findings: &[Finding]) -> String {
    html_with_marks(summary, longest_search, findings, &Marks::default())
}

pub fn html_with_marks(
    summary: &Summary,
    longest_search: f64,
    findings: &[Finding],
    marks: &Marks,
) -> String {
    let page = context! {
        figures => summary.figures(),
        features => summary.feature_shares(),
        stages => summary.stage_times(),
        all_modes => Vec::from_iter(findings.iter().flat_map(failing_modes)),
        plot => plot::plot(findings, longest_search),
        findings => findings.iter().map(|it| finding(it, marks.of(it, findings))).collect::<Vec<_>>(),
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

fn finding(finding: &Finding, mark: Mark) -> Value {
    let example = &finding.example;
    let excerpt = example.evidence.excerpt.as_ref();
    let path = format!("findings/{}/reduced.roc", finding.id);
    let external = example.failure.external.as_deref();
    let is_address = |link: &&String| link.starts_with("https://") || link.starts_with("http://");
    let resumable = format!("findings/{}/{}", finding.id, example.file_to_reduce());
    context! {
        id => finding.id,
        title => finding.headline(),
        state => mark.state,
        link => mark.link.as_deref().map(printable),
        address => mark.link.as_ref().filter(is_address),
        modes => failing_modes(finding),
        in_modes => example.evidence.modes(),
        cures => Vec::from_iter(example.evidence.cures().iter().map(|it| printable(it))),
        markdown => finding.markdown(&resumable),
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
        source => highlighted(example.failing_text()),
        note => reduction_note(example),
        origin => printable(&example.origin),
        diff => example.failure.difference.as_ref().map(side_by_side::rows),
        matrix => example.evidence.matrix.as_ref().map(|matrix| matrix.cells()),
        reason => example.blame.reason.sentence(),
        caption => excerpt.map(|excerpt| excerpt.caption()),
        excerpt => excerpt.map(|excerpt| printable(&excerpt.text)),
        command => printable(&external.map_or_else(|| command(example, &finding.setup, &path), |given| script(given, &finding.setup))),
        variants => finding.variants.iter().map(|v| (printable(&v.message), printable(&v.origin))).collect::<Vec<_>>(),
        versions => printable(&external.map_or_else(|| versions(example), |given| given.compiler.clone())),
    }
}

/// For our own compiler, the engine.
fn failing_modes(Finding { example, .. }: &Finding) -> Vec<&str> {
    let (failure, tried) = (&example.failure, example.evidence.modes());
    let engine = failure.place.engine.map(|engine| engine.name());
    let own = failure.external.as_ref().map(|given| given.mode.as_str()).or(engine);
    let others = tried.into_iter().filter(|it| it.1 == failure.kind.name() && Some(it.0) != own);
    own.into_iter().chain(others.map(|it| it.0)).collect()
}

fn highlighted(program: &str) -> Vec<(Option<Class>, String)> {
    let coloured = |class| (!matches!(class, Class::Lower | Class::Other)).then_some(class);
    let program = printable(program.trim_end());
    lexemes(&program).map(|(class, text)| (coloured(class), text.to_owned())).collect()
}
