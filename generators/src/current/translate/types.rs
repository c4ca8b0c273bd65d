//! Types, `where` clauses, and declarations with their methods.

use rocsmith_syntax::inferred::{Head, InferredType};
use rocsmith_syntax::resolved::{
    AbilityId, Annotation, Builtin, GlobalId, GlobalKind, Member, NumberType, Origin, Type,
    TypeDeclId, TypeVariable,
};

use super::{Named, Writer, Written, braces, comma_separated, label};

/// The number type that the node `index` is, if it is a known one.
pub(super) fn number_type(ty: &InferredType, index: usize) -> Option<NumberType> {
    match ty.nodes[index].head {
        Head::Builtin(Builtin::Width(number)) => Some(number),
        Head::Builtin(Builtin::Num | Builtin::Integer | Builtin::Fraction) => {
            number_type(ty, ty.nodes[index].children[0])
        }
        _ => None,
    }
}

impl<'a> Writer<'a> {
    pub(super) fn declaration(&mut self, id: TypeDeclId) -> Written {
        let decl = self.program.type_decl(id);
        if decl.params.iter().any(|param| !param.bounds.is_empty()) {
            return Err("a bound on the parameter of a type".into());
        }
        let params = comma_separated(&decl.params, |param| Ok(self.introduce(param)))?;
        let head = applied(&self.names[&Named::Type(id)], &params);
        let Some(claims) = &decl.opaque else {
            return match decl.recursive {
                true => Err("a recursive alias".into()),
                false => Ok(format!("{head} : {}", self.ty(&decl.body)?)),
            };
        };
        let body = self.inner_type(&decl.body)?;
        let mut methods = Vec::new();
        if claims
            .iter()
            .any(|claim| claim.derived && self.builtin_ability(claim.ability) == Some("Eq"))
        {
            methods.push("is_eq : _".into());
        }
        for global in &self.program.module(id.module).globals {
            let GlobalKind::Definition { definition, implements } = &global.kind else { continue };
            for implemented in
                implements.iter().filter(|implemented| implemented.opaque == Some(id))
            {
                let name = self.method_name(implemented.member)?;
                methods.push(self.scoped(|this| this.definition(&name, definition))?);
            }
        }
        Ok(match methods.is_empty() {
            true => format!("{head} := {body}"),
            false => format!("{head} := {body}.{}", braces(&methods)),
        })
    }

