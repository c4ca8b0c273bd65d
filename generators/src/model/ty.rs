//! The generator's types: finite trees of constructors, with no rows and no lambda sets.
//!
//! They are the types that the generator intends. Inference may find more general ones.

use std::rc::Rc;

use rocsmith_syntax::ast::NumberType;

use crate::names::Label;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct VarId(pub(crate) usize);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct DeclId(pub(crate) usize);

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Ty {
    pub(crate) con: Con,
    pub(crate) args: Rc<[Ty]>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Con {
    Number(NumberType),
    Bool,
    Str,
    Var(VarId),
    List,
    Box,
    Dict,
    Set,
    Tuple,
    /// The labels are sorted.
    Record(Rc<[Label]>),
    /// The tags, sorted, each with how many of the arguments are its payloads.
    Union(Rc<[(Label, usize)]>),
    /// The last argument is the result.
    Function,
    /// An opaque type or a recursive alias.
    Named(DeclId),
    /// In a library function's signature: an integer that must be a literal in this range.
    Between(i16, i16),
}

/// What each variable stands for.
pub(crate) type Subst = Vec<(VarId, Ty)>;

pub(crate) fn lookup(subst: &[(VarId, Ty)], var: VarId) -> Option<&Ty> {
    subst.iter().find(|(other, _)| *other == var).map(|(_, ty)| ty)
}

impl From<Con> for Ty {
    fn from(con: Con) -> Self {
        Self { con, args: Rc::default() }
    }
}

impl From<VarId> for Ty {
    fn from(var: VarId) -> Self {
        Con::Var(var).into()
    }
}

impl From<NumberType> for Ty {
    fn from(number: NumberType) -> Self {
        Con::Number(number).into()
    }
}

impl Ty {
    pub(crate) fn new(con: Con, args: impl IntoIterator<Item = Ty>) -> Self {
        Self { con, args: args.into_iter().collect() }
    }

    pub(crate) fn unit() -> Self {
        Self::record(Vec::new())
    }

    pub(crate) fn list(element: Self) -> Self {
        Self::new(Con::List, [element])
    }

    pub(crate) fn function(params: impl IntoIterator<Item = Ty>, result: Self) -> Self {
        Self::new(Con::Function, params.into_iter().chain([result]))
    }

    pub(crate) fn record(mut fields: Vec<(Label, Ty)>) -> Self {
        fields.sort_by_key(|field| field.0);
        let labels = fields.iter().map(|field| field.0).collect();
        Self::new(Con::Record(labels), fields.into_iter().map(|field| field.1))
    }

    pub(crate) fn union(mut tags: Vec<(Label, Vec<Ty>)>) -> Self {
        tags.sort_by_key(|tag| tag.0);
        let arities = tags.iter().map(|tag| (tag.0, tag.1.len())).collect();
        Self::new(Con::Union(arities), tags.into_iter().flat_map(|tag| tag.1))
    }

    pub(crate) fn result(ok: Self, err: Self) -> Self {
        Self::union(vec![("Err", vec![err]), ("Ok", vec![ok])])
    }

    pub(crate) fn as_var(&self) -> Option<VarId> {
        if let Con::Var(var) = self.con { Some(var) } else { None }
    }

    /// The parameters and the result.
    pub(crate) fn as_function(&self) -> Option<(&[Ty], &Ty)> {
        let (result, params) = self.args.split_last().filter(|_| self.is_function())?;
        Some((params, result))
    }

    /// The `Ok` and the `Err` type.
    pub(crate) fn as_result(&self) -> Option<(&Ty, &Ty)> {
        matches!(&self.con, Con::Union(tags) if **tags == [("Err", 1), ("Ok", 1)])
            .then(|| (&self.args[1], &self.args[0]))
    }

    pub(crate) fn is_function(&self) -> bool {
        self.con == Con::Function
    }

    pub(crate) fn is_unit(&self) -> bool {
        matches!(self.con, Con::Record(_)) && self.args.is_empty()
    }

    /// The tags of a union with their payloads. Other types have none.
    pub(crate) fn tags(&self) -> Vec<(Label, &[Ty])> {
        let Con::Union(tags) = &self.con else { return Vec::new() };
        let mut rest = &self.args[..];
        let mut take = |count| rest.split_off(..count).expect("arities add up to the arguments");
        tags.iter().map(|&(tag, arity)| (tag, take(arity))).collect()
    }

    pub(crate) fn size(&self) -> usize {
        1 + self.args.iter().map(Self::size).sum::<usize>()
    }

    /// Whether `test` holds for this type or one inside it.
    pub(crate) fn any(&self, test: &impl Fn(&Ty) -> bool) -> bool {
        test(self) || self.args.iter().any(|arg| arg.any(test))
    }

    pub(crate) fn mentions(&self, var: VarId) -> bool {
        self.any(&|part| part.con == Con::Var(var))
    }

    pub(crate) fn has_vars(&self) -> bool {
        self.any(&|part| part.as_var().is_some())
    }

    /// The variables, each once, from left to right.
    pub(crate) fn vars(&self) -> Vec<VarId> {
        let mut found = Vec::new();
        self.add_vars(&mut found);
        found
    }

    pub(crate) fn add_vars(&self, found: &mut Vec<VarId>) {
        found.extend(self.as_var().filter(|var| !found.contains(var)));
        self.args.iter().for_each(|arg| arg.add_vars(found));
    }

    pub(crate) fn map_args(&self, change: impl FnMut(&Ty) -> Ty) -> Self {
        Self::new(self.con.clone(), self.args.iter().map(change))
    }

    pub(crate) fn substitute(&self, subst: &[(VarId, Ty)]) -> Self {
        match self.con {
            Con::Var(var) => lookup(subst, var).unwrap_or(self).clone(),
            _ if self.args.is_empty() || subst.is_empty() => self.clone(),
            _ => self.map_args(|arg| arg.substitute(subst)),
        }
    }

    /// Extends `subst`, on `vars` only, so that it turns this type into `target`.
    pub(crate) fn matches(&self, target: &Ty, vars: &[VarId], subst: &mut Subst) -> bool {
        match self.con {
            Con::Var(var) if vars.contains(&var) => match lookup(subst, var) {
                Some(earlier) => earlier == target,
                None => {
                    subst.push((var, target.clone()));
                    true
                }
            },
            _ => {
                self.con == target.con
                    && self.args.len() == target.args.len()
                    && self.args.iter().zip(&*target.args).all(|(a, b)| a.matches(b, vars, subst))
            }
        }
    }
}
