# For a compiler's repository, as .github/workflows/rocsmith.yml. A pull request is held against its
# base, and each night the main branch is searched further. Put in your own build commands, and the
# name of your copy of rocsmith.
name: rocsmith

on:
  pull_request:
  schedule:
    - cron: "23 3 * * *"

permissions:
  contents: read

jobs:
  fuzz:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v7
        with:
          path: change
      - run: cd change && YOUR_BUILD_COMMAND
      - if: github.event_name == 'pull_request'
        uses: actions/checkout@v7
        with:
          ref: ${{ github.base_ref }}
          path: base
      - if: github.event_name == 'pull_request'
        run: cd base && YOUR_BUILD_COMMAND

      - uses: OWNER/rocsmith@main
        with:
          roc: change/zig-out/bin/roc
          baseline: ${{ github.event_name == 'pull_request' && 'base/zig-out/bin/roc' || '' }}
          time: ${{ github.event_name == 'pull_request' && '15m' || '3h' }}
          folder: rocsmith-${{ github.event_name }}

      - if: always()
        uses: actions/upload-artifact@v7
        with:
          name: rocsmith
          path: rocsmith-${{ github.event_name }}
