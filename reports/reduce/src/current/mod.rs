//! Reduction of today's Roc. It goes by names and syntax alone, so it also serves a program that we
//! cannot type. The author's names and spellings stay unless a plainer one fails as well.

mod answers;
mod expressions;
mod inline;
mod largest;
mod names;
pub(crate) mod needs;
mod shapes;
mod spellings;
mod statements;
mod tree;
mod types;

use crate::Passes;
use tree::Tree;

type Search<'a> = crate::search::Search<'a, Tree>;

pub(crate) const COARSE: Passes<Tree> = &[
    statements::unused,
    statements::merge_modules,
    statements::one_root,
    statements::one_way,
    largest::cut,
    statements::unused,
    statements::top_level,
];

pub(crate) const STAGES: &[Passes<Tree>] = &[
    &[
        statements::unused,
        statements::merge_modules,
        statements::exposed_names,
        statements::anywhere,
        largest::cut,
        expressions::cut,
        types::drop_annotations,
    ],
    &[
        inline::definitions,
        inline::calls,
        shapes::parts,
        shapes::parameters,
        shapes::fields,
        shapes::tags,
    ],
    &[
        types::dissolve,
        spellings::methods,
        spellings::plainer,
        spellings::variables,
        types::simplify,
        shapes::patterns,
    ],
    &[expressions::deep_cut, expressions::values, statements::headers],
];
