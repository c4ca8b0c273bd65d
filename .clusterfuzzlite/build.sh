#!/bin/bash -eu
# The targets are built without LLVM, since the image that runs them has no libLLVM.
cargo fuzz build -O
for source in fuzz/fuzz_targets/*.rs; do
    target=$(basename "$source" .rs)
    cp "fuzz/target/x86_64-unknown-linux-gnu/release/$target" "$OUT/"
    if [ "$target" = parser ]; then seeds=corpus/routes; else seeds=corpus/seeds; fi
    zip -jq "$OUT/${target}_seed_corpus.zip" "$seeds"/*
done
