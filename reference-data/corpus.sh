#!/bin/sh
# Recomputes the values of corpus.csv from its own inputs. An argument names a built `tempered` to use.
set -eu
here=$(dirname -- "$0")
program=${1:-$here/../run}
draft=$(mktemp -d)
trap 'rm -r "$draft"' EXIT

# No input holds a comma. `reference` is column 27, which `table` fills with `value`; `status` is two further on.
cut -d, -f1-26 "$here/corpus.csv" >"$draft/inputs"
"$program" table "$draft/inputs" --digits 50 --backend mpfr --output "$draft/values.csv"
if awk -F, 'NR > 1 && ($29 != "proved" || $32 != "")' "$draft/values.csv" | grep . >&2; then
    echo "these rows are not proved and correctly rounded; corpus.csv is unchanged" >&2
    exit 1
fi
cut -d, -f1-27 "$draft/values.csv" | sed '1s/,value$/,reference/' >"$here/corpus.csv"
