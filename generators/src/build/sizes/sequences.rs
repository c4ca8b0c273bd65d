//! Long lists and strings, and loops in which what is shared depends on the turn.

use rocsmith_syntax::ast::{BinaryOp, Expr, ExprKind, NumberType, Pattern, PatternKind, StrPart};

use super::branches::branch;
use super::counts::{COMPUTED, WRITTEN};
use super::parts::index;
use super::word;
use crate::build::{Builder, call};
use crate::feature::Feature;
use crate::model::{Con, Ty};
use crate::names::FUNCTIONS;

/// So many rows of nothing, to count by.
fn blanks(count: usize) -> Expr {
    call("List.repeat", [Expr::unit(), index(count)])
}

impl Builder<'_, '_> {
    /// A type of element that is quick to observe. Its stride may be anything from zero on.
    fn element_type(&mut self) -> Ty {
        let simple = |this: &mut Self| match this.simple_type() {
            Ty { con: Con::Number(number), .. } if !number.is_integer() => word(),
            ty => ty,
        };
        match self.choices.chance(30) {
            true => Ty::new(Con::Tuple, [NumberType::U16.into(), simple(self)]),
            false => simple(self),
        }
    }

    /// A value of such a type that depends on a word.
    fn element_from(&mut self, number: &Expr, ty: &Ty) -> Expr {
        match ty.con {
            Con::Record(_) => Expr::unit(),
            Con::Box => call("Box.box", [self.element_from(number, &ty.args[0])]),
            Con::Tuple => ExprKind::Tuple(
                ty.args.iter().map(|part| self.element_from(number, part)).collect(),
            )
            .into(),
            _ => self.mix(vec![(number.clone(), word())], ty),
        }
    }

    /// A list goes through a few updates, and some of its earlier states are read again.
    pub(super) fn long_list(&mut self) -> Expr {
        let element = self.element_type();
        let (ty, length) = (Ty::list(element.clone()), self.length(COMPUTED));
        let read = self.top_function(std::slice::from_ref(&ty), &word(), |this, mut params| {
            let list = params.remove(0).0;
            let each =
                this.digest_each(list.clone(), &element, |_, each| vec![(each, element.clone())]);
            this.digest([(each, word()), (call("List.len", [list]), word())])
        });
        let mut list = self.list_of_length(&element, length);
        let mut results = Vec::new();
        for _ in 0..self.choices.below(4) {
            list = Expr::var(self.renamed(&ty, list));
            if self.choices.chance(40) {
                results.push((call(&read, [list.clone()]), word()));
            }
            let (place, new) = (index(self.probe(length + 1)), self.part(&element));
            list = self.updated(list, place, new);
        }
        let list = Expr::var(self.renamed(&ty, list));
        if self.settings.tolerates(Feature::ListPattern) && self.choices.chance(40) {
            results.push((self.long_pattern(&list, &element, &read), word()));
        }
        results.push((call(&read, [list]), word()));
        self.digest(results)
    }

    fn list_of_length(&mut self, element: &Ty, length: usize) -> Expr {
        let is_written =
            element.args.is_empty() && (1..self.settings.widest.min(2 * WRITTEN)).contains(&length);
        match self.choices.weighted(&[2, 2, 2, 3 * usize::from(is_written)]) {
            // Each row holds a reference to one value.
            0 => call("List.repeat", [self.part(element), index(length)]),
            1 => {
                let make = self.closure(&[Ty::unit(), word()], |this, params| {
                    this.element_from(&params[1].0, element)
                });
                call("List.map_with_index", [blanks(length), make])
            }
            2 => {
                let grow = self.closure(
                    &[Ty::list(element.clone()), Ty::unit(), word()],
                    |this, params| {
                        call(
                            "List.append",
                            [params[0].0.clone(), this.element_from(&params[2].0, element)],
                        )
                    },
                );
                call(
                    "List.walk_with_index",
                    [blanks(length), ExprKind::List(Vec::new()).into(), grow],
                )
            }
            _ => ExprKind::List(self.parts_of(&vec![element.clone(); length])).into(),
        }
    }

    fn updated(&mut self, list: Expr, place: Expr, new: Expr) -> Expr {
        match self.choices.weighted(&[5, 3, 2, 1, 1, 1, 3]) {
            0 => call("List.set", [list, place, new]),
            1 => call("List.append", [list, new]),
            2 => call("List.swap", [list, index(0), place]),
            3 => call("List.prepend", [list, new]),
            4 => call("List.reverse", [list]),
            5 => call("List.concat", [list, ExprKind::List(vec![new.clone(), new]).into()]),
            _ => {
                let cuts = ["List.drop_first", "List.take_first", "List.take_last", "List.drop_at"];
                call("List.append", [call(self.choices.pick(&cuts), [list, place]), new])
            }
        }
    }

    /// A list pattern of many elements, which names the rest and the element next to it.
    fn long_pattern(&mut self, list: &Expr, element: &Ty, read: &str) -> Expr {
        let (name, rest) = (self.local_name(element), self.local_name(&Ty::list(element.clone())));
        let mut items = vec![Pattern::wildcard(); self.count(64) - 1];
        items.extend([Pattern::var(name.clone()), PatternKind::Rest(Some(rest.clone())).into()]);
        if self.choices.chance(50) {
            items.reverse();
        }
        let open = self.open();
        let body = self
            .digest([(Expr::var(name), element.clone()), (call(read, [Expr::var(rest)]), word())]);
        let found = branch(PatternKind::List(items), self.close_as_is(open, body));
        self.when_expr(list.clone(), vec![found, branch(PatternKind::Wildcard, index(0))])
    }

