//! Inventing nominal types, with the methods that syntax and the library know by name.

use rocsmith_syntax::Name;
use rocsmith_syntax::current::ast::*;

use super::annotate::declaration;
use super::routes::only_at;
use super::ty::{Con, Ty};
use super::world::Nominal;
use super::{Builder, Goal};
use crate::current::quote::{
    binder, branch, define, lambda, matching, path, quote, quote_statements,
};
use crate::feature::Feature;
use crate::names::{OPAQUES, RECURSIVE_TYPES};

impl Builder<'_, '_> {
    pub(super) fn nominal_type(&mut self, depth: usize) -> Ty {
        let own = Vec::from_iter(self.nominals.iter().filter(|it| !it.is_builtin).map(Nominal::ty));
        match self.choices.pick_if_any(&own).filter(|_| !self.has_room() || self.choices.chance(60))
        {
            Some(ty) => self.applied(&ty),
            None if self.wants(Feature::RecursiveType, 20) => self.recursive_type(),
            None if self.wants(Feature::OptionalField, 45) => self.new_record_with_kinds(),
            None => self.new_nominal(depth),
        }
    }

    fn applied(&mut self, ty: &Ty) -> Ty {
        Ty::named(ty.name(), Vec::from_iter(ty.args.iter().map(|_| self.closed_type(1))))
    }

    fn declare(&mut self, words: &[&str], params: Vec<Name>, backing: Ty) -> usize {
        let mut path = self.names.next_of(words);
        let nests_deeply = self.settings.allows(Feature::DeepNesting);
        // The others are taken apart by a pattern that names them.
        let may_nest = backing.con == Con::Union || self.settings.allows(Feature::QualifiedPattern);
        let is_host = |it: &&Nominal| {
            may_nest
                && !it.is_builtin
                && it.sort != DeclarationSort::Alias
                && (nests_deeply || !it.path.contains('.'))
        };
        let hosts = Vec::from_iter(self.nominals.iter().filter(is_host).map(|it| it.path.clone()));
        if let Some(host) =
            self.choices.pick_if_any(&hosts).filter(|_| self.wants(Feature::NestedType, 60))
        {
            path = format!("{host}.{path}").into();
            self.declare_feature(if host.contains('.') {
                Feature::DeepNesting
            } else {
                Feature::NestedType
            });
        }
        let sort = if self.choices.chance(20) {
            DeclarationSort::Opaque
        } else {
            DeclarationSort::Nominal
        };
        self.lines += 2;
        self.nominals.push(Nominal {
            is_builtin: false,
            sort,
            ..Nominal::builtin(&path, params, backing)
        });
        self.nominals.len() - 1
    }

    pub(super) fn new_nominal(&mut self, depth: usize) -> Ty {
        let supplies = std::mem::take(&mut self.scope.supplies);
        let kinds = [
            (Feature::Constructor, 4, 0),
            (Feature::Record, 4, 1),
            (Feature::Union, 4, 2),
            (Feature::Lambda, 2, 3),
        ];
        let mut backing = match self.choose(&kinds) {
            0 if self.choices.chance(70) => self.scalar_type(),
            0 => self.part_type(depth.min(1)),
            1 => self.record_type(depth.min(1)),
            2 => self.union_type(depth.min(1)),
            _ => self.function_type(0),
        };
        self.scope.supplies = supplies;
        let params =
            Vec::from_iter(self.wants(Feature::OpaqueParameter, 25).then(|| self.fresh_var()));
        if let Some(param) = params.first().map(|it| Ty::var(it)) {
            self.declare_feature(Feature::OpaqueParameter);
            // Its methods can always get a value of the parameter.
            match backing.con {
                Con::Union => {
                    backing.args.iter_mut().for_each(|tag| tag.args.insert(0, param.clone()))
                }
                Con::Record if !backing.is_unit() => backing.args[0].args[0] = param,
                _ => backing = Ty::new(Con::Tuple, [param, backing]),
            }
        }
        let index = self.declare(OPAQUES, params, backing);
        self.add_well_known(index);
        self.applied(&self.nominals[index].ty())
    }

