# Every target sets up what it needs. That takes only Python 3.11 or later, make and a C compiler.

PYTHON ?= python3
VENV ?= .venv
OPENMPI_VENV ?= $(VENV)-openmpi
# The extra that brings an MPI library. `make MPI=` installs none, and uses the site's.
MPI ?= mpich
# The seeded problems below reach the rest of the agents' code in less time than its tests would.
CHECKED_TESTS ?= tests/agent/core tests/agent/test_extremes.py tests/agent/test_annealing.py \
    tests/agent/test_parity.py
# Each is a first seed and a count.
FUZZ_SEEDS ?= 1000 300
CORE_SEEDS ?= 1000 25
OPTIMA_SEEDS ?= 1000 20
LISTING_SEEDS ?= 1000 40
# These tests are slow, and what they show does not depend on the MPI library.
ANY_LIBRARY := 64_ranks or seeded_problems or cut_short or test_linking or same_counts \
    or file_is_the_same or test_copies or merge or replan
CLUSTER_VENVS ?= $(VENV) $(OPENMPI_VENV)
CORPUS ?= ../shared/corpus
CORPUS_OPTIONS ?= --ranks 2 --agents 5

# Open MPI refuses root, and more ranks than cores, unless told otherwise. MPICH ignores these.
export OMPI_ALLOW_RUN_AS_ROOT ?= 1
export OMPI_ALLOW_RUN_AS_ROOT_CONFIRM ?= 1
export PRTE_MCA_rmaps_default_mapping_policy ?= :oversubscribe

IN_VENV := env PATH="$(abspath $(VENV))/bin:$$PATH"
COMPILED := $(shell grep -rl --include='*.py' --include='*.pyx' '^\# cython:' mpi_discsp)
HEADERS := $(shell find mpi_discsp -name '*.pxd')
EXTENSIONS := $(shell find mpi_discsp -name '*.so')
# An extension whose module is no longer compiled would hide that module's source.
STALE := $(filter-out $(addsuffix .%,$(basename $(COMPILED))),$(EXTENSIONS))
comma := ,

# $(call install,VENV,EXTRAS,OTHER PACKAGES) links the checkout into an environment. Compiling is
# left to build/kernels, so all environments share one build.
define install
	test -x "$1/bin/python" || $(PYTHON) -m venv "$1"
	"$1/bin/python" -m pip install --quiet --upgrade setuptools Cython
	MPI_DISCSP_PLAIN=1 "$1/bin/python" -m pip install --quiet --no-build-isolation \
	    --editable '.$(if $2,[$2])' $3
	touch $@
endef

.PHONY: run build test test-checked lint test-openmpi test-cluster test-packages corpus paper bench
.PHONY: test-oldest test-newest smoke-versions clean root
.NOTPARALLEL:

run: build $(VENV)/has-report
	$(IN_VENV) mpirun -n 5 mpi-discsp solve inputs/schedule.toml --breakouts 40

# Bytecode is written here because every rank pays for it where Python may not write its own.
build: build/kernels
	$(if $(STALE),rm $(STALE))
	@$(IN_VENV) python -m compileall -q mpi_discsp

test: build $(VENV)/has-dev
	$(IN_VENV) python -m pytest $(TESTS)

# Python itself is not built with AddressSanitizer, so its library is preloaded and leaks are not
# reported. With the C++ library preloaded too, it can follow the exceptions of OR-Tools.
SANITIZED = PYTHONMALLOC=malloc ASAN_OPTIONS=detect_leaks=0 \
    LD_PRELOAD="$$($(CC) -print-file-name=libasan.so) $$($(CC) -print-file-name=libstdc++.so.6)"

test-checked: $(VENV)/has-dev
	MPI_DISCSP_CHECKED=1 $(IN_VENV) python setup.py --quiet build \
	    --build-lib build/checked --build-temp build/checked-objects
	rm -rf build/checked/tests && cp -r tests pyproject.toml build/checked
	cd build/checked && export $(SANITIZED) && $(IN_VENV) sh -ec ' \
	    python -m tests.support.checked; \
	    python -m pytest -q --capture=sys $(CHECKED_TESTS); \
	    python -m tests.support.fuzz $(FUZZ_SEEDS); \
	    python -m tests.support.cores $(CORE_SEEDS); \
	    python -m tests.support.optima $(OPTIMA_SEEDS); \
	    python -m tests.support.listing $(LISTING_SEEDS)'

lint: $(VENV)/has-dev
	$(IN_VENV) ruff check .
	$(IN_VENV) ruff format --check .
	$(IN_VENV) mypy --strict

test-openmpi: build $(OPENMPI_VENV)/has-openmpi
	"$(OPENMPI_VENV)/bin/python" -m pytest tests/parallel -k "not ($(ANY_LIBRARY))"

test-cluster: root build $(VENV)/has-dev $(OPENMPI_VENV)/has-openmpi
	CLUSTER_VENVS="$(CLUSTER_VENVS)" $(IN_VENV) python -m pytest tests/cluster

test-packages: build $(VENV)/has-dev
	$(IN_VENV) bash tests/packages.sh

test-oldest test-newest: test-%:
	bash tests/versions.sh $* suite

smoke-versions: build
	$(IN_VENV) bash tests/versions.sh newest smoke & \
	    $(IN_VENV) bash tests/versions.sh oldest smoke; oldest=$$?; wait $$! && exit $$oldest

corpus: build $(VENV)/has-dev
	$(IN_VENV) python -m tests.benchmarks.corpus "$(CORPUS)" $(CORPUS_OPTIONS)

paper: build $(VENV)/has-report
	$(IN_VENV) mpirun -n 2 python -m mpi_discsp.experiments.paper -o outputs/paper $(OPTIONS)

bench: build $(VENV)/has-dev $(VENV)/has-bench
	$(IN_VENV) python -m tests.benchmarks $(OPTIONS)

# Run files and environments stay.
clean:
	rm -rf build dist *.egg-info .hypothesis .mypy_cache .pytest_cache .ruff_cache $(EXTENSIONS)
	find mpi_discsp tests -name __pycache__ -prune -exec rm -rf {} +

root:
	@test "$$(id -u)" -eq 0 || { echo "make test-cluster needs root: it starts SLURM's daemons" \
	    "and makes network namespaces." >&2; exit 2; }

build/kernels: $(COMPILED) $(HEADERS) setup.py $(VENV)/has-solver
	@echo "Compiling the kernels. The first time, this takes a few minutes."
	$(IN_VENV) python setup.py --quiet build_ext --inplace
	@mkdir -p build && touch $@

$(VENV)/has-solver: pyproject.toml
	$(call install,$(VENV),$(MPI))

$(VENV)/has-dev: $(VENV)/has-solver
	$(call install,$(VENV),dev$(comma)report)

$(VENV)/has-report $(VENV)/has-bench: $(VENV)/has-%: $(VENV)/has-solver
	$(call install,$(VENV),$*)

$(OPENMPI_VENV)/has-openmpi: pyproject.toml
	$(call install,$(OPENMPI_VENV),openmpi,pytest pytest-mpi pytest-timeout)
