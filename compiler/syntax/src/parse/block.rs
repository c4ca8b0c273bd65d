//! Sequences of statements: a module's top level, and blocks.

use super::token::Kind;
use super::{Margin, Parsed, Parser};
use crate::Diagnostic;
use crate::ast::*;
use crate::limits::MAX_ERRORS;

/// What a statement is, as told by the first token after its left side.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Form {
    Definition,
    Annotation,
    Opaque,
    Ability,
    Backpassing,
    /// The start of a branch of `when`.
    Branch,
    Expression,
}

impl Parser<'_> {
    pub(super) fn module(mut self) -> Result<Module, Vec<Diagnostic>> {
        let (mut statements, mut errors) = (Vec::new(), Vec::new());
        let mut column = self.peek().column;
        let header = self.header(&mut statements).unwrap_or_else(|error| {
            errors.push(*error);
            self.recover(0, column);
            Header::None
        });
        while !self.at(Kind::End) && errors.len() < MAX_ERRORS {
            let start = self.position;
            column = column.min(self.peek().column);
            (self.floor, self.depth, self.reached, self.shape_depth) = (column, 0, 0, 0);
            match self.top_level_statement(&header) {
                Ok(statement) => statements.push(statement),
                Err(error) => {
                    errors.push(*error);
                    self.recover(start, column);
                }
            }
        }
        name_final_expression(&mut statements);
        let statements = attach_annotations(statements);
        if errors.is_empty() { Ok(Module { header, statements }) } else { Err(errors) }
    }

    fn top_level_statement(&mut self, header: &Header) -> Parsed<Statement> {
        let indent = self.peek().indent;
        let statement =
            self.statement(Margin { arguments: indent + 1, operators: indent }, self.form())?;
        if !self.peek().starts_line {
            return Err(self.expected("the end of the line"));
        }
        match statement.kind {
            StatementKind::Expr(_) if *header != Header::None => {
                let hint = "give it a name, or indent it if it belongs to the definition above";
                Err(self.error(statement.at.0, "This expression is not part of a definition", hint))
            }
            StatementKind::Expr(body) => {
                let pattern = Pattern { kind: PatternKind::Wildcard, at: statement.at };
                let kind = StatementKind::Define { annotation: None, pattern, body };
                Ok(Statement { kind, at: statement.at })
            }
            _ => Ok(statement),
        }
    }

    /// Skips to the next line that may start a top-level statement.
    fn recover(&mut self, start: usize, column: u32) {
        while !self.at(Kind::End) {
            let token = self.peek();
            let may_start = matches!(token.kind, Kind::Lower | Kind::Upper | Kind::Expect);
            if self.position > start && may_start && token.starts_line && token.column <= column {
                return;
            }
            self.advance();
        }
    }

    /// Looks past the patterns at the start of a statement, without parsing them.
    pub(super) fn form(&self) -> Form {
        let (first, second) = (self.peek(), self.peek_at(1));
        // `Ok has` is an expression.
        let has_member = self.peek_at(3).kind == Kind::Colon || self.text(second) != "has";
        if first.kind == Kind::Upper && self.is_implements(second) && has_member {
            return Form::Ability;
        }
        let (mut index, mut has_comma) = (self.position, false);
        loop {
            let token = self.tokens[index];
            let is_first = index == self.position;
            match token.kind {
                Kind::BackArrow if !is_first => return Form::Backpassing,
                // Commas are passed only from the start of a line, or a list would take square time.
                Kind::Comma if first.starts_line => has_comma = true,
                Kind::Equals if !is_first && !has_comma => return Form::Definition,
                Kind::Colon if !is_first && !has_comma => return Form::Annotation,
                Kind::ColonEquals if !is_first && !has_comma => return Form::Opaque,
                Kind::Arrow | Kind::Bar | Kind::If if !is_first && !has_comma => {
                    return Form::Branch;
                }
                _ if !is_first
                    && token.starts_line
                    && (has_comma || token.column <= first.indent) =>
                {
                    return Form::Expression;
                }
                Kind::As | Kind::MINUS => {}
                kind if kind.starts_pattern() => {}
                _ => return Form::Expression,
            }
            index = token.last as usize + 1;
        }
    }

    /// What follows `=`, `->`, `then` or `else` in a construct whose line has this `indent`.
    /// On a line of its own it must start at the column `least` or beyond.
    pub(super) fn body(&mut self, indent: u32, least: u32) -> Parsed<Expr> {
        let first = self.peek();
        if !self.reaches(least) && first.kind != Kind::End {
            let end = self.tokens[self.position - 1].span;
            let error = self.error(end, "I expected an expression after this", "");
            let hint = "if this is it, indent it more";
            return Err(Box::new(error.label(self.source, first.span, hint)));
        }
        if first.starts_line {
            self.block(Margin { arguments: first.column + 1, operators: first.column })
        } else {
            self.block(Margin::hanging(indent))
        }
    }

    /// What stands between brackets and commas, or between keywords such as `if` and `then`.
    pub(super) fn item(&mut self) -> Parsed<Expr> {
        self.block(Margin { arguments: self.peek().indent + 1, operators: 0 })
    }

    /// Statements at the column of the next token, or just an expression with this `margin`.
    fn block(&mut self, margin: Margin) -> Parsed<Expr> {
        let first = self.peek();
        let mut form = self.form();
        let is_expression = matches!(form, Form::Expression | Form::Branch);
        if !first.starts_line && is_expression && !matches!(first.kind, Kind::Expect | Kind::Dbg) {
            return self.expr(margin);
        }
        let floor = self.floor;
        if first.starts_line {
            self.floor = first.column;
        }
        let mut statements = Vec::new();
        // For each backpassing line: the statements before it, its patterns and its call.
        let mut callers = Vec::new();
        loop {
            let token = self.peek();
            let arguments = if token.starts_line { token.column + 1 } else { margin.arguments };
            let margin = Margin { arguments, ..margin };
            if form == Form::Backpassing {
                let patterns = self.parameters()?;
                self.expect(Kind::BackArrow, "`<-`")?;
                let call = self.body(token.column, token.column + 1)?;
                callers.push((std::mem::take(&mut statements), patterns, call));
            } else {
                statements.push(self.statement(margin, form)?);
            }
            if !self.at_statement(first.column) {
                break;
            }
            form = self.form();
        }
        self.floor = floor;
        let mut result = match statements.pop() {
            Some(Statement { kind: StatementKind::Expr(result), .. }) => result,
            _ if !self.peek().starts_line => return Err(self.expected("the end of the line")),
            last => {
                let span = last.map_or(self.since(first.span).0, |last| last.at.0);
                let hint = "an expression must follow this, at the same indentation";
                return Err(self.error(span, "This block has no final expression", hint));
            }
        };
        while let Some((before, patterns, call)) = callers.pop() {
            self.deepen()?;
            let rest = join(std::mem::replace(&mut statements, before), result);
            let at = Place(patterns[0].at.0.to(rest.at.0));
            result = pass_back(call, Expr { kind: ExprKind::Lambda(patterns, Box::new(rest)), at });
        }
        Ok(join(statements, result))
    }

    fn at_statement(&self, column: u32) -> bool {
        let token = self.peek();
        let starts = self.at_term() || matches!(token.kind, Kind::Expect | Kind::Import);
        starts && token.starts_line && token.column >= column
    }

    fn statement(&mut self, margin: Margin, form: Form) -> Parsed<Statement> {
        let first = self.peek();
        let kind = match form {
            Form::Definition => {
                let pattern = self.pattern()?;
                self.definition(None, pattern, first.column)?
            }
            Form::Ability => self.ability()?,
            Form::Opaque => self.type_declaration()?,
            Form::Annotation if first.kind == Kind::Upper => self.type_declaration()?,
            Form::Annotation => self.annotated()?,
            _ if self.eat(Kind::Import) => self.import(first.column)?,
            _ if self.eat(Kind::Expect) => StatementKind::Expect(self.right_side(first.column)?),

            _ => StatementKind::Expr(self.expr(margin)?),
        };
        Ok(Statement { kind, at: self.since(first.span) })
    }

    fn definition(
        &mut self,
        annotation: Option<Annotation>,
        pattern: Pattern,
        column: u32,
    ) -> Parsed<StatementKind> {
        if matches!(pattern.kind, PatternKind::Var(_)) && self.peek().kind.starts_pattern() {
            let hint = "a function is defined as in `add = |a, b| a + b`";
            return Err(self.error(self.peek().span, "Parameters cannot come before `=`", hint));
        }
        self.expect(Kind::Equals, "`=`")?;
        Ok(StatementKind::Define { annotation, pattern, body: self.right_side(column)? })
    }

    /// The body of a statement. An operator that is indented too little for it is still its own.
    fn right_side(&mut self, column: u32) -> Parsed<Expr> {
        self.nested(|parser| {
            let body = parser.body(column, column + 1)?;
            parser.operators(body, 0, Margin { arguments: column + 1, operators: column })
        })
    }

    fn annotated(&mut self) -> Parsed<StatementKind> {
        let column = self.peek().column;
        let pattern = self.pattern()?;
        self.expect(Kind::Colon, "`:`")?;
        let annotation = self.annotation(column)?;
        let (start, next) = (self.position, self.peek());
        if self.at_statement(column) && self.form() == Form::Definition {
            let defined = self.pattern()?;
            if defined == pattern {
                return self.definition(Some(annotation), defined, next.column);
            }
            self.position = start;
        }
        match pattern.kind {
            PatternKind::Var(name) => {
                Ok(StatementKind::Declare(Ident { name, at: pattern.at }, annotation))
            }
            _ => Err(self.error(pattern.at.0, "No definition follows this annotation", "")),
        }
    }
}

