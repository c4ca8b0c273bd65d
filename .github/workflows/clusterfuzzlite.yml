# The coverage-guided targets: ten minutes on a pull request, an hour each night, and a weekly
# pruning of the corpus that the nights build up. A build of main is kept, against which a pull
# request's crash is seen to be new or old.
name: clusterfuzzlite

on:
  push:
    branches: [main]
  pull_request:
  schedule:
    - cron: "43 3 * * *"
    - cron: "43 9 * * 0"

permissions: read-all

jobs:
  fuzz:
    runs-on: ubuntu-latest
    steps:
      - uses: google/clusterfuzzlite/actions/build_fuzzers@v1
        with:
          language: rust
          sanitizer: address
          github-token: ${{ secrets.GITHUB_TOKEN }}
          upload-build: ${{ github.event_name == 'push' }}
      - uses: google/clusterfuzzlite/actions/run_fuzzers@v1
        if: github.event_name != 'push'
        with:
          language: rust
          sanitizer: address
          github-token: ${{ secrets.GITHUB_TOKEN }}
          mode: ${{ github.event_name == 'pull_request' && 'code-change' || github.event.schedule == '43 9 * * 0' && 'prune' || 'batch' }}
          fuzz-seconds: ${{ github.event_name == 'pull_request' && 600 || 3600 }}
