#!/bin/sh
# Recomputes the values of both corpus files from their own inputs. An argument names a built `tempered` to use.
set -eu
here=$(dirname -- "$0")
program=${1:-$here/../run}
draft=$(mktemp -d)
trap 'rm -r "$draft"' EXIT

for corpus in corpus.csv corpus-family.csv; do
    # No input holds a comma. `reference` is the last column, and `table` puts `value` in its place. `status` is two
    # further on, and `message` five.
    last=$(head -n 1 "$here/$corpus" | awk -F, '{ print NF }')
    cut -d, -f"1-$((last - 1))" "$here/$corpus" >"$draft/inputs"
    "$program" table "$draft/inputs" --digits 50 --backend mpfr --output "$draft/values.csv"
    if awk -F, -v last="$last" 'NR > 1 && ($(last + 2) != "proved" || $(last + 5) != "")' "$draft/values.csv" | grep . >&2; then
        echo "these rows are not proved and correctly rounded; $corpus is unchanged" >&2
        exit 1
    fi
    cut -d, -f"1-$last" "$draft/values.csv" | sed '1s/,value$/,reference/' >"$here/$corpus"
done