fn join(statements: Vec<Statement>, result: Expr) -> Expr {
    match statements.first() {
        None => result,
        Some(first) => {
            let at = Place(first.at.0.to(result.at.0));
            Expr { kind: ExprKind::Block(attach_annotations(statements), Box::new(result)), at }
        }
    }
}

/// An annotation belongs to the definition of its name that comes next, even where that is indented
/// less, or is the final expression that becomes `main`.
fn attach_annotations(statements: Vec<Statement>) -> Vec<Statement> {
    let mut attached: Vec<Statement> = Vec::with_capacity(statements.len());
    for mut statement in statements {
        if let StatementKind::Define { annotation: slot @ None, pattern, .. } = &mut statement.kind
            && let Some(Statement { kind: StatementKind::Declare(declared, annotation), at }) =
                attached.last()
            && matches!(&pattern.kind, PatternKind::Var(name) if *name == declared.name)
        {
            *slot = Some(annotation.clone());
            statement.at = Place(at.0.to(statement.at.0));
            attached.pop();
        }
        attached.push(statement);
    }
    attached
}

/// `x <- call` passes the rest of the block to `call`, as its last argument.
fn pass_back(mut call: Expr, rest: Expr) -> Expr {
    let at = rest.at;
    match &mut call.kind {
        ExprKind::Call(_, args) | ExprKind::Pipe { args, .. } => args.push(rest),
        _ => call = Expr::call(call, vec![rest]),
    }
    Expr { at, ..call }
}

/// The notes' examples end in a bare expression. It becomes `main`, unless there is one.
fn name_final_expression(statements: &mut [Statement]) {
    let is_main = |statement: &Statement| {
        matches!(&statement.kind, StatementKind::Define { pattern, .. }
            if pattern.bound_names().iter().any(|name| *name == "main"))
    };
    if let [before @ .., last] = statements
        && let StatementKind::Define { pattern, .. } = &mut last.kind
        && pattern.at.0 == last.at.0
        && !before.iter().any(is_main)
    {
        pattern.kind = PatternKind::Var("main".into());
    }
}
