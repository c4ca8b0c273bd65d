#!/bin/bash
# Kills a campaign at random moments and fills its disk. Every finding that it announced must
# still be there, and the folder must resume, replay and render:
#
#     campaign/stress/test.sh target/release/rocsmith [KILLS]
#
# The small disk is a tmpfs in a private mount namespace, so this needs root or user namespaces.
set -euo pipefail

rocsmith=${1:?usage: test.sh PATH-OF-ROCSMITH [KILLS]}
kills=${2:-100}
if [ -z "${ROCSMITH_STRESS_WORK:-}" ]; then
    work=$(mktemp -d)
    trap 'rm -rf "$work"' EXIT
    ROCSMITH_STRESS_WORK=$work unshare --map-root-user --mount "$0" "$@"
    exit
fi
work=$ROCSMITH_STRESS_WORK
mkdir "$work/disk"
mount -t tmpfs -o size=32m tmpfs "$work/disk"
out=$work/disk/out
mapfile -t faults < <("$rocsmith" faults | cut -d' ' -f1)

# Runs a command that may have findings.
finds() { "$@" || [ $? -eq 1 ]; }

for round in $(seq "$kills"); do
    # Other faults make other findings, so that kills keep meeting writes.
    "$rocsmith" fuzz --forever --jobs 1 --size 40 --out "$out" --plant missing-decrement \
        --plant "${faults[round / 2 % ${#faults[@]}]}" > /dev/null 2>> "$work/log" &
    sleep "$((RANDOM % 2)).$((RANDOM % 10))$((RANDOM % 10))"
    kill -KILL $!
    wait $! 2> /dev/null || [ $? -eq 137 ]
done

last=(fuzz --size 40 --programs 50 --plant missing-decrement --seed 1 --strict-regions --out "$out")
cat /dev/zero > "$work/disk/ballast" 2> /dev/null || true
status=0
"$rocsmith" "${last[@]}" > /dev/null 2> "$work/full.log" || status=$?
[ "$status" -eq 2 ]
grep -q 'No space left' "$work/full.log"
rm "$work/disk/ballast"
finds "$rocsmith" "${last[@]}" > /dev/null 2>> "$work/log"

announced=$(cat "$work/log" "$work/full.log" | sed -n 's/^found \([^:]*\):.*/\1/p' | sort -u)
[ -n "$announced" ]
for id in $announced; do
    for file in finding.json original.roc reduced.roc report.md; do
        [ -s "$out/findings/$id/$file" ] || { echo "lost: $id/$file" >&2; exit 1; }
    done
done
finds "$rocsmith" replay "$out" --plant missing-decrement | tail -n 1
"$rocsmith" report "$out"
echo "ok: $(wc -w <<< "$announced") announced findings survived $kills kills and a full disk"
