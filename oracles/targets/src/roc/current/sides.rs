//! Roc does not say what the sides of a failed `==` were, so it is asked again.

use std::time::Duration;

use rocsmith_syntax::current::ast::*;
use rocsmith_syntax::current::{parse, print, print_expr};

use super::Current;
use crate::defect::{clipped, lines};
use crate::{Defect, ENTRY, Input};

const BETWEEN: &str = " <|> ";

impl Current {
    /// The defect with the values, unless it goes away when they are looked at.
    pub(super) fn with_sides(
        &self,
        defect: Defect,
        input: Input,
        mode: &str,
        time: Duration,
    ) -> Defect {
        let Some((sides, is_about_main)) = self.sides(&defect, input, mode, time) else {
            return defect;
        };
        let value =
            sides.iter().find(|side| is_about_main && Some(side.as_str()) != input.main).cloned();
        let detail = format!(
            ", whose sides it takes for `{}` and `{}`",
            clipped(&sides[0]),
            clipped(&sides[1])
        );
        Defect { detail, value, ..defect }
    }

    fn sides(
        &self,
        defect: &Defect,
        input: Input,
        mode: &str,
        time: Duration,
    ) -> Option<([String; 2], bool)> {
        let heading = defect.output.lines().find(|line| line.starts_with("── ✗ fail "))?;
        let line: usize = heading.rsplit_once(ENTRY)?.1.split(':').nth(1)?.parse().ok()?;
        let (entry, mut files) = (input.files.entry(), input.files.clone());
        let mut module = parse(entry).ok()?;
        let expects =
            module.statements.extract_if(.., |it| matches!(it.kind, StatementKind::Expect(_)));
        let failed =
            Vec::from_iter(expects).into_iter().find(|it| entry.line_of(it.at.0.start) == line)?;
        let StatementKind::Expect(Expr {
            kind: ExprKind::Binary(left, BinaryOp::Eq, right), ..
        }) = failed.kind
        else {
            return None;
        };
        let [left, right] = [left, right].map(|it| print_expr(&it));
        let message = format!("${{Str.inspect(left_side)}}{BETWEEN}${{Str.inspect(right_side)}}");
        let question = format!(
            "expect {{\nleft_side = {left}\nright_side = {right}\n\
             if left_side == right_side True else crash \"{message}\"\n}}\n"
        );
        files.insert(ENTRY, format!("{}\n{question}", print(&module)));
        let run = self.0.test(&files, mode, time).ok()?;
        let sides = lines(&run)
            .filter(|it| !it.contains(&message))
            .find_map(|it| it.split_once(BETWEEN))?;
        Some(([sides.0, sides.1].map(|it| it.trim().to_owned()), left == "main" || right == "main"))
    }
}