    /// Its first tag is an end, so its values can be small.
    pub(super) fn recursive_type(&mut self) -> Ty {
        let is_whole = |it: &&Nominal| it.is_recursive && it.backing.con == Con::Union;
        let known = Vec::from_iter(self.nominals.iter().filter(is_whole).map(Nominal::ty));
        if let Some(ty) = self.choices.pick_if_any(&known).filter(|_| self.choices.chance(75)) {
            return self.applied(&ty);
        }
        let params =
            Vec::from_iter(self.wants(Feature::OpaqueParameter, 30).then(|| self.fresh_var()));
        let own_item = params.first().map(|it| Ty::var(it));
        let item = own_item.clone().unwrap_or_else(|| self.closed_type(0));
        let index = self.declare(RECURSIVE_TYPES, params.clone(), Ty::unit());
        let own = self.nominals[index].ty();
        let kinds = [
            Feature::Constructor,
            Feature::LazyType,
            Feature::Box,
            Feature::List,
            Feature::MutualTypes,
        ];
        let kind =
            self.choose(&kinds.map(|it| (it, if it == Feature::Constructor { 5 } else { 2 }, it)));
        let inner = match kind {
            Feature::LazyType => Ty::function([Ty::unit()], own.clone()),
            Feature::Box => Ty::named("Box", [own.clone()]),
            Feature::List => Ty::named("List", [own.clone()]),
            Feature::MutualTypes => {
                let fields =
                    [Ty::labelled("body", [item.clone()]), Ty::labelled("right", [own.clone()])];
                let partner = self.declare(RECURSIVE_TYPES, params, Ty::new(Con::Record, fields));
                self.nominals[partner].is_recursive = true;
                self.nominals[partner].ty()
            }
            _ => own.clone(),
        };
        self.declare_feature(kind);
        let payloads =
            [item, inner].into_iter().chain(self.choices.chance(25).then(|| own.clone()));
        let tags = [Ty::labelled("End", own_item), Ty::labelled("Link", payloads)];
        (self.nominals[index].backing, self.nominals[index].is_recursive) =
            (Ty::new(Con::Union, tags), true);
        self.add_well_known(index);
        self.applied(&own)
    }

    /// A record with optional fields and fields that have defaults.
    fn new_record_with_kinds(&mut self) -> Ty {
        let backing = self.at_top_level(|this| this.record_type(1));
        let mut omissible = Vec::new();
        for (name, ty) in backing.labels() {
            if omissible.is_empty() || self.choices.chance(60) {
                let has_default = ty[0].is_scalar() && self.choices.chance(65);
                let default = has_default
                    .then(|| self.at_top_level(|this| this.literal(&Goal::known(&ty[0], 0))));
                omissible.push((name.clone(), default));
            }
        }
        let index = self.declare(OPAQUES, Vec::new(), backing);
        self.nominals[index].omissible = omissible;
        if self.choices.chance(50) {
            self.nominals[index].sort = DeclarationSort::Alias;
        }
        self.nominals[index].ty()
    }

    fn add_item(&mut self, index: usize, name: &str, statements: Vec<Statement>) {
        self.lines += statements.len();
        self.nominals[index].methods.push(name.into());
        self.nominals[index].items.extend(statements);
    }

