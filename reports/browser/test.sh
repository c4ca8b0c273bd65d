#!/bin/bash
# Opens a campaign's HTML report in Chromium, and sorts and filters it as a reader would:
#
#     reports/browser/test.sh target/release/rocsmith [SCREENSHOT.png]
set -euo pipefail

rocsmith=${1:?usage: test.sh PATH-OF-ROCSMITH [SCREENSHOT.png]}
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

"$rocsmith" fuzz --programs 300 --size 40 --reduce-time 10s --out "$work/out" \
    --plant generalize-weak,swap-captures,wasm-unsigned-divide,dev-zero-extend > /dev/null || [ $? -eq 1 ]

# A program that would run a script of its own, if its text were taken for markup.
for finding in "$work"/out/findings/*/finding.json; do break; done
sed -i 's|"reduced": "|&# </pre><img src=x onerror=\\"window.injected = true\\">\\n|' "$finding"
"$rocsmith" findings "$work/out" --mark "$(basename "$(dirname "$finding")")" reported --link https://example.org/7
"$rocsmith" report "$work/out"

# Chromium does not start as root with its sandbox.
sandbox=()
[ "$(id -u)" != 0 ] || sandbox=(--no-sandbox)
browse() {
    "${CHROMIUM:-chromium}" --headless "${sandbox[@]}" --disable-gpu --user-data-dir="$work/profile" \
        --disable-background-networking --host-resolver-rules='MAP * ~NOTFOUND' "$@" 2> "$work/log"
}
{ cat "$work/out/report.html"; echo '<script>'; cat "$(dirname "$0")/checks.js"; echo '</script>'; } > "$work/test.html"
verdict=$(browse --dump-dom "file://$work/test.html" | grep -o '<title>[^<]*' | sed -n 1p)
if [ $# -gt 1 ]; then
    browse --screenshot="$2" --window-size=1200,2600 "file://$work/out/report.html"
fi
echo "${verdict#<title>}"
[ "$verdict" = '<title>all checks passed' ]
