#!/bin/bash
# Gives the same failing programs to `rocsmith reduce` and to C-Vise in its language-neutral mode,
# one core each, and prints a Markdown table:
#
#     reports/cvise/compare.sh target/release/rocsmith SECONDS FAULT...
#
# SECONDS is the limit for each reduction. For C-Vise a program is interesting while `check` gives
# the title that it gave the original.
set -euo pipefail

rocsmith=$(realpath "${1:?usage: compare.sh PATH-OF-ROCSMITH SECONDS FAULT...}")
limit=$2
shift 2
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"

size() { echo "$(grep -c '[^[:space:]]' "$1") lines, $(wc -c < "$1") bytes"; }

echo '| Fault | Original | rocsmith | Seconds | C-Vise | Seconds |'
echo '|---|---|---|---|---|---|'
for fault in "$@"; do
    options=(--plant "$fault" --engines lir)
    "$rocsmith" fuzz "${options[@]}" --jobs 1 --size 40 --fail-fast --reduce-time 0 --out "$fault" &> /dev/null || [ $? -eq 1 ]
    originals=("$fault"/findings/*/original.roc)
    original=${originals[0]}
    cp "$original" Main.roc

    SECONDS=0
    "$rocsmith" reduce Main.roc "${options[@]}" --time "$limit" --out Ours.roc > /dev/null || [ $? -eq 1 ]
    ours=$SECONDS

    { "$rocsmith" check Main.roc "${options[@]}" || true; } | grep -m 1 '^# ' > title
    printf '#!/bin/bash\n%q check Main.roc %s 2>&1 | grep -qFf %q\n' "$rocsmith" "${options[*]}" "$work/title" > interesting
    chmod +x interesting
    SECONDS=0
    TMPDIR=$work timeout "$limit" cvise --not-c --n 1 --tidy ./interesting Main.roc &> /dev/null || [ $? -eq 124 ]
    echo "| \`$fault\` | $(size "$original") | $(size Ours.roc) | $ours | $(size Main.roc) | $SECONDS |"
done
