#!/bin/bash -eu
# The targets are built without LLVM, since the image that runs them has no libLLVM.
# Without -a, -O would drop the compiler's assertions and overflow checks.
cargo fuzz build -O -a
for source in fuzz/fuzz_targets/*.rs; do
    target=$(basename "$source" .rs)
    cp "fuzz/target/x86_64-unknown-linux-gnu/release/$target" "$OUT/"
    seeds=(corpus/seeds/random-*)
    if [ "$target" = parser ]; then seeds=(corpus/seeds/parser/* corpus/routes/*); fi
    zip -jq "$OUT/${target}_seed_corpus.zip" "${seeds[@]}"
done
cp fuzz/parser.dict "$OUT/"
