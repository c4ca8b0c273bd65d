# A nightly campaign on four machines. Their folders are merged into one report, which is kept as
# the artifact `rocsmith-report`. The run fails if there is a finding.
name: campaign

on:
  schedule:
    - cron: "17 2 * * *"
  workflow_dispatch:
    inputs:
      time:
        description: How long each shard searches
        default: 1h

permissions:
  contents: read

jobs:
  fuzz:
    runs-on: ubuntu-latest
    timeout-minutes: 350
    strategy:
      fail-fast: false
      matrix:
        shard: [0, 1, 2, 3]
    steps:
      - uses: actions/checkout@v7
      - run: rustup toolchain install --profile minimal
      - run: cargo build --release --locked
      - name: Search
        env:
          TIME: ${{ inputs.time || '1h' }}
          SHARD: ${{ matrix.shard }}
        # Each night has its own seed. Status 1 means findings, which the next job reports.
        run: >
          target/release/rocsmith fuzz --time "$TIME" --seed "$GITHUB_RUN_NUMBER"
          --shard "$SHARD/4" --max-inconclusive 5 --out shard || [ $? -eq 1 ]
      - uses: actions/upload-artifact@v7
        if: always()
        with:
          name: shard-${{ matrix.shard }}
          path: shard

  report:
    needs: fuzz
    if: ${{ !cancelled() }}
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v7
      - run: rustup toolchain install --profile minimal
      - run: cargo build --release --locked
      - uses: actions/download-artifact@v8
        with:
          pattern: shard-*
          path: shards
      - run: target/release/rocsmith report shards/* --out merged | tee -a "$GITHUB_STEP_SUMMARY"
        shell: bash
      - uses: actions/upload-artifact@v7
        with:
          name: rocsmith-report
          path: merged
      - name: Fail if there is a finding
        run: '[ ! -d merged/findings ] || { ls merged/findings; exit 1; }'
