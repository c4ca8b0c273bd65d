//! The library's arithmetic, which is written in Roc, against the same functions in Rust.

use rocsmith_reference::{End, Options};
use rocsmith_syntax::resolved::NumberType;

use crate::run;

/// The ends of the type's range, and numbers at which a carry or a sign changes.
fn operands(ty: NumberType) -> Vec<String> {
    let suffix = ty.name().to_lowercase();
    let plain: Vec<String> = if ty.is_integer() {
        let most = u128::MAX >> (128 - ty.bits() + u32::from(ty.is_signed()));
        let sizes = [0, 1, 7, most.isqrt() + 1, most / 3, most].map(|size| size.to_string());
        let negative = [1, 10, most.saturating_add(1)].map(|size| format!("-{size}"));
        sizes.into_iter().chain(negative.into_iter().filter(|_| ty.is_signed())).collect()
    } else {
        [
            "0.0",
            "0.000000000000000001",
            "-0.3",
            "7.25",
            "-99999999999.999",
            "170141183460469231731.6",
        ]
        .map(String::from)
        .into()
    };
    plain.iter().map(|number| format!("{number}{suffix}")).collect()
}

#[test]
fn native_functions_agree_with_the_library() {
    let any = "add sub mul is_lt is_lte is_gt is_gte";
    let integer = "add_wrap sub_wrap mul_wrap div_trunc rem bitwise_and bitwise_or bitwise_xor";
    let shifts = ["shift_left_by", "shift_right_by", "shift_right_zf_by"];
    let mut crashes = 0;
    for ty in NumberType::ALL {
        let operands = operands(ty);
        let mut calls = Vec::new();
        for a in &operands {
            for name in
                any.split(' ').chain(if ty.is_integer() { integer } else { "div" }.split(' '))
            {
                calls.extend(operands.iter().map(|b| format!("Num.{name}({a}, {b})")));
            }
            calls.extend(operands.iter().map(|b| format!("{a} == {b}")));
            if ty.is_integer() {
                for by in [0, 3, ty.bits() - 1] {
                    calls.extend(shifts.map(|name| format!("Num.{name}({a}, {by})")));
                }
                let targets = NumberType::ALL.iter().filter(|target| target.is_integer());
                calls.extend(
                    targets.map(|target| format!("Num.to_{}({a})", target.name().to_lowercase())),
                );
            }
        }
        let text: String = calls.iter().map(|call| format!("expect shown({call})\n")).collect();
        let text = format!("shown = |value|\n    dbg value\n    Bool.true\n{text}");
        let [native, library] = [true, false]
            .map(|native| run(&text, Options { native, ..Options::default() }).outcomes);
        assert_eq!(native.len(), calls.len());
        for ((call, native), library) in calls.iter().zip(native).zip(library) {
            assert!(matches!(native.end, End::Done | End::Crash(_)), "{call}: {:?}", native.end);
            crashes += usize::from(native.end != End::Done);
            assert_eq!((native.log, native.end), (library.log, library.end), "{call}");
        }
    }
    assert!(crashes > 100, "the operands should reach the overflow checks");
}
