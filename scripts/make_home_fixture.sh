#!/usr/bin/env bash
# Makes a small home folder for tests/whole/home/stored_homes.rs: make_home_fixture.sh PROGRAM tests/fixtures/homes/NAME
set -euo pipefail
program=$(realpath "$1")
samples=$(realpath "$(dirname "$0")/../samples")
mkdir "$2"
cd "$2"
run() { "$program" --home . "$@"; }

mkdir -p input/screen
cp -r "$samples/taxonomy" input/
cat > input/screen/screen.csv <<'END'
id,name,taxon,score
H1,"p53, wild type",NCBITaxon:9606,0.93
H2,Sjögren antigen,NCBITaxon:9606,0.4
END
cat > input/lab.trig <<'END'
@prefix : <http://example.org/> .
:sample :plate "007"^^<http://www.w3.org/2001/XMLSchema#integer> ; :kept [ :in "Kühlraum"@de ] .
:notes { :sample :note "two\nlines" }
END
cat > bioquad.toml <<'END'
keep_releases = 5
max_delta_percent = 1000

[sources.screen]
input = "input/screen"
full_dump_days = 36500

[sources.taxonomy]
input = "input/taxonomy"
END

run sources new screen --from input/screen/screen.csv
run run
echo 'H3,Trp53,NCBITaxon:10090,0.7' >> input/screen/screen.csv
run run
run import input/lab.trig --name lab
rm -r lock tmp
