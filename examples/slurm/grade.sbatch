#!/usr/bin/env bash
# sbatch --array=1-N grade.sbatch N CLASS OUT [more flags for pl1 grade]
# N is given apart so that one shard can be run again by itself, with --array=K.
#SBATCH --job-name=pl1
#SBATCH --cpus-per-task=2
set -euo pipefail
pl1 grade "$2" --out "$3/$SLURM_ARRAY_TASK_ID" --shard "$SLURM_ARRAY_TASK_ID/$1" \
  --jobs "$SLURM_CPUS_PER_TASK" --failures 0 "${@:4}"
