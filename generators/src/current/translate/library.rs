//! The library functions that have a counterpart with the same meaning.

use rocsmith_syntax::inferred::{Head, InferredType};
use rocsmith_syntax::resolved::{Builtin, GlobalId, NodeId, NumberType};

use super::expr::enclosed;
use super::types::number_type;
use super::{Writer, Written};

#[derive(Clone, Copy)]
enum Counterpart {
    Function(&'static str),
    /// A method of the number that is the first argument.
    Method(&'static str),
    Operator(&'static str),
    /// A definition to add, where the two differ at the edges or in the order of parameters.
    Helper(&'static str),
}

const SAME: &str = "Box.box Box.unbox \
    List.all List.any List.append List.concat List.contains List.count_if List.drop_at List.drop_first \
    List.drop_if List.drop_last List.find_first List.first List.get List.intersperse List.is_empty List.join \
    List.join_map List.keep_if List.last List.len List.map List.map2 List.map_with_index List.max List.min \
    List.prepend List.release_excess_capacity List.repeat List.reserve List.single List.split_at \
    List.take_first List.take_last \
    Str.concat Str.contains Str.count_utf8_bytes Str.drop_prefix Str.drop_suffix Str.ends_with Str.is_empty \
    Str.join_with Str.repeat Str.starts_with Str.to_utf8 Str.trim Str.with_ascii_uppercased";

const DIFFERENT: &[(&str, Counterpart)] = {
    use Counterpart::*;
    &[
        ("Bool.is_eq", Operator("==")),
        ("Bool.is_not_eq", Operator("!=")),
        ("Bool.not", Function("Bool.not")),
        ("List.reverse", Function("List.rev")),
        ("List.set", Helper("list_set = |list, at, new| List.set(list, at, new) ?? list")),
        ("List.swap", Helper("list_swap = |list, at, other| List.swap(list, at, other) ?? list")),
        (
            "List.update",
            Helper("list_update = |list, at, change| List.update(list, at, change) ?? list"),
        ),
        ("List.walk", Function("List.fold")),
        (
            "List.walk_backwards",
            Helper(
                "fold_back = |list, start, next| List.fold_rev(list, start, |item, state| next(state, item))",
            ),
        ),
        ("List.walk_until", Function("List.fold_until")),
        ("List.walk_with_index", Function("List.fold_with_index")),
        ("Num.add", Operator("+")),
        ("Num.add_checked", Method("plus_try")),
        ("Num.add_saturated", Method("plus_saturated")),
        ("Num.add_wrap", Method("plus_wrap")),
        ("Num.bitwise_and", Method("bitwise_and")),
        ("Num.bitwise_not", Method("bitwise_not")),
        ("Num.bitwise_or", Method("bitwise_or")),
        ("Num.bitwise_xor", Method("bitwise_xor")),
        ("Num.compare", Method("compare")),
        ("Num.count_leading_zero_bits", Method("count_leading_zero_bits")),
        ("Num.count_one_bits", Method("count_one_bits")),
        ("Num.div_trunc", Operator("//")),
        ("Num.is_even", Method("is_even")),
        ("Num.is_gt", Operator(">")),
        ("Num.is_gte", Operator(">=")),
        ("Num.is_lt", Operator("<")),
        ("Num.is_lte", Operator("<=")),
        ("Num.is_odd", Method("is_odd")),
        ("Num.max", Method("max")),
        ("Num.min", Method("min")),
        ("Num.mul", Operator("*")),
        ("Num.mul_checked", Method("times_try")),
        ("Num.mul_saturated", Method("times_saturated")),
        ("Num.mul_wrap", Method("times_wrap")),
        ("Num.rem", Operator("%")),
        ("Num.shift_left_by", Method("shl_wrap")),
        ("Num.shift_right_zf_by", Method("shr_zf_wrap")),
        ("Num.sub", Operator("-")),
        ("Num.sub_checked", Method("minus_try")),
        ("Num.sub_saturated", Method("minus_saturated")),
        ("Num.sub_wrap", Method("minus_wrap")),
        ("Num.to_str", Method("to_str")),
        ("Result.is_ok", Function("Try.is_ok")),
        ("Result.map_err", Function("Try.map_err")),
        ("Result.map_ok", Function("Try.map_ok")),
        ("Result.with_default", Function("Try.ok_or")),
        (
            "Str.walk_utf8",
            Helper(
                "fold_bytes = |string, start, next| List.fold(Str.to_utf8(string), start, next)",
            ),
        ),
    ]
};

fn counterpart(name: &str) -> Option<Counterpart> {
    let same = SAME.split(' ').find(|same| *same == name).map(Counterpart::Function);
    same.or_else(|| DIFFERENT.iter().find(|row| row.0 == name).map(|row| row.1))
}

/// Whether a function such as `List.map` has a counterpart at every type.
pub(crate) fn is_translatable(name: &str) -> bool {
    counterpart(name).is_some()
}

fn helper_name(definition: &str) -> &str {
    definition.split(' ').next().unwrap_or_default()
}

pub(super) fn helper_names() -> impl Iterator<Item = &'static str> {
    DIFFERENT.iter().filter_map(|row| match row.1 {
        Counterpart::Helper(definition) => Some(helper_name(definition)),
        _ => None,
    })
}

impl Writer<'_> {
    /// A call of the library function `id`, which the expression `node` names.
    pub(super) fn library_call(&mut self, id: GlobalId, node: NodeId, args: &[String]) -> Written {
        let name =
            format!("{}.{}", self.program.module(id.module).name, self.program.global(id).name);
        let ty = self.type_of(node)?;
        let number = |position: usize| number_type(&ty, *ty.nodes[0].children.get(position)?);
        let Some(found) = counterpart(&name) else {
            let is_cast = |to: NumberType| {
                name == "Num.int_cast" || name == format!("Num.to_{}", to.name().to_lowercase())
            };
            return match (number(0), number(1)) {
                (Some(from), Some(to)) if from.is_integer() && to.is_integer() && is_cast(to) => {
                    Ok(cast(from, to, &args[0]))
                }
                _ => Err(format!("`{name}`")),
            };
        };
        if matches!(name.as_str(), "Bool.is_eq" | "Bool.is_not_eq" | "List.contains")
            && holds_box(&ty)
        {
            return Err("a comparison of boxes".into());
        }
        let operand = |index: usize| enclosed(args[index].clone());
        Ok(match (found, number(0)) {
            (Counterpart::Function(function), _) => format!("{function}({})", args.join(", ")),
            (Counterpart::Method(method), Some(ty)) => {
                format!("{}.{method}({})", ty.name(), args.join(", "))
            }
            (Counterpart::Method(method), None) => {
                format!("{}.{method}({})", operand(0), args[1..].join(", "))
            }
            (Counterpart::Operator(operator), _) => {
                format!("{} {operator} {}", operand(0), operand(1))
            }
            (Counterpart::Helper(definition), _) => {
                self.helpers.insert(definition.into());
                format!("{}({})", helper_name(definition), args.join(", "))
            }
        })
    }
}

/// A conversion that wraps. One that loses nothing has no `_wrap` in its name.
fn cast(from: NumberType, to: NumberType, value: &str) -> String {
    if from == to {
        return value.into();
    }
    let is_exact = to.bits() > from.bits();
    if is_exact && from.is_signed() && !to.is_signed() {
        // alpha4 fills with zeros.
        let (bits, to) = (from.bits(), to.name().to_lowercase());
        return format!("U{bits}.to_{to}(I{bits}.to_u{bits}_wrap({value}))");
    }
    format!(
        "{}.to_{}{}({value})",
        from.name(),
        to.name().to_lowercase(),
        if is_exact { "" } else { "_wrap" }
    )
}

fn holds_box(ty: &InferredType) -> bool {
    ty.nodes.iter().any(|node| node.head == Head::Builtin(Builtin::Box))
}
