//! The edits for today's Roc.

use rocsmith_syntax::current::ast::*;
use rocsmith_syntax::current::{parse, parse_expr, print};
use rocsmith_syntax::{Name, Sources};

use super::{Edit, rank, rename_one_of};

pub(super) fn edits(sources: &Sources, seed: u64) -> Vec<Edit> {
    type Change = (&'static str, fn(&Statement) -> bool, fn(&mut Expr));
    const KINDS: [Change; 3] = [
        ("a constant", is_constant, change_literal),
        ("the literals of a definition", |_| true, change_literal),
        ("a lambda set", |_| true, add_lambdas),
    ];
    let parsed = sources.files().filter_map(|(file, source)| Some((file, parse(source).ok()?)));
    let mut modules = Vec::from_iter(parsed);
    let (mut places, mut tags) = (Vec::new(), Vec::new());
    for (file, (_, module)) in modules.iter_mut().enumerate() {
        for (at, statement) in module.statements.iter_mut().enumerate() {
            places.extend(name_of(statement).map(|name| (rank(seed, &name), file, at)));
            if let StatementKind::Type(TypeDeclaration { body, .. }) = &statement.kind
                && let TypeKind::Union(all, _) = &body.ty.kind
            {
                tags.extend(all.last().map(|tag| tag.0.name.clone()));
            }
        }
    }
    places.sort_unstable();
    let apply = |(what, suits, change): Change| {
        let mut suited = places.iter().filter(|it| suits(&modules[it.1].1.statements[it.2]));
        suited.find_map(|&(_, file, at)| {
            let (name, mut module) = modules[file].clone();
            module.statements[at].walk(&mut |part| {
                if let Part::Expr(expr) = part {
                    change(expr);
                }
            });
            let mut edited = (module != modules[file].1).then(|| sources.clone())?;
            edited.insert(name, print(&module));
            Some((what, edited))
        })
    };
    let renamed = rename_one_of(tags.iter(), sources, seed).map(|it| ("a tag of a type", it));
    KINDS.into_iter().filter_map(apply).chain(renamed).collect()
}

fn name_of(statement: &Statement) -> Option<Name> {
    match &statement.kind {
        StatementKind::Type(declaration) => Some(declaration.name.name.clone()),
        _ => Some(statement.defined_names().pop()?.name),
    }
}

fn is_constant(statement: &Statement) -> bool {
    matches!(&statement.kind, StatementKind::Define { body, .. }
        if matches!(body.kind, ExprKind::Number(_)))
}

fn change_literal(expr: &mut Expr) {
    match &mut expr.kind {
        // A number nearer to zero fits its type too.
        ExprKind::Number(Numeral { spelling, .. }) => {
            if let Ok(number @ 2..) = spelling.parse::<u128>() {
                *spelling = (number - 1).to_string().into();
            }
        }
        ExprKind::Str { parts, .. } => {
            if let Some(StrPart::Text(text)) = parts.last_mut() {
                text.push('!');
            }
        }
        _ => {}
    }
}

/// Gives each lambda that is an argument a twin, in a branch that is never taken.
fn add_lambdas(expr: &mut Expr) {
    let (ExprKind::Call(_, args) | ExprKind::MethodCall(_, _, args)) = &mut expr.kind else {
        return;
    };
    for arg in args {
        if let ExprKind::Lambda(params, _) = &arg.kind {
            let params = vec!["_"; params.len()].join(", ");
            let text = format!("if Bool.True {{ taken }} else {{ |{params}| crash \"a twin\" }}");
            let mut choice = parse_expr(&text).expect("it is well formed");
            *choice.children_mut()[1].children_mut()[0] = arg.take();
            *arg = choice;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_constant_is_edited_whichever_definition_the_seed_prefers() {
        let text = "rate = 3.U8\n\nscale = |n| n * rate + 7\n\nmain = scale(20)\n";
        for seed in 0..8 {
            let (what, edited) = edits(&Sources::from_text("Main.roc", text), seed).remove(0);
            assert_eq!((what, edited.to_text()), ("a constant", text.replace("3.U8", "2.U8")));
        }
    }
}
