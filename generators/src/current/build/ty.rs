//! The types that the builder plans with.

use rocsmith_syntax::Name;
use rocsmith_syntax::current::ast::{Rest, Type, TypeKind};
use rocsmith_syntax::resolved::NumberType;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(in crate::current) struct Ty {
    pub con: Con,
    pub args: Vec<Ty>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(in crate::current) enum Con {
    /// With its whole path, as in `Shapes.Stone`.
    Named(Name),
    Var(Name),
    /// The parameters, and then the result.
    Function,
    Tuple,
    /// Labels in order, and then perhaps a variable for the rest.
    Record,
    Union,
    /// A field with its type, or a tag with its payloads.
    Label(Name),
}

/// What the variables of a signature stand for. It is applied once, so no name is captured.
pub(in crate::current) type Bindings = Vec<(Name, Ty)>;

pub(in crate::current) fn bound<'b>(bindings: &'b Bindings, var: &Name) -> Option<&'b Ty> {
    bindings.iter().find(|it| it.0 == *var).map(|it| &it.1)
}

impl Ty {
    pub(in crate::current) fn new(con: Con, args: impl IntoIterator<Item = Self>) -> Self {
        let mut args = Vec::from_iter(args);
        if matches!(con, Con::Record | Con::Union) {
            if let Some(rest) = args.pop_if(|last| last.con == con) {
                args.extend(rest.args);
            }
            args.sort_by_key(|part| (part.label().is_none(), part.label().cloned()));
        }
        Self { con, args }
    }

    pub(in crate::current) fn named(name: &str, args: impl IntoIterator<Item = Self>) -> Self {
        Self::new(Con::Named(name.into()), args)
    }

    pub(in crate::current) fn plain(name: &str) -> Self {
        Self::named(name, [])
    }

    pub(in crate::current) fn var(name: &str) -> Self {
        Self::new(Con::Var(name.into()), [])
    }

    pub(in crate::current) fn labelled(label: &str, parts: impl IntoIterator<Item = Self>) -> Self {
        Self::new(Con::Label(label.into()), parts)
    }

    pub(in crate::current) fn function(
        params: impl IntoIterator<Item = Self>,
        result: Self,
    ) -> Self {
        Self::new(Con::Function, params.into_iter().chain([result]))
    }

    pub(in crate::current) fn unit() -> Self {
        Self::new(Con::Record, [])
    }

    /// Each `..` becomes a variable of its own, which `rests` counts.
    pub(in crate::current) fn read(written: &Type, rests: &mut usize) -> Self {
        fn all(types: &[Type], rests: &mut usize) -> Vec<Ty> {
            types.iter().map(|it| Ty::read(it, rests)).collect()
        }
        let (con, mut parts, rest) = match &written.kind {
            TypeKind::Variable(name) => return Self::var(name),
            TypeKind::Hole => return Self::plain("_"),
            TypeKind::Apply(path, args) => return Self::named(&path.join("."), all(args, rests)),
            TypeKind::Function { params, result, .. } => {
                return Self::function(all(params, rests), Self::read(result, rests));
            }
            TypeKind::Tuple(parts) => return Self::new(Con::Tuple, all(parts, rests)),
            TypeKind::Parenthesized(inner) => return Self::read(inner, rests),
            TypeKind::Record(fields, rest) => {
                let fields = fields.iter().map(|it| (&it.name.name, Self::read(&it.ty, rests)));
                (Con::Record, Vec::from_iter(fields.map(|it| Self::labelled(it.0, [it.1]))), rest)
            }
            TypeKind::Union(tags, rest) => {
                let tags = tags.iter().map(|it| Self::labelled(&it.0.name, all(&it.1, rests)));
                (Con::Union, tags.collect(), rest)
            }
        };
        *rests += 1;
        match rest {
            Rest::Closed => {}
            Rest::Open => parts.push(Self::var(&format!("_{rests}"))),
            Rest::Named(rest) => parts.push(Self::read(rest, rests)),
        }
        Self::new(con, parts)
    }

    /// Empty unless it is a named type.
    pub(in crate::current) fn name(&self) -> &str {
        if let Con::Named(name) = &self.con { name } else { "" }
    }

    pub(in crate::current) fn label(&self) -> Option<&Name> {
        if let Con::Label(name) = &self.con { Some(name) } else { None }
    }

