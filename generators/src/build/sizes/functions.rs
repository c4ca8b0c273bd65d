//! Many arguments, captures, locals or lambdas, and calls that nest deeply.

use rocsmith_syntax::Name;
use rocsmith_syntax::ast::{BinaryOp, Expr, ExprKind};

use super::counts::{COMPUTED, WRITTEN};
use super::parts::index;
use super::word;
use crate::build::observe::Digest;
use crate::build::{Builder, call};
use crate::feature::Feature;
use crate::model::Ty;
use crate::names::FUNCTIONS;

impl Builder<'_, '_> {
    /// A function that is called by name and as a value. It may first call itself with other
    /// arguments, of which some have changed places.
    pub(super) fn many_arguments(&mut self) -> Expr {
        let count = self.count(128);
        let params = [vec![word()], self.mixed_types(count - 1)].concat();
        let (name, is_annotated) = (self.names.next_of(FUNCTIONS), self.annotates());
        let recurses = self.settings.tolerates(Feature::TailCall) && self.choices.chance(50);
        self.define_top(&name, is_annotated, &params, &word(), |this, values| {
            if !recurses {
                return this.digest(values);
            }
            let mut args: Vec<Expr> = values.iter().map(|value| value.0.clone()).collect();
            for _ in 0..4 {
                let place = this.probe(count);
                let twins: Vec<usize> =
                    (1..count).filter(|&it| it != place && params[it] == params[place]).collect();
                match this.choices.pick_if_any(&twins) {
                    _ if place == 0 => {}
                    Some(twin) if this.choices.chance(60) => args.swap(place, twin),
                    _ => args[place] = this.part(&params[place]),
                }
            }
            this.count_down(&name, args, |this| this.digest(values))
        });
        let callees = [Expr::var(&name), self.carried(Expr::var(&name))];
        let results = callees.map(|callee| {
            let args =
                [index(self.choices.between(1, 3))].into_iter().chain(self.parts_of(&params[1..]));
            (Expr::var(self.renamed(&word(), Expr::call(callee, args.collect()))), word())
        });
        self.digest(results)
    }

    /// `done` if the first of `args` is zero, or else a call in which it is one less.
    fn count_down(
        &mut self,
        callee: &Name,
        mut args: Vec<Expr>,
        done: impl FnOnce(&mut Self) -> Expr,
    ) -> Expr {
        let is_done = Expr::binary(BinaryOp::Eq, args[0].clone(), index(0));
        args[0] = Expr::binary(BinaryOp::Sub, args[0].take(), index(1));
        let open = self.open();
        let result = done(self);
        let result = self.close_as_is(open, result);
        self.if_expr(is_done, result, Expr::call(Expr::var(callee), args))
    }

    /// Variables whose values no compiler knows.
    fn locals(&mut self, count: usize) -> Digest {
        let types = self.mixed_types(count);
        let local = |ty: Ty| {
            let value = self.part(&ty);
            (self.carried_local(&ty, value), ty)
        };
        types.into_iter().map(local).collect()
    }

    /// They are all live at once, and are read in another order.
    pub(super) fn many_locals(&mut self) -> Expr {
        let count = self.count(WRITTEN);
        let mut locals = self.locals(count);
        self.choices.shuffle(&mut locals);
        self.digest(locals)
    }

    /// A closure, alone or in a set with another. Some of its captures are read again afterwards.
    pub(super) fn many_captures(&mut self) -> Expr {
        let count = self.count(128);
        let captures = self.locals(count);
        let ty = Ty::function([word()], word());
        let mut closures = Vec::new();
        for taken in
            [count, self.choices.below(count.min(4))].into_iter().take(self.choices.between(1, 2))
        {
            closures.push(self.closure(&[word()], |this, params| {
                this.digest(captures[..taken].iter().cloned().chain(params))
            }));
        }
        let closures = closures.into_iter().map(|it| Expr::var(self.renamed(&ty, it))).collect();
        let called = self.call_each(closures);
        let mut results = vec![(Expr::var(self.renamed(&word(), called)), word())];
        results.extend(self.probes(count).into_iter().map(|place| captures[place].clone()));
        self.digest(results)
    }

