#!/usr/bin/env bash
# Writes the tables of the built-in vocabulary from the published schemas.
# Usage: scripts/vocabulary.sh P21 SCHEMAS [OUTPUT]. docs/vocabulary.md lists the schema files.
set -euo pipefail
export LC_ALL=C
p21=$1 schemas=$2 out=${3:-$(dirname "$0")/../src/express/vocabulary/tables}

# The lines of some schemas in name order. Of two lines for one name, the first counts.
lines() {
    for file; do "$p21" vocabulary "$schemas/$file"; done | awk '!seen[toupper($1)]++' | sort -f
}

# Leaves out the lines that the table of AP242 has too.
unlike_ap242() {
    awk 'NR == FNR { known[toupper($0)]; next } !(toupper($0) in known)' "$out/ap242.txt" -
}

table() {
    { echo "-- Names from $2. Written by scripts/vocabulary.sh."; cat; } >"$out/$1.txt"
}

building="buildingSMART International"
iso="ISO TC 184/SC 4"
lines ifc2x3.exp | table ifc2x3 "IFC2X3 TC1, by $building"
lines ifc4.exp | table ifc4 "IFC4 ADD2 TC1, by $building"
lines ifc4x3.exp | table ifc4x3 "IFC4X3 ADD2, by $building"
lines editions/ap242e4.exp ap242.exp | table ap242 "ISO 10303-242, by $iso"
lines ap203.exp | unlike_ap242 | table ap203 "ISO 10303-203, by $iso"
lines ap203e2.exp | unlike_ap242 | table ap203e2 "ISO 10303-203 edition 2, by $iso"
lines ap214e3.exp editions/ap214e{2,1}.exp | unlike_ap242 | table ap214 "ISO 10303-214, by $iso"
lines ap239-arm.exp ap239-variants/edition2-arm.exp | table ap239-arm "ISO 10303-239, by $iso"
lines ap239-mim.exp | unlike_ap242 | table ap239-mim "ISO 10303-239, by $iso"
