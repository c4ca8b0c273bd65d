#!/bin/bash
# One shard of a rocsmith campaign, as one task of a Slurm job array:
#
#     sbatch --array=0-15 ops/slurm/campaign.sbatch OUT --time 12h [more options of fuzz]
#
# Each task has the folder OUT/shard-I. The array's indices are consecutive, and start at 0 or 1.
# ROCSMITH names the binary if it is not on the PATH. When all tasks have ended:
#
#     rocsmith report OUT/shard-* --out OUT/merged
#
#SBATCH --job-name=rocsmith
#SBATCH --requeue
#SBATCH --open-mode=append
#SBATCH --signal=B:USR1@60
set -u

out=${1:?usage: sbatch --array=0-N campaign.sbatch OUT [options of fuzz]}
shift
task=${SLURM_ARRAY_TASK_ID:?submit this with --array}
# To run some of a campaign's tasks again, set ROCSMITH_SHARDS to the size of the whole array.
shards=${ROCSMITH_SHARDS:-$SLURM_ARRAY_TASK_COUNT}
# Only --cpus-per-task sets the first. Under --exclusive the second is the whole node.
jobs=${SLURM_CPUS_PER_TASK:-${SLURM_CPUS_ON_NODE:-1}}

# With --cumulative, a requeued task resumes its folder and spends only what is left of its budget.
"${ROCSMITH:-rocsmith}" fuzz --cumulative --shard "$task/$shards" --out "$out/shard-$task" \
    --jobs "$jobs" "$@" &
campaign=$!

# USR1 comes a minute before the wall time is up, and TERM with a cancellation or a requeue.
requeue=
trap 'requeue=yes; kill -TERM "$campaign"' USR1
trap 'kill -TERM "$campaign" 2>/dev/null' TERM

# A signal ends a wait before the campaign has saved its folder.
while kill -0 "$campaign" 2>/dev/null; do wait "$campaign"; done
wait "$campaign"
status=$?

if [ -n "$requeue" ]; then
    exec scontrol requeue "${SLURM_ARRAY_JOB_ID}_$task"
fi
# Findings are what the job is for. Only status 2 is a failed job.
[ "$status" -le 1 ]