    pub(in crate::current) fn as_var(&self) -> Option<&Name> {
        if let Con::Var(name) = &self.con { Some(name) } else { None }
    }

    pub(in crate::current) fn number(&self) -> Option<NumberType> {
        NumberType::ALL.into_iter().find(|it| it.name() == self.name())
    }

    pub(in crate::current) fn is_integer(&self) -> bool {
        self.number().is_some_and(NumberType::is_integer)
    }

    pub(in crate::current) fn is_scalar(&self) -> bool {
        self.number().is_some() || matches!(self.name(), "Str" | "Bool")
    }

    pub(in crate::current) fn is_unit(&self) -> bool {
        self.con == Con::Record && self.args.is_empty()
    }

    pub(in crate::current) fn is_function(&self) -> bool {
        self.con == Con::Function
    }

    /// The parameters and the result of a function.
    pub(in crate::current) fn signature(&self) -> Option<(&[Self], &Self)> {
        let (result, params) = self.args.split_last().filter(|_| self.is_function())?;
        Some((params, result))
    }

    pub(in crate::current) fn labels(&self) -> impl Iterator<Item = (&Name, &[Self])> {
        self.args.iter().filter_map(|part| Some((part.label()?, &part.args[..])))
    }

    /// The variable that ends an open record or union.
    pub(in crate::current) fn rest(&self) -> Option<&Name> {
        self.args.last().filter(|_| matches!(self.con, Con::Record | Con::Union))?.as_var()
    }

    /// Itself and all that is in it, the outermost first.
    pub(in crate::current) fn subtypes(&self) -> Vec<&Self> {
        let (mut all, mut next) = (vec![self], 0);
        while let Some(&ty) = all.get(next) {
            all.extend(&ty.args);
            next += 1;
        }
        all
    }

    pub(in crate::current) fn any(&self, is_wanted: &dyn Fn(&Self) -> bool) -> bool {
        is_wanted(self) || self.args.iter().any(|part| part.any(is_wanted))
    }

    pub(in crate::current) fn mentions(&self, var: &Name) -> bool {
        self.any(&|part| part.as_var() == Some(var))
    }

    pub(in crate::current) fn is_closed(&self) -> bool {
        !self.any(&|part| part.as_var().is_some())
    }

    pub(in crate::current) fn vars(&self) -> Vec<Name> {
        let mut vars = Vec::new();
        for var in self.subtypes().into_iter().filter_map(Self::as_var) {
            vars.extend((!vars.contains(var)).then(|| var.clone()));
        }
        vars
    }

    pub(in crate::current) fn with(&self, bindings: &Bindings) -> Self {
        match self.as_var().and_then(|var| bound(bindings, var)) {
            Some(ty) => ty.clone(),
            None => Self::new(self.con.clone(), self.args.iter().map(|part| part.with(bindings))),
        }
    }

    pub(in crate::current) fn replacing(&self, old: &Self, new: &Self) -> Self {
        match self == old {
            true => new.clone(),
            false => Self::new(self.con.clone(), self.args.iter().map(|it| it.replacing(old, new))),
        }
    }

    /// Whether it becomes `target` for some types of `vars`, which are added to `bindings`.
    pub(in crate::current) fn fits(
        &self,
        target: &Self,
        vars: &[Name],
        bindings: &mut Bindings,
    ) -> bool {
        if let Some(var) = self.as_var().filter(|var| vars.contains(var)) {
            return bound(bindings, var).map(|ty| ty == target).unwrap_or_else(|| {
                bindings.push((var.clone(), target.clone()));
                true
            });
        }
        if self.con != target.con {
            return false;
        }
        let Some(rest) = self.rest().filter(|rest| vars.contains(rest)) else {
            return self.args.len() == target.args.len()
                && self.args.iter().zip(&target.args).all(|it| it.0.fits(it.1, vars, bindings));
        };
        let mut others = target.args.clone();
        self.args[..self.args.len() - 1].iter().all(|part| {
            let place = others.iter().position(|other| other.con == part.con);
            place.is_some_and(|at| part.fits(&others.remove(at), vars, bindings))
        }) && Self::var(rest).fits(&Self::new(self.con.clone(), others), vars, bindings)
    }
}
