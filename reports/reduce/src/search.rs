//! The best program so far, and the ways in which a pass offers a better one.

use std::hash::BuildHasher;

use rocsmith_syntax::Sources;
use rustc_hash::{FxBuildHasher, FxHashSet};

use crate::tree::{Node, Tree, Walk};
use crate::typed::{self, Validity};
use crate::{in_runs, prune};

/// A line, or a `crash` in place of a value, costs as much as this many words or signs.
const LINE_COST: usize = 4;

/// Size, then the digits, letters and spaces. Every step lowers it, so the search ends.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Cost(usize, usize);

impl Cost {
    fn of(text: &str) -> Self {
        let is_in_word = |c: char| c.is_alphanumeric() || c == '_';
        let signs = text.chars().filter(|&c| !is_in_word(c) && !c.is_whitespace()).count();
        let words = text.split(|c| !is_in_word(c)).filter(|word| !word.is_empty()).count();
        let lines = text.lines().filter(|line| !line.is_empty()).count();
        let crashes = text.matches("crash(").count();
        Self(signs + words + LINE_COST * (lines + crashes), text.bytes().map(usize::from).sum())
    }
}

pub(crate) struct Search<'a> {
    pub tree: Tree,
    sources: Sources,
    cost: Cost,
    /// No candidate may be less valid than the program that we were given.
    validity: Validity,
    tried: FxHashSet<u64>,
    still_fails: &'a mut dyn FnMut(&Sources) -> bool,
    in_time: &'a dyn Fn() -> bool,
}

impl<'a> Search<'a> {
    /// `None` if the program does not parse, or stops failing when it is formatted.
    pub(crate) fn start(
        original: &Sources,
        still_fails: &'a mut dyn FnMut(&Sources) -> bool,
        in_time: &'a dyn Fn() -> bool,
    ) -> Option<Self> {
        let tree = Tree::parse(original)?;
        let sources = tree.print();
        if Tree::parse(&sources)? != tree || sources != *original && !still_fails(&sources) {
            return None;
        }
        let (cost, validity) =
            (Cost::of(&sources.to_text()), typed::validity(&sources, Validity::Ends));
        Some(Self {
            tree,
            sources,
            cost,
            validity,
            tried: FxHashSet::default(),
            still_fails,
            in_time,
        })
    }

    pub(crate) fn finish(self) -> Sources {
        self.sources
    }

    /// Whether the passes cut anything.
    pub(crate) fn run(&mut self, passes: &[fn(&mut Search)]) -> bool {
        let before = self.cost;
        for pass in passes {
            if !self.is_over() {
                pass(self);
            }
        }
        self.cost < before
    }

    fn is_over(&self) -> bool {
        !(self.in_time)()
    }

    /// Labels the tree's nodes with their types, which then stay with them through edits.
    pub(crate) fn label_types(&mut self) -> typed::Types {
        let (tree, types) =
            typed::label(&self.sources).unwrap_or_else(|| (self.tree.clone(), Default::default()));
        self.tree = tree;
        types
    }

    /// Whether the edit was kept. One that grows the program may pay by what it leaves unused.
    pub(crate) fn attempt(&mut self, edit: impl FnOnce(&mut Tree)) -> bool {
        if self.is_over() {
            return false;
        }
        let mut tree = self.tree.clone();
        edit(&mut tree);
        if tree == self.tree {
            return false;
        }
        self.offer(&mut tree).unwrap_or_else(|| {
            prune::unused(&mut tree);
            self.offer(&mut tree).unwrap_or(false)
        })
    }

    /// `None` if the tree is no smaller than the best.
    fn offer(&mut self, tree: &mut Tree) -> Option<bool> {
        prune::dangling(tree);
        let sources = tree.print();
        let text = sources.to_text();
        let cost = Some(Cost::of(&text)).filter(|cost| *cost < self.cost)?;
        let is_better = self.tried.insert(FxBuildHasher.hash_one(&text))
            && (self.validity == Validity::Parsed
                || typed::validity(&sources, self.validity) >= self.validity)
            && (self.still_fails)(&sources);
        if is_better {
            std::mem::swap(&mut self.tree, tree);
            (self.sources, self.cost) = (sources, cost);
        }
        Some(is_better)
    }

    /// Attempts one edit for each key.
    pub(crate) fn each<K>(
        &mut self,
        keys: impl IntoIterator<Item = K>,
        edit: impl Fn(&mut Tree, &K),
    ) {
        for key in keys {
            self.attempt(|tree| edit(tree, &key));
        }
    }

    /// Offers each node's alternatives in its place, from the outside in. `alternatives` is given
    /// the node, the tree, and the node's number among those of its kind.
    pub(crate) fn rewrite<N: Node>(
        &mut self,
        mut alternatives: impl FnMut(N, &Tree, usize) -> Vec<N>,
    ) {
        let mut index = 0;
        while let Some(node) = self.tree.nth::<N>(index).filter(|_| !self.is_over()) {
            let others = alternatives(node, &self.tree, index);
            let replace = |other| self.attempt(|tree| tree.with_nth(index, |node| *node = other));
            index += usize::from(!others.into_iter().any(replace));
        }
    }

    /// Changes as many as it can of the nodes that `applies` picks. It must not pick a changed one.
    pub(crate) fn sweep<N: Node>(&mut self, applies: impl Fn(&N) -> bool, change: impl Fn(&mut N)) {
        let count = self.tree.gather(|node: &mut N| applies(node).then_some(())).len();
        in_runs(count, |run| {
            self.attempt(|tree| {
                let mut indices = 0..;
                tree.each(|node: &mut N| {
                    if applies(node) && indices.next().is_some_and(|index| run.contains(&index)) {
                        change(node);
                    }
                });
            })
        });
    }
}