    /// Puts functions from a word to a word in one list, and calls them all.
    fn call_each(&mut self, functions: Vec<Expr>) -> Expr {
        self.digest_each(
            ExprKind::List(functions).into(),
            &Ty::function([word()], word()),
            |this, each| vec![(Expr::call(each, vec![this.part(&word())]), word())],
        )
    }

    pub(super) fn many_lambdas(&mut self) -> Expr {
        let (count, captures) = (self.variant_count(), self.choices.below(3));
        let captures = self.locals(captures);
        let places: Vec<usize> = captures.iter().map(|_| self.probe(count)).collect();
        let lambda = |number: usize| {
            let own = captures.iter().zip(&places).filter(|pair| *pair.1 == number);
            let own: Digest = own.map(|pair| pair.0.clone()).collect();
            if own.is_empty() {
                return self.closure(&[word()], |_, _| index(number));
            }
            let lambda =
                self.closure(&[word()], |this, params| this.digest(own.into_iter().chain(params)));
            Expr::var(self.renamed(&Ty::function([word()], word()), lambda))
        };
        let lambdas = (0..count).map(lambda).collect();
        self.call_each(lambdas)
    }

    pub(super) fn deep_calls(&mut self) -> Expr {
        match self.choices.below(3) {
            0 => self.call_chain(),
            1 if self.settings.tolerates(Feature::FoldedFunctions) => self.closure_chain(),
            _ => {
                let depth = self.count(32);
                let params = self.mixed_types(depth);
                let function = self.curried(&params, Vec::new());
                let function = self.carried_local(&Ty::function([word()], word()), function);
                self.parts_of(&params)
                    .into_iter()
                    .fold(function, |callee, arg| Expr::call(callee, vec![arg]))
            }
        }
    }

    /// Functions that each call the next. The last may call the first, so that all are one group.
    fn call_chain(&mut self) -> Expr {
        let names: Vec<Name> =
            (0..self.count(128)).map(|_| self.names.next_of(FUNCTIONS)).collect();
        let is_ring = self.settings.tolerates(Feature::MutualRecursion) && self.choices.chance(50);
        let is_annotated = self.annotates();
        for (number, name) in names.iter().enumerate().rev() {
            self.define_top(name, is_annotated, &[word()], &word(), |this, mut params| {
                let fuel = params.remove(0).0;
                match names.get(number + 1) {
                    Some(next) => this
                        .mix(vec![(call(next, [fuel]), word()), (index(number), word())], &word()),
                    None if is_ring => this.count_down(&names[0], vec![fuel], |_| index(7)),
                    None => fuel,
                }
            });
        }
        call(&names[0], [index(self.length(COMPUTED / names.len()))])
    }

    /// A closure that captures one that captures another, and so on.
    fn closure_chain(&mut self) -> Expr {
        let ty = Ty::function([word()], word());
        let first = self.closure(&[word()], |_, mut params| params.remove(0).0);
        let wrap = self.closure(&[ty.clone(), word()], |this, mut outer| {
            this.closure(&[word()], |this, mut params| {
                let inner = Expr::call(outer.remove(0).0, vec![params.remove(0).0]);
                this.digest([(inner, word()), outer.remove(0)])
            })
        });
        let links = call("List.repeat", [self.part(&word()), index(self.length(COMPUTED))]);
        call(&self.renamed(&ty, call("List.walk", [links, first, wrap])), [index(1)])
    }

    /// One lambda inside another for each parameter. The innermost reads them all.
    fn curried(&mut self, params: &[Ty], mut outer: Digest) -> Expr {
        let Some((first, rest)) = params.split_at_checked(1) else { return self.digest(outer) };
        self.closure(first, |this, own| {
            outer.extend(own);
            this.curried(rest, outer)
        })
    }
}
