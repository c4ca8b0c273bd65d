name: rocsmith
description: Fuzz a build of a Roc compiler, by itself or against a baseline

inputs:
  roc:
    description: The path of the `roc` to test
  exec:
    description: In place of `roc`, a command with `{}` for the program's file
  baseline:
    description: The path of an earlier build. Only findings that are new since then fail the job.
  time:
    description: How long to search
    default: 10m
  known:
    description: A file of known bugs, as `rocsmith findings --export-known` writes
  label:
    description: What reports call the build
    default: ${{ github.sha }}
  options:
    description: Further options of `rocsmith fuzz`, split at spaces
  folder:
    description: The output folder, which is kept from run to run
    default: rocsmith-out
  rocsmith:
    description: The path of a `rocsmith` to use. By default it is built from this action's source.

outputs:
  status:
    description: 0 if nothing is new, 1 if something is, and 2 if the compiler could not be tested
    value: ${{ steps.search.outputs.status }}

runs:
  using: composite
  steps:
    - uses: actions/cache/restore@v4
      with:
        path: ${{ inputs.folder }}
        key: rocsmith-${{ inputs.folder }}-${{ github.run_id }}-${{ github.run_attempt }}
        restore-keys: rocsmith-${{ inputs.folder }}-
    - id: search
      shell: bash
      run: '"$GITHUB_ACTION_PATH/ops/action/run"'
      env:
        INPUT_ROC: ${{ inputs.roc }}
        INPUT_EXEC: ${{ inputs.exec }}
        INPUT_BASELINE: ${{ inputs.baseline }}
        INPUT_TIME: ${{ inputs.time }}
        INPUT_KNOWN: ${{ inputs.known }}
        INPUT_LABEL: ${{ inputs.label }}
        INPUT_OPTIONS: ${{ inputs.options }}
        INPUT_FOLDER: ${{ inputs.folder }}
        INPUT_ROCSMITH: ${{ inputs.rocsmith }}
    # A run with findings fails, and is the one whose folder matters most.
    - if: always()
      uses: actions/cache/save@v4
      with:
        path: ${{ inputs.folder }}
        key: rocsmith-${{ inputs.folder }}-${{ github.run_id }}-${{ github.run_attempt }}
