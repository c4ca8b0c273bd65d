//! A choice among many numbers, strings or lengths, and the keys that reach its far branches.

use rocsmith_syntax::ast::{
    BinaryOp, Branch, Expr, ExprKind, Number, NumberClass, NumberType, Pattern, PatternKind,
};

use super::counts::WRITTEN;
use super::parts::{index, integer};
use super::word;
use crate::build::{Builder, call};
use crate::feature::Feature;
use crate::model::{Con, Ty};

/// The last boundary for a chain of `else if`, each of which is a level of nesting.
const CHAINED: usize = 64;

pub(super) fn branch(pattern: PatternKind, body: Expr) -> Branch {
    Branch { patterns: vec![pattern.into()], guard: None, body }
}

/// Different values of one type, each as an expression and as a pattern.
type Keys = (Ty, Vec<(Expr, PatternKind)>);

impl Builder<'_, '_> {
    pub(super) fn many_branches(&mut self) -> Expr {
        let weights = [(Feature::When, 6), (Feature::Str, 2), (Feature::ListPattern, 1)];
        let weights = weights.map(|row| if self.settings.tolerates(row.0) { row.1 } else { 0 });
        // The last key has no branch of its own.
        let (ty, keys) = match self.choices.weighted(&weights) {
            0 => self.number_keys(),
            1 => self.string_keys(),
            _ => self.length_keys(),
        };
        let listed = &keys[..keys.len() - 1];
        let is_chain =
            listed.len() <= CHAINED + 1 && ty.con != Con::List && self.choices.chance(15);
        let choose = self.top_function(std::slice::from_ref(&ty), &word(), |this, mut params| {
            let subject = params.remove(0).0;
            if is_chain {
                return listed.iter().enumerate().rfold(index(0), |otherwise, (number, key)| {
                    let is_it = Expr::binary(BinaryOp::Eq, subject.clone(), key.0.clone());
                    Expr::if_else(is_it, index(number + 1), otherwise)
                });
            }
            let branches = this.key_branches(listed);
            this.when_expr(subject, branches)
        });
        let probes = self.probes(keys.len()).into_iter().map(|number| keys[number].0.clone());
        self.digest_each(ExprKind::List(probes.collect()).into(), &ty, |_, key| {
            vec![(call(&choose, [key]), word())]
        })
    }

    /// Some keys share a branch as alternatives, and some branches have guards.
    fn key_branches(&mut self, keys: &[(Expr, PatternKind)]) -> Vec<Branch> {
        let mut percent = |feature, options: &[usize]| {
            if self.settings.tolerates(feature) { self.choices.pick(options) } else { 0 }
        };
        let shared = percent(Feature::Alternatives, &[0, 0, 0, 20, 95]);
        let guarded = percent(Feature::Guard, &[0, 0, 10]);
        let mut branches: Vec<Branch> = Vec::new();
        for (number, (_, pattern)) in keys.iter().enumerate() {
            match branches.last_mut().filter(|_| self.choices.chance(shared)) {
                Some(last) => last.patterns.push(pattern.clone().into()),
                None => {
                    let guard =
                        self.choices.chance(guarded).then(|| call("Num.is_odd", [index(number)]));
                    branches.push(Branch { guard, ..branch(pattern.clone(), index(number + 1)) });
                }
            }
        }
        if self.choices.chance(30) {
            self.choices.shuffle(&mut branches);
        }
        branches.push(branch(PatternKind::Wildcard, index(0)));
        branches
    }

    /// Dense or sparse, from zero or from elsewhere.
    fn number_keys(&mut self) -> Keys {
        let count = self.count(WRITTEN) as i128;
        let step = self.choices.pick(&[1, 1, 1, 1, 2, 3, 5, 1 << 8, 1 << 32]);
        let first = self.choices.pick(&[0, 0, 0, 1, 120, -count / 2 * step]);
        let fits = |number: &NumberType| {
            let bits = number.bits().min(100) - u32::from(number.is_signed());
            number.is_integer()
                && (number.bits() < 128 || self.settings.allows(Feature::Wide))
                && (first >= 0 || number.is_signed())
                && (first + count * step).max(-first) < 1 << bits
        };
        let fitting: Vec<NumberType> = NumberType::ALL.into_iter().filter(fits).collect();
        let number = self.choices.pick(&fitting);
        let key = |value| {
            let literal = Number::integer(value, NumberClass::Suffixed(number));
            (integer(value, number), PatternKind::Number(literal))
        };
        (number.into(), (0..=count).map(|it| key(first + it * step)).collect())
    }

    /// Strings of one length that differ only at their ends.
    fn string_keys(&mut self) -> Keys {
        let (count, width) = (self.count(64), self.length(32));
        let key = |text: String| (Expr::string(&*text), PatternKind::Str(text));
        (Con::Str.into(), (0..=count).map(|it| key(format!("{it:x>width$}"))).collect())
    }

    fn length_keys(&mut self) -> Keys {
        let key = |length| {
            let list = call("List.repeat", [integer(0, NumberType::U8), index(length)]);
            (list, PatternKind::List(vec![Pattern::wildcard(); length]))
        };
        (Ty::list(NumberType::U8.into()), (0..=self.count(16)).map(key).collect())
    }
}
