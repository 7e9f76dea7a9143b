#!/bin/bash
# Installs the wheel, the sdist and the git repository, each into a new environment, and runs the
# main job from there, outside the checkout. `make test-packages` runs this. With SDIST_PLAIN=1
# the sdist is not compiled, which saves most of the time.
set -euo pipefail
checkout=$PWD
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

# Built in place, the wheel takes the kernels that make has compiled already.
python -m build --quiet --no-isolation --wheel --sdist --outdir "$work/dist" > "$work/log" 2>&1 ||
    { cat "$work/log"; exit 1; }
python -m tarfile --list "$work"/dist/*.tar.gz > "$work/contents"
if grep -E '(\.so|\.pyc|/mpi_discsp/.*\.c) *$' "$work/contents"; then
    echo "the sdist holds built files" >&2
    exit 1
fi

for source in $(find mpi_discsp -name '*.pxd' -o -name '*.pyx'); do
    grep -qF "/$source" "$work/contents" || { echo "the sdist lacks $source" >&2; exit 1; }
done

try() { # NAME RANKS REQUIREMENT...
    local launcher=()
    [ "$2" -eq 1 ] || launcher=(mpirun -n "$2")
    mkdir "$work/$1"
    cd "$work/$1"
    cp "$checkout/inputs/schedule.toml" .
    python -m venv --without-pip venv
    python -m pip --python venv/bin/python install --quiet "${@:3}"
    PATH=$PWD/venv/bin:$PATH
    timeout 60 "${launcher[@]}" mpi-discsp doctor > doctor.txt
    grep -q "^kernels *${MPI_DISCSP_PLAIN:+not }compiled" doctor.txt
    timeout 60 "${launcher[@]}" mpi-discsp solve schedule.toml -o run.h5 > answer.txt
    grep -q "5 agents on $2 rank" answer.txt
    mpi-discsp check schedule.toml run.h5
    if [[ $3 == *report* ]]; then mpi-discsp report run.h5 -o report.html; fi
    echo "the $1 works; $(head -n 1 doctor.txt | tr -s ' ')"
}

(try wheel 5 "$(echo "$work"/dist/*.whl)[openmpi,report]")
(MPI_DISCSP_PLAIN=${SDIST_PLAIN:-} try sdist 1 "$work"/dist/*.tar.gz)
# An install that compiles nothing must work too. `make test` compares its counts with the compiled.
(MPI_DISCSP_PLAIN=1 try repository 5 "git+file://$checkout" mpich)
