//! The best program so far, and the ways in which a pass offers a better one.

use std::hash::BuildHasher;

use rocsmith_syntax::Sources;
use rustc_hash::{FxBuildHasher, FxHashSet};

use crate::tree::Tree;
use crate::typed::{self, Validity};
use crate::{Test, in_runs};

/// A whole program in the surface tree of one dialect.
pub(crate) trait Editable: Clone + PartialEq {
    /// The most that is asked of a candidate.
    const MOST_VALID: Validity;

    fn parse(sources: &Sources) -> Option<Self>;

    fn print(&self) -> Sources;

    /// Removes what an edit has left meaningless.
    fn prune_dangling(&mut self);

    /// Removes the definitions that nothing needs.
    fn prune_unused(&mut self);

    /// Writes today's values into the `expect`s that fail, and says whether there were any.
    fn answer_again(&mut self) -> bool {
        false
    }
}

/// A tree with nodes of the kind `N`, which are numbered from the outside in.
pub(crate) trait Holds<N: Clone> {
    fn visit(&mut self, visit: &mut dyn FnMut(&mut N));
}

/// Implements a dialect's `Node` for the types that its `Part` has a variant for.
macro_rules! nodes {
    ($($node:ident),*) => {$(
        impl Node for $node {
            fn of(part: Part<'_>) -> Option<&mut Self> {
                if let Part::$node(node) = part { Some(node) } else { None }
            }
        }
    )*};
}
pub(crate) use nodes;

pub(crate) fn nth<N: Clone>(tree: &mut impl Holds<N>, index: usize) -> Option<N> {
    let mut found = None;
    with_nth(tree, index, |node| found = Some(node.clone()));
    found
}

pub(crate) fn with_nth<N: Clone>(
    tree: &mut impl Holds<N>,
    index: usize,
    visit: impl FnOnce(&mut N),
) {
    let (mut visit, mut indices) = (Some(visit), 0..);
    tree.visit(&mut |node| {
        if let Some(visit) = visit.take_if(|_| indices.next() == Some(index)) {
            visit(node);
        }
    });
}

/// A line, or a `crash` in place of a value, costs as much as this many words or signs.
const LINE_COST: usize = 4;

/// In a larger program, most batches have a candidate that still fails.
const MOST_SCREENED: usize = 250;
const MOST_REHEARSED: usize = 48;

/// Size, then the digits, letters and spaces. Every step lowers it, so the search ends.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Cost(usize, usize);

impl Cost {
    fn of(text: &str) -> Self {
        let is_in_word = |c: char| c.is_alphanumeric() || c == '_';
        let signs = text.chars().filter(|&c| !is_in_word(c) && !c.is_whitespace()).count();
        let words = text.split(|c| !is_in_word(c)).filter(|word| !word.is_empty()).count();
        let lines = text.lines().filter(|line| !line.is_empty()).count();
        let crashes = text.matches("crash(").count() + text.matches("crash \"").count();
        Self(signs + words + LINE_COST * (lines + crashes), text.bytes().map(usize::from).sum())
    }
}

pub(crate) struct Search<'a, T = Tree> {
    pub tree: T,
    sources: Sources,
    cost: Cost,
    /// No candidate may be less valid than the program that we were given.
    validity: Validity,
    tried: FxHashSet<u64>,
    test: &'a mut dyn Test,
    in_time: &'a dyn Fn() -> bool,
    /// While a pass is rehearsed, the valid candidates that it has offered.
    rehearsed: Option<Vec<Sources>>,
}

impl<'a, T: Editable> Search<'a, T> {
    /// `None` if the program does not parse, or stops failing when it is formatted.
    pub(crate) fn start(
        original: &Sources,
        test: &'a mut dyn Test,
        in_time: &'a dyn Fn() -> bool,
    ) -> Option<Self> {
        let tree = T::parse(original)?;
        let sources = tree.print();
        if T::parse(&sources)? != tree || sources != *original && !test.still_fails(&sources) {
            return None;
        }
        let (cost, validity) =
            (Cost::of(&sources.to_text()), typed::validity(&sources, T::MOST_VALID));
        Some(Self {
            tree,
            sources,
            cost,
            validity,
            tried: FxHashSet::default(),
            test,
            rehearsed: None,
            in_time,
        })
    }

    pub(crate) fn finish(self) -> Sources {
        self.sources
    }

    /// Whether the passes cut anything.
    pub(crate) fn run(&mut self, passes: &[fn(&mut Search<T>)]) -> bool {
        let before = self.cost;
        for pass in passes {
            if !self.is_over() {
                self.screen(*pass);
                pass(self);
            }
        }
        self.cost < before
    }

