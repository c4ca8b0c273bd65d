//! Expressions and statements.

use rocsmith_syntax::inferred::Head;
use rocsmith_syntax::limits::with_stack;
use rocsmith_syntax::resolved::{
    Branch, Expr, ExprKind, GlobalId, GlobalKind, Lambda, Primitive, Statement, Type,
};

use super::pattern::quoted;
use super::types::applied;
use super::{AT_RUN_TIME, Named, Writer, Written, braces, comma_separated, label};

impl Writer<'_> {
    pub(super) fn expr(&mut self, expr: &Expr) -> Written {
        with_stack(|| {
            Ok(match &expr.kind {
                ExprKind::Number(number) => self.number(number, expr.id)?,
                ExprKind::Str(text) => quoted(text),
                ExprKind::Bool(value) => if *value { "Bool.True" } else { "Bool.False" }.into(),
                ExprKind::Local(local) => self.local(*local),
                ExprKind::Global(id) => self.global(*id, expr)?,
                ExprKind::Lambda(lambda) => self.lambda(lambda)?,
                ExprKind::Call { callee, args } => self.call(callee, args)?,
                ExprKind::Primitive { .. } => return Err("a primitive".into()),
                ExprKind::Method(_)
                | ExprKind::Ascribed { .. }
                | ExprKind::OptionalField { .. }
                | ExprKind::Without { .. }
                | ExprKind::Assign(..)
                | ExprKind::Loop(_)
                | ExprKind::Break => return Err("a program that is not alpha4".into()),
                ExprKind::List(items) => format!("[{}]", self.exprs(items)?),
                ExprKind::Record(fields) if fields.is_empty() => "{}".into(),
                ExprKind::Record(fields) => format!("{{ {} }}", self.fields(fields)?),
                ExprKind::Tuple(items) => format!("({})", self.exprs(items)?),
                ExprKind::Field { record, name } => {
                    format!("{}.{}", self.operand(record)?, label(name))
                }
                ExprKind::Element { tuple, index } => self.element(tuple, *index as usize)?,
                ExprKind::Update { record, fields } => {
                    format!("{{ ..{}, {} }}", self.operand(record)?, self.fields(fields)?)
                }
                ExprKind::Tag { name, args } if args.is_empty() => match self.arity(expr)? {
                    0 => name.to_string(),
                    arity => {
                        self.forwarder(arity, |_, args| Ok(applied(name, &args.join(", "))))?
                    }
                },
                ExprKind::Tag { name, args } => applied(name, &self.exprs(args)?),
                ExprKind::Wrap { opaque, inner } => {
                    let inner = self.expr(inner)?;
                    format!("{}.({inner})", self.names[&Named::Type(*opaque)])
                }
                ExprKind::If { condition, then, otherwise } => {
                    format!(
                        "if {} {} else {}",
                        self.operand(condition)?,
                        self.block(then)?,
                        self.block(otherwise)?
                    )
                }
                ExprKind::When { subject, branches } => {
                    let subject = self.operand(subject)?;
                    let branches: Result<Vec<_>, _> =
                        branches.iter().map(|branch| self.branch(branch)).collect();
                    format!("match {subject} {}", braces(&branches?))
                }
                ExprKind::Block { .. } | ExprKind::Return(_) | ExprKind::Crash(_) => {
                    self.block(expr)?
                }
            })
        })
    }

    fn exprs(&mut self, exprs: &[Expr]) -> Written {
        comma_separated(exprs, |expr| self.expr(expr))
    }

    fn fields(&mut self, fields: &[(rocsmith_syntax::Name, Expr)]) -> Written {
        comma_separated(fields, |(name, value)| {
            Ok(format!("{}: {}", label(name), self.expr(value)?))
        })
    }

    /// An expression that a call, a field or an operator can follow.
    fn operand(&mut self, expr: &Expr) -> Written {
        Ok(enclosed(self.expr(expr)?))
    }

    fn lambda(&mut self, lambda: &Lambda) -> Written {
        let outer = self.late_values.take();
        let written = format!("|{}| {}", self.patterns(&lambda.params)?, self.expr(&lambda.body)?);
        self.late_values = outer;
        Ok(written)
    }

    /// A tuple's size is a part of its type there, and only a pattern can say it.
    fn element(&mut self, tuple: &Expr, index: usize) -> Written {
        let Head::Tuple { positions, open: false } =
            self.type_of(tuple.id)?.nodes.swap_remove(0).head
        else {
            return Err("a tuple of unknown size".into());
        };
        let (tuple, name) = (self.operand(tuple)?, self.fresh("element"));
        let pattern = comma_separated(0..positions.len(), |at| {
            Ok(if at == index { name.clone() } else { "_".into() })
        })?;
        Ok(format!("match {tuple} {{ ({pattern}) => {name} }}"))
    }

    /// How many parameters `expr` has. Zero if it is no function.
    fn arity(&self, expr: &Expr) -> Result<usize, String> {
        let root = self.type_of(expr.id)?.nodes.swap_remove(0);
        Ok(if root.head == Head::Function { root.children.len() - 1 } else { 0 })
    }

    /// A lambda whose `body` is made from the names of its parameters.
    fn forwarder(
        &mut self,
        arity: usize,
        body: impl FnOnce(&mut Self, &[String]) -> Written,
    ) -> Written {
        let params: Vec<String> = (0..arity).map(|_| self.fresh("arg")).collect();
        Ok(format!("|{}| {}", params.join(", "), body(self, &params)?))
    }

    fn global(&mut self, id: GlobalId, expr: &Expr) -> Written {
        let Some(name) = self.names.get(&Named::Global(id)).cloned() else {
            return self
                .forwarder(self.arity(expr)?, |this, args| this.library_call(id, expr.id, args));
        };
        match &self.program.global(id).kind {
            GlobalKind::Member(_) => match self.receiver(id, &self.type_of(expr.id)?) {
                Some(opaque) => Ok(format!("{opaque}.{name}")),
                None => self.dispatcher(id),
            },
            GlobalKind::Definition { implements, .. } if !implements.is_empty() => {
                let opaque = implements[0].opaque.ok_or("a specialization by name")?;
                Ok(format!(
                    "{}.{}",
                    self.names[&Named::Type(opaque)],
                    self.method_name(implements[0].member)?
                ))
            }
            _ if Some(id) == self.main => Ok(format!("{name}(Bool.True)")),
            _ => Ok(name),
        }
    }

    fn call(&mut self, callee: &Expr, args: &[Expr]) -> Written {
        if let ExprKind::Global(id) = callee.kind {
            if !self.names.contains_key(&Named::Global(id)) {
                let args = self.arguments(args)?;
                return self.library_call(id, callee.id, &args);
            }
            if let GlobalKind::Member(member) = &self.program.global(id).kind
                && let Type::Function { params, .. } = &member.signature.ty
                && matches!(params[0], Type::Variable(var) if var == member.able_variable)
            {
                let mut args = self.arguments(args)?;
                return Ok(format!(
                    "{}.{}({})",
                    enclosed(args.remove(0)),
                    self.method_name(id)?,
                    args.join(", ")
                ));
            }
        }
        let function = match callee.kind {
            // With no parentheses this would call a method.
            ExprKind::Field { .. } => format!("({})", self.expr(callee)?),
            _ => self.operand(callee)?,
        };
        Ok(format!("{function}({})", self.arguments(args)?.join(", ")))
    }

    /// In `main`, one argument of each call depends on the argument of `main`.
    fn arguments(&mut self, args: &[Expr]) -> Result<Vec<String>, String> {
        let before = self.late_values;
        let mut written = args.iter().map(|arg| self.expr(arg)).collect::<Result<Vec<_>, _>>()?;
        if let Some(count) = self.late_values.filter(|&count| Some(count) == before) {
            let index =
                args.iter().position(|arg| !matches!(arg.kind, ExprKind::Lambda(_))).unwrap_or(0);
            written[index] = format!("late(on, {})", written[index]);
            self.late_values = Some(count + 1);
            self.helpers.insert(AT_RUN_TIME.into());
        }
        Ok(written)
    }

    fn branch(&mut self, branch: &Branch) -> Written {
        let patterns: Result<Vec<_>, _> =
            branch.patterns.iter().map(|pattern| self.pattern(pattern)).collect();
        let guard = branch.guard.as_ref().map(|guard| self.expr(guard)).transpose()?;
        let guard = guard.map(|guard| format!(" if {guard}")).unwrap_or_default();
        Ok(format!("{}{guard} => {}", patterns?.join(" | "), self.expr(&branch.body)?))
    }

    /// `expr` between braces.
    fn block(&mut self, mut expr: &Expr) -> Written {
        let mut lines = Vec::new();
        while let ExprKind::Block { statements, result } = &expr.kind {
            for statement in statements {
                lines.push(self.statement(statement)?);
            }
            expr = result;
        }
        lines.push(match &expr.kind {
            ExprKind::Return(value) => format!("return {}", self.expr(value)?),
            ExprKind::Crash(message) if matches!(message.kind, ExprKind::Str(_)) => {
                format!("crash {}", self.expr(message)?)
            }
            ExprKind::Crash(_) => return Err("a `crash` whose message is computed".into()),
            _ => self.expr(expr)?,
        });
        Ok(match &lines[..] {
            [line] if !line.contains('\n') => format!("{{ {line} }}"),
            _ => braces(&lines),
        })
    }

    fn statement(&mut self, statement: &Statement) -> Written {
        let (local, definition) = match statement {
            Statement::Define(local, definition) => (local, definition),
            Statement::Recursive(group) => match &group[..] {
                [(local, definition)] if matches!(definition.body.kind, ExprKind::Lambda(_)) => {
                    (local, definition)
                }
                _ => return Err("local definitions that mention each other".into()),
            },
            Statement::Destructure(pattern, definition) => {
                return match self.effect(&definition.body)? {
                    Some(effect) => Ok(effect),
                    None => {
                        Ok(format!("{} = {}", self.pattern(pattern)?, self.expr(&definition.body)?))
                    }
                };
            }
        };
        let name = self.local(*local);
        self.definition(&name, definition)
    }

    /// The `dbg` or the `expect` that `expr` was resolved from.
    fn effect(&mut self, expr: &Expr) -> Result<Option<String>, String> {
        Ok(match &expr.kind {
            ExprKind::Primitive { op: Primitive::Dbg, args, .. } => match &args[0].kind {
                ExprKind::Call { args, .. } => Some(format!("dbg {}", self.operand(&args[0])?)),
                _ => None,
            },
            ExprKind::If { condition, otherwise, .. } => match otherwise.kind {
                ExprKind::Primitive { op: Primitive::ExpectFailed, .. } => {
                    Some(format!("expect {}", self.expr(condition)?))
                }
                _ => None,
            },
            _ => None,
        })
    }
}

/// Puts `text` in parentheses, unless it is a name followed only by fields and calls.
pub(super) fn enclosed(text: String) -> String {
    let (mut depth, mut in_string, mut chars) = (0usize, false, text.chars());
    let mut is_tight = !text.starts_with(['-', '{']);
    while let Some(next) = chars.next() {
        match next {
            '\\' if in_string => drop(chars.next()),
            '"' => in_string = !in_string,
            _ if in_string => {}
            '(' | '[' | '{' => depth += 1,
            ')' | ']' | '}' => depth -= 1,
            ' ' => is_tight &= depth > 0,
            _ => {}
        }
    }
    if is_tight { text } else { format!("({text})") }
}
