# Verifies a record or a leaderboard entry. This event runs the workflow and the code of main. The
# pull request is never checked out: its changed files are copied aside, and read as data.
name: submissions

on:
  pull_request_target:
    paths: ["data/ledger/**", "data/entries/**", "evidence/**"]

permissions:
  contents: read

jobs:
  verify:
    runs-on: ubuntu-latest
    timeout-minutes: 180
    steps:
      - uses: actions/checkout@v4
        with: {fetch-depth: 0, persist-credentials: false}
      - uses: actions/setup-python@v5
        with: {python-version: "3.11"}
      - run: make install
      - name: Fetch the sender's commit
        env:
          SENT: ${{ github.event.pull_request.head.sha }}
        run: git fetch --no-tags origin "$SENT"
      - run: .ci/verify-submission FETCH_HEAD