    fn builtin_ability(&self, id: AbilityId) -> Option<&'a str> {
        (self.program.module(id.module).origin == Origin::Library)
            .then(|| self.program.ability(id).name.as_str())
    }

    pub(super) fn method_name(&self, member: GlobalId) -> Written {
        match (self.names.get(&Named::Global(member)), self.program.global(member).name.as_str()) {
            (Some(name), _) => Ok(name.clone()),
            (None, "is_eq") => Ok("is_eq".into()),
            (None, name) => Err(format!("an implementation of `{name}`")),
        }
    }

    fn introduce(&mut self, variable: &TypeVariable) -> String {
        let is_named = variable.name.starts_with(|c: char| c.is_ascii_lowercase());
        let name = if is_named { label(&variable.name) } else { format!("any{}", variable.id.0) };
        self.variables.insert((self.module, variable.id), name.clone());
        name
    }

    pub(super) fn annotation(&mut self, annotation: &Annotation) -> Written {
        let mut clauses = Vec::new();
        for variable in &annotation.variables {
            let name = self.introduce(variable);
            for &ability in &variable.bounds {
                match self.builtin_ability(ability) {
                    // Every value can be logged.
                    Some("Inspect") => {}
                    Some("Eq") => clauses.push(format!("{name}.is_eq : {name}, {name} -> Bool")),
                    Some(other) => return Err(format!("the ability `{other}`")),
                    None => {
                        for &member in &self.program.ability(ability).members {
                            if self.member(member).signature.variables.len() > 1 {
                                return Err(
                                    "a bound whose member has type variables of its own".into()
                                );
                            }
                            clauses.push(format!(
                                "{name}.{} : {}",
                                self.method_name(member)?,
                                self.signature(member, &name)?
                            ));
                        }
                    }
                }
            }
        }
        let ty = self.ty(&annotation.ty)?;
        Ok(if clauses.is_empty() { ty } else { format!("{ty} where [{}]", clauses.join(", ")) })
    }

    pub(super) fn member(&self, id: GlobalId) -> &'a Member {
        let GlobalKind::Member(member) = &self.program.global(id).kind else {
            unreachable!("an ability lists members")
        };
        member
    }

    /// The type of a member, with `able` for the variable that it dispatches on.
    fn signature(&mut self, id: GlobalId, able: &str) -> Written {
        let (member, outer) = (self.member(id), std::mem::replace(&mut self.module, id.module));
        self.variables.insert((id.module, member.able_variable), able.into());
        let written = self.ty(&member.signature.ty);
        self.module = outer;
        written
    }

    /// A function that calls the method, for when there is no receiver to call it on.
    pub(super) fn dispatcher(&mut self, id: GlobalId) -> Written {
        let signature = &self.member(id).signature;
        let (Type::Function { params, .. }, [_]) = (&signature.ty, &signature.variables[..]) else {
            return Err("this member on a type variable".into());
        };
        let (name, ty) = (self.method_name(id)?, self.signature(id, "self")?);
        let args = comma_separated(1..=params.len(), |index| Ok(format!("arg_{index}")))?;
        let body = braces(&["Self : self".into(), format!("Self.{name}({args})")]);
        self.helpers.insert(format!(
            "call_{name} : {ty} where [self.{name} : {ty}]\ncall_{name} = |{args}| {body}"
        ));
        Ok(format!("call_{name}"))
    }

    /// The opaque type that a use of a member dispatches on, if its type shows that plainly.
    pub(super) fn receiver(&self, id: GlobalId, used_at: &InferredType) -> Option<&String> {
        let member = self.member(id);
        let mut pending = vec![(&member.signature.ty, 0)];
        while let Some((written, index)) = pending.pop() {
            let node = &used_at.nodes[index];
            match (written, &node.head) {
                (Type::Variable(var), Head::Opaque(opaque)) if *var == member.able_variable => {
                    return self.names.get(&Named::Type(*opaque));
                }
                (Type::Function { params, result }, Head::Function) => {
                    pending.extend(
                        params.iter().chain([&**result]).zip(node.children.iter().copied()),
                    );
                }
                _ => {}
            }
        }
        None
    }

    fn inner_type(&mut self, ty: &Type) -> Written {
        let written = self.ty(ty)?;
        Ok(if matches!(ty, Type::Function { .. }) { format!("({written})") } else { written })
    }

    fn types(&mut self, types: &[Type]) -> Written {
        comma_separated(types, |ty| self.inner_type(ty))
    }

    fn ty(&mut self, ty: &Type) -> Written {
        Ok(match ty {
            Type::Variable(id) => {
                self.variables.get(&(self.module, *id)).ok_or("this type variable")?.clone()
            }
            Type::Infer => "_".into(),
            Type::Builtin(Builtin::Width(number), _) => number.name().into(),
            Type::Builtin(Builtin::Num | Builtin::Integer | Builtin::Fraction, args) => {
                match &args[0] {
                    Type::Builtin(..) => self.ty(&args[0])?,
                    _ => return Err("a type such as `Num a`".into()),
                }
            }
            Type::Builtin(builtin, args) => applied(&format!("{builtin:?}"), &self.types(args)?),
            Type::Declared(id, args) => {
                let args = self.types(args)?;
                match (self.names.get(&Named::Type(*id)), self.program.type_decl(*id).name.as_str())
                {
                    (Some(name), _) => applied(name, &args),
                    (None, "Result") => applied("Try", &args),
                    (None, name) => return Err(format!("the type `{name}`")),
                }
            }
            Type::Function { params, result } => {
                format!("{} -> {}", self.types(params)?, self.inner_type(result)?)
            }
            Type::Record { fields, rest: None } if fields.is_empty() => "{}".into(),
            Type::Record { fields, rest: None } if fields.iter().all(|field| !field.optional) => {
                let fields = comma_separated(fields, |field| {
                    Ok(format!("{} : {}", label(&field.name), self.inner_type(&field.ty)?))
                })?;
                format!("{{ {fields} }}")
            }
            Type::Tuple { elements, rest: None } => format!("({})", self.types(elements)?),
            Type::Union { tags, rest: None } => {
                format!(
                    "[{}]",
                    comma_separated(tags, |(name, payloads)| Ok(applied(
                        name,
                        &self.types(payloads)?
                    )))?
                )
            }
            _ => return Err("an annotation with an open row or an optional field".into()),
        })
    }
}

/// `Name`, or `Name(args)`.
pub(super) fn applied(name: &str, args: &str) -> String {
    if args.is_empty() { name.into() } else { format!("{name}({args})") }
}