    /// Rehearses a pass as if it cut nothing, and rules out its candidates in batches for as long as
    /// that is so. The last passes of a reduction then cost one run each.
    fn screen(&mut self, pass: fn(&mut Search<T>)) {
        let size = self.test.batch_size();
        if size < 2 || self.cost.0 > MOST_SCREENED {
            return;
        }
        let tried = self.tried.clone();
        self.rehearsed = Some(Vec::new());
        pass(self);
        self.tried = tried;
        for batch in
            self.rehearsed.take().unwrap_or_default().chunks(size).filter(|it| it.len() > 2)
        {
            if self.is_over() || !self.test.all_pass(batch) {
                return;
            }
            self.tried.extend(batch.iter().map(|it| FxBuildHasher.hash_one(it.to_text())));
        }
    }

    fn is_over(&self) -> bool {
        !(self.in_time)() || self.rehearsed.as_ref().is_some_and(|it| it.len() >= MOST_REHEARSED)
    }

    /// Whether a checker refuses the candidates that are ill typed, which then cost next to nothing.
    pub(crate) fn is_typed(&self) -> bool {
        self.validity >= Validity::Typed
    }

    /// Whether the edit was kept. One that grows the program may pay by what it leaves unused.
    pub(crate) fn attempt(&mut self, edit: impl FnOnce(&mut T)) -> bool {
        if self.is_over() {
            return false;
        }
        let mut tree = self.tree.clone();
        edit(&mut tree);
        if tree == self.tree {
            return false;
        }
        self.offer(&mut tree).unwrap_or_else(|| {
            tree.prune_unused();
            self.offer(&mut tree).unwrap_or(false)
        })
    }

    /// `None` if the tree is no smaller than the best.
    fn offer(&mut self, tree: &mut T) -> Option<bool> {
        tree.prune_dangling();
        let sources = tree.print();
        let text = sources.to_text();
        let cost = Some(Cost::of(&text)).filter(|cost| *cost < self.cost)?;
        if !self.tried.insert(FxBuildHasher.hash_one(&text)) {
            return Some(false);
        }
        let validity = typed::validity(&sources, self.validity);
        if validity == Validity::Ends && self.validity == Validity::Passes && tree.answer_again() {
            return self.offer(tree).or(Some(false));
        }
        if let Some(rehearsed) = &mut self.rehearsed {
            rehearsed.extend((validity >= self.validity).then_some(sources));
            return Some(false);
        }
        let is_better = validity >= self.validity && self.test.still_fails(&sources);
        if is_better {
            std::mem::swap(&mut self.tree, tree);
            (self.sources, self.cost) = (sources, cost);
        }
        Some(is_better)
    }

    /// Attempts one edit for each key.
    pub(crate) fn each<K>(&mut self, keys: impl IntoIterator<Item = K>, edit: impl Fn(&mut T, &K)) {
        for key in keys {
            self.attempt(|tree| edit(tree, &key));
        }
    }

    /// Offers each node's alternatives in its place, from the outside in. `alternatives` is given
    /// the node, the tree, and the node's number among those of its kind.
    pub(crate) fn rewrite<N: Clone>(&mut self, mut alternatives: impl FnMut(N, &T, usize) -> Vec<N>)
    where
        T: Holds<N>,
    {
        let mut index = 0;
        while let Some(node) = nth(&mut self.tree, index).filter(|_| !self.is_over()) {
            let others = alternatives(node, &self.tree, index);
            let replace = |other| self.attempt(|tree| with_nth(tree, index, |node| *node = other));
            index += usize::from(!others.into_iter().any(replace));
        }
    }

    /// Changes as many as it can of the nodes that `applies` picks. It must not pick a changed one.
    pub(crate) fn sweep<N: Clone>(&mut self, applies: impl Fn(&N) -> bool, change: impl Fn(&mut N))
    where
        T: Holds<N>,
    {
        let mut count = 0;
        self.tree.visit(&mut |node| count += usize::from(applies(node)));
        in_runs(count, |run| {
            self.attempt(|tree| {
                let mut indices = 0..;
                tree.visit(&mut |node| {
                    if applies(node) && indices.next().is_some_and(|index| run.contains(&index)) {
                        change(node);
                    }
                });
            })
        });
    }
}

impl Search<'_> {
    /// Labels the tree's nodes with their types, which then stay with them through edits.
    pub(crate) fn label_types(&mut self) -> typed::Types {
        let (tree, types) =
            typed::label(&self.sources).unwrap_or_else(|| (self.tree.clone(), Default::default()));
        self.tree = tree;
        types
    }
}