    fn add_well_known(&mut self, index: usize) {
        let Nominal { path, params, backing, .. } = self.nominals[index].clone();
        let own = self.nominals[index].ty();
        let plain =
            params.iter().fold(backing.clone(), |ty, it| ty.replacing(&Ty::var(it), &Ty::unit()));
        let plain =
            plain.replacing(&Ty::named(&path, params.iter().map(|_| Ty::unit())), &Ty::unit());
        let derive = |this: &mut Self, name: &str| {
            this.add_item(index, name, quote_statements(&format!("{name} : _"), []));
            this.declare_feature(Feature::DerivedOpaque);
        };
        if self.is_comparable(&plain) && self.wants(Feature::DerivedOpaque, 40) {
            derive(self, "is_eq");
            let has_keys = self.settings.allows(Feature::Dict);
            (has_keys && self.derives(&plain, "to_hash")).then(|| derive(self, "to_hash"));
        } else if params.is_empty() && self.has_room() && self.wants(Feature::Custom, 15) {
            // Any function of a value gives an equivalence.
            let key = self.custom_method(&own, "key", self.digest.clone());
            let text =
                format!("is_eq : {path}, {path} -> Bool\nis_eq = |x, y| x.key() == {path}.key(y)");
            self.add_item(index, "is_eq", [key, quote_statements(&text, [])].concat());
        }
        if self.derives(&plain, "encoder_for") && self.wants(Feature::Json, 70) {
            ["encoder_for", "parser_for"].into_iter().for_each(|name| derive(self, name));
        }
        if params.is_empty()
            && self.settings.allows(Feature::Inspect)
            && self.wants(Feature::Custom, 20)
        {
            let method = self.custom_method(&own, "to_inspect", Ty::plain("Str"));
            self.add_item(index, "to_inspect", method);
        }
        if backing.is_scalar() && backing.name() != "Bool" && self.wants(Feature::CustomLiteral, 85)
        {
            let (name, text) = literal_method(&path, &backing, self.choices.chance(50));
            self.add_item(index, name, quote_statements(&text, []));
        }
    }

    /// A method whose result depends on all that it can see of its receiver.
    fn custom_method(&mut self, own: &Ty, name: &str, result: Ty) -> Vec<Statement> {
        self.declare_feature(Feature::Custom);
        self.at_top_level(|this| {
            let opening = this.open();
            let digest = this.observe_parts(Expr::name("value"), own, 0);
            let value = this.digest_as(&result, digest);
            let body = lambda(vec![binder("value")], this.close_as_is(opening, Some(value)));
            vec![define(
                Some(this.annotation(&Ty::function([own.clone()], result))),
                binder(name),
                body,
            )]
        })
    }

    /// Whether [`Self::supply_from`] gets a value of the variable from one of this type.
    pub(super) fn supplies(&self, ty: &Ty, var: &Name) -> bool {
        let is_it = |part: &Ty| part.as_var() == Some(var);
        match &ty.con {
            Con::Function => {
                matches!(&ty.args[..], [param, result] if *param == self.favourite && is_it(result))
            }
            Con::Record => {
                matches!(ty.labels().next(), Some((name, [part])) if name == "body" && is_it(part))
            }
            _ => is_it(ty) || self.own_nominal(ty).is_some() && ty.args.first().is_some_and(is_it),
        }
    }

    pub(super) fn supply_from(&mut self, name: &Name, ty: &Ty) -> Expr {
        let (value, backing, owner) = (Expr::name(name.clone()), self.backing(ty), ty.name());
        let text = match &backing.con {
            Con::Function => format!("_0(1.{})", self.favourite.name()),
            Con::Var(_) => return value,
            Con::Record if owner.is_empty() => "_0.body".into(),
            _ => {
                let part = self.fresh("inner");
                let tag = |(tag, payloads): (&Name, &[Ty])| {
                    PatternKind::Tag(
                        path(owner),
                        tag.clone(),
                        Some(only_at(0, payloads.len(), &part)),
                    )
                    .into()
                };
                let pattern = match backing.labels().next() {
                    None => PatternKind::Construct(path(owner), only_at(0, 2, &part)),
                    Some((field, _)) if backing.con == Con::Record => PatternKind::Record(
                        path(owner),
                        vec![(field.clone().into(), Some(binder(&part)))],
                        Some(None),
                    ),
                    Some(_) => {
                        let each =
                            backing.labels().map(|it| branch(tag(it), Expr::name(part.clone())));
                        return matching(value, each.collect());
                    }
                };
                return matching(value, vec![branch(pattern.into(), Expr::name(part))]);
            }
        };
        quote(&text, [value])
    }

