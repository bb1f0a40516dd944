# Checks the solutions that a pull request adds or changes in submissions/ENTRANT/.
name: check solutions
on:
  pull_request:
    paths: ["submissions/**"]
permissions:
  contents: read
jobs:
  check:
    runs-on: ubuntu-latest
    timeout-minutes: 30
    steps:
      - uses: actions/checkout@v6
        with:
          fetch-depth: 2 # the pull request as merged, and the branch that it is for
      - uses: actions/setup-python@v6
        with:
          python-version: "3.13"
      - name: Check each solution
        shell: bash
        run: |
          if ! git diff --quiet HEAD^ HEAD -- . ':!submissions'; then
            echo "An entry may change nothing outside submissions/, such as the checker or an instance."
            exit 1
          fi
          status=0
          while IFS= read -r -d '' solution; do
            name=$(basename "${solution%.gz}")
            [[ $name == *.md ]] && continue
            instance=${name%.*}.vrp
            [[ -f $instance ]] || instance=${name%.*}.json
            python check.pyz "./$instance" "$solution" || status=1
          done < <(git diff -z --name-only --no-renames --diff-filter=d HEAD^ HEAD)
          exit $status
