//! Reduction of plain text, for a failure that needs its spelling or a program that does not parse.

use rocsmith_syntax::Sources;

use crate::in_runs;

pub(crate) fn reduce(
    sources: &Sources,
    still_fails: &mut dyn FnMut(&Sources) -> bool,
    in_time: &dyn Fn() -> bool,
) -> Sources {
    let (path, mut text) = (&sources.entry().path, sources.to_text());
    loop {
        let before = text.len();
        for separator in ['\n', ' '] {
            let whole = text.clone();
            let mut pieces: Vec<_> = whole.split_inclusive(separator).collect();
            in_runs(pieces.len(), |run| {
                if !in_time() {
                    return false;
                }
                let shorter = pieces[..run.start].concat() + &pieces[run.end..].concat();
                let fails = still_fails(&Sources::from_text(path, &shorter));
                if fails {
                    pieces.drain(run);
                    text = shorter;
                }
                fails
            });
        }
        if text.len() == before {
            return Sources::from_text(path, &text);
        }
    }
}