    /// Strings on both sides of two boundaries, each beside copies that differ in a byte at most.
    pub(super) fn long_strings(&mut self) -> Expr {
        let (text, truth): (Ty, Ty) = (Con::Str.into(), Con::Bool.into());
        let compare = self.top_function(&[text.clone(), text.clone()], &word(), |this, params| {
            let [left, right] = [0, 1].map(|side| params[side].0.clone());
            let mut results =
                vec![(Expr::binary(BinaryOp::Eq, left.clone(), right.clone()), truth.clone())];
            results.push(match this.choices.below(4) {
                0 => (call("Str.concat", [left, this.string()]), text.clone()),
                1 => (call("Str.drop_prefix", [left, Expr::string("a")]), text.clone()),
                2 => (call("Str.starts_with", [left, right]), truth),
                _ => (call("Str.concat", [left, right]), text.clone()),
            });
            this.digest(results.into_iter().chain(params))
        });
        let mut results = Vec::new();
        for last in [32, WRITTEN] {
            let boundary = self.boundary(last, true);
            for length in boundary - 1..=boundary + 1 {
                let letters: String = ('a'..='z').cycle().take(length).collect();
                let value = self.spelled(&letters);
                let value = Expr::var(self.renamed(&text, value));
                for place in [length.saturating_sub(1), self.probe(length + 1)] {
                    let changed =
                        letters.char_indices().map(|(at, old)| if at == place { '#' } else { old });
                    let other = self.spelled(&changed.collect::<String>());
                    results.push((call(&compare, [value.clone(), other]), word()));
                }
            }
        }
        self.digest(results)
    }

    /// An ASCII text as a literal, or joined from pieces as the program runs.
    fn spelled(&mut self, text: &str) -> Expr {
        let (front, back) = text.split_at(self.probe(text.len() + 1));
        match self.choices.weighted(&[6, 5, 1]) {
            0 => Expr::string(text),
            1 => call("Str.concat", [Expr::string(front), Expr::string(back)]),
            _ => {
                let front = Expr::var(self.renamed(&Con::Str.into(), Expr::string(front)));
                Expr::interpolate([StrPart::Expr(front), StrPart::Text(back.into())])
            }
        }
    }

    /// A loop updates a list or a string on every turn, and keeps its old state on one. It is run
    /// once for each of several such turns.
    pub(super) fn shared_on_one_turn(&mut self) -> Expr {
        let turns =
            if self.choices.chance(70) { self.choices.between(3, 9) } else { self.length(128) };
        let is_text = self.settings.tolerates(Feature::Str) && self.choices.chance(15);
        let ty = if is_text { Con::Str.into() } else { Ty::list(self.element_type()) };
        let kept = Ty::list(ty.clone());
        let state = Ty::record(vec![("body", ty.clone()), ("left", kept.clone())]);
        let record = |body, left| {
            Expr::from(ExprKind::Record(vec![("body".into(), body), ("left".into(), left)]))
        };
        let (name, is_annotated) = (self.names.next_of(FUNCTIONS), self.annotates());
        let in_record = self.choices.chance(40);
        let carried = if in_record { vec![state.clone()] } else { vec![ty.clone(), kept.clone()] };
        let pack = |body, left| if in_record { vec![record(body, left)] } else { vec![body, left] };
        let params = [vec![word(), word()], carried].concat();
        self.define_top(&name, is_annotated, &params, &state, |this, params| {
            let [turn, chosen] = [0, 1].map(|place| params[place].0.clone());
            let [body, left] = [(2, "body"), (3, "left")].map(|(place, label)| match in_record {
                true => ExprKind::Field(Box::new(params[2].0.clone()), label.into()).into(),
                false => params[place].0.clone(),
            });
            let done = record(body.clone(), left.clone());
            let open = this.open();
            let is_chosen = Expr::binary(BinaryOp::Eq, turn.clone(), chosen.clone());
            let longer =
                Expr::if_else(is_chosen, call("List.append", [left.clone(), body.clone()]), left);
            let left = Expr::var(this.renamed(&kept, longer));
            let body = match ty.args.first() {
                Some(element) => {
                    let new = this.element_from(&turn, element);
                    this.updated(body, Expr::binary(BinaryOp::Rem, turn.clone(), index(3)), new)
                }
                None => call("Str.concat", [body, this.element_from(&turn, &ty)]),
            };
            let next = vec![Expr::binary(BinaryOp::Add, turn.clone(), index(1)), chosen];
            let again = Expr::call(Expr::var(&name), [next, pack(body, left)].concat());
            let again = this.close_as_is(open, again);
            this.if_expr(Expr::binary(BinaryOp::Eq, turn, index(turns)), done, again)
        });
        let chosen = self.probes(turns + 1).into_iter().map(index).collect();
        self.digest_each(ExprKind::List(chosen).into(), &word(), |this, chosen| {
            let first = match ty.args.first() {
                Some(element) => ExprKind::List(this.parts_of(&vec![element.clone(); 3])).into(),
                None => this.part(&ty),
            };
            let args =
                [vec![index(0), chosen], pack(first, ExprKind::List(Vec::new()).into())].concat();
            vec![(Expr::call(Expr::var(&name), args), state)]
        })
    }
}