    /// The declarations of the types directly inside `host`, or else at the top level.
    pub(super) fn declarations(&mut self, host: &str) -> Vec<Statement> {
        let mut statements = Vec::new();
        for nominal in self.nominals.clone().into_iter().filter(|it| !it.is_builtin) {
            let (outer, name) = nominal.path.rsplit_once('.').unwrap_or(("", &nominal.path));
            if outer != host {
                continue;
            }
            let mut body = super::annotate::plain(&nominal.backing);
            if let TypeKind::Record(fields, _) = &mut body.kind {
                for field in fields {
                    let kind = nominal.omissible.iter().find(|it| it.0 == field.name.name);
                    field.is_optional = kind.is_some_and(|it| it.1.is_none());
                    field.default = kind.and_then(|it| it.1.clone());
                }
            }
            let items = [self.declarations(&nominal.path), nominal.items].concat();
            let associated = Some(items).filter(|it| !it.is_empty());
            let declared = declaration(name, &nominal.params, nominal.sort, body);
            statements.push(StatementKind::Type(TypeDeclaration { associated, ..declared }).into());
        }
        statements
    }

    /// A type that lives in one block, around a value that is unwrapped again at once.
    pub(super) fn let_local_type(&mut self, goal: &Goal) -> Option<Expr> {
        let (ty, [first, rest]) = (self.closed_type(1), self.shares(goal.budget));
        let value = self.expr(&Goal::known(&ty, first));
        let (local, name) = (self.names.fresh("Local"), self.name_for(&ty));
        let (sort, methods, unwrap) = self.choices.pick(&[
            (DeclarationSort::Alias, "", "NAME : TYPE\nNAME = _0"),
            (DeclarationSort::Nominal, "", "TYPE.(NAME) = TYPE.(_0)"),
            (DeclarationSort::Nominal, "open = |TYPE.(held)| held", "NAME = TYPE.(_0).open()"),
            (DeclarationSort::Opaque, "open = |TYPE.(held)| held", "NAME = TYPE.open(TYPE.(_0))"),
        ]);
        let associated =
            (!methods.is_empty()).then(|| quote_statements(&methods.replace("TYPE", &local), []));
        let declared = declaration(&local, &[], sort, self.spelled(&ty));
        self.emit(StatementKind::Type(TypeDeclaration { associated, ..declared }).into());
        let value = self.mark(Feature::LocalType, value);
        self.emit_quoted(&unwrap.replace("TYPE", &local).replace("NAME", &name), [value]);
        self.bind(&name, &ty, true);
        Some(self.expr(&goal.with_budget(rest)))
    }
}

fn literal_method(path: &str, backing: &Ty, interpolates: bool) -> (&'static str, String) {
    let (name, signature, body) = match backing.name() {
        "Str" if interpolates => (
            "from_interpolation",
            format!("Str, Iter((Str, Str)) -> {path}"),
            format!(
                "|start, rest| {path}.(rest.fold(start, |text, (part, after)| \"${{text}}<${{part}}>${{after}}\"))"
            ),
        ),
        "Str" => (
            "from_quote",
            format!("Str -> Try({path}, [BadQuotedBytes(Str)])"),
            format!("|text| Ok({path}.(text))"),
        ),
        number => (
            "from_numeral",
            format!("Numeral -> Try({path}, [InvalidNumeral(Str)])"),
            format!("|digits| {number}.from_numeral(digits).map_ok(|n| {path}.(n))"),
        ),
    };
    (name, format!("{name} : {signature}\n{name} = {body}"))
}
