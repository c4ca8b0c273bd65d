//! Text that is stated once for several types.
//!
//! The lines between `# each Xx in WORDS` and `# end` are repeated for each word, which replaces
//! `Xx`, and in lower case `xx`. A word can also name a group of types.

use rocsmith_syntax::resolved::NumberType;

pub(crate) fn expand(text: &str, out: &mut String) {
    let mut rest = text;
    while let Some((before, region)) = rest.split_once("# each Xx in ") {
        let (words, region) = region.split_once('\n').expect("a region has lines");
        let (body, after) = region.split_once("# end\n").expect("a region ends");
        out.push_str(before.trim_end_matches('\t'));
        for word in words.split(' ').flat_map(members) {
            let body = body.trim_end_matches('\t').replace("Xx", word);
            out.push_str(&with_sources_of(word, body.replace("xx", &word.to_lowercase())));
        }
        rest = after;
    }
    out.push_str(rest);
}

fn members(word: &str) -> Vec<&str> {
    let numbers = NumberType::ALL.into_iter();
    match word {
        "integers" => numbers.filter(|it| it.is_integer()).map(NumberType::name).collect(),
        "numbers" => numbers.map(NumberType::name).collect(),
        "scalars" => numbers.map(NumberType::name).chain(["Str", "Bool"]).collect(),
        _ => vec![word],
    }
}

/// Spells out the families of types that convert to an integer type; see `Conversions.roc`.
fn with_sources_of(word: &str, body: String) -> String {
    let is_target = |it: &NumberType| it.name() == word && body.contains("(loss");
    let Some(target) = NumberType::ALL.into_iter().find(is_target) else { return body };
    let fits = |it: NumberType| {
        it.is_integer() && it.bits() < target.bits() && (target.is_signed() || !it.is_signed())
    };
    // Those of `Dec` to `I128` cannot fail, and are written out.
    let is_left =
        |it: &NumberType| *it != target && (*it, target) != (NumberType::Dec, NumberType::I128);
    let family = |belongs: &dyn Fn(NumberType) -> bool| {
        let members = NumberType::ALL.into_iter().filter(is_left).filter(|it| belongs(*it));
        format!("({})", Vec::from_iter(members.map(|it| it.name().to_lowercase())).join(", "))
    };
    body.replace("(lossless)", &family(&fits))
        .replace("(lossy)", &family(&|it| !fits(it)))
        .replace("(fractions)", &family(&|it| !it.is_integer()))
}

#[test]
fn a_region_is_repeated_with_the_families_of_each_word() {
    let mut out = String::new();
    expand("a\n\t# each Xx in U16 I32\n\tto_xx : Xx(lossless)\n\t# end\nb\n", &mut out);
    assert_eq!(out, "a\n\tto_u16 : U16(u8)\n\tto_i32 : I32(u8, i8, u16, i16)\nb\n");
}
