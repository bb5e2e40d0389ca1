# All targets share one virtual environment and one build, and add what they need to them.
# `make test PYTHON=python3.13` picks the interpreter, if that environment does not exist yet.
PYTHON ?= python3
VENV := .venv
PIP := $(VENV)/bin/python -m pip install --quiet
SANITIZED := build/sanitize

# The options of `make bench` and `make bench-history`, which docs/dashboard.md explains.
export KEYS =
export COLUMN =
export FAMILIES =
export TABLES =
export BENCH =
LAST_RELEASE := bf592a3
COMMITS = $(LAST_RELEASE)
PORT = 8000
DASHBOARD := $(VENV)/bin/python -m benchmarks.dashboard --keys="$$KEYS" --column="$$COLUMN" \
    --families="$$FAMILIES" --tables="$$TABLES" --bench="$$BENCH"

.PHONY: build demo test test-long lint sanitize docs bench bench-history bench-once dashboard race clean

demo: build $(VENV)/.installed
	@$(VENV)/bin/unihash compare

test: build $(VENV)/.dev
	$(VENV)/bin/pytest -q -n auto

test-long: build $(VENV)/.dev
	$(VENV)/bin/pytest -q -n auto -m hypothesis --hypothesis-profile=long

lint: build $(VENV)/.dev
	$(VENV)/bin/ruff check .
	$(VENV)/bin/ruff format --check .
	PATH="$(VENV)/bin:$$PATH" cython-lint $$(find src -name '*.pyx' -o -name '*.pxd')
	$(VENV)/bin/mypy
	$(VENV)/bin/mypy tests/typing/tables.py
	@$(VENV)/bin/stubtest --mypy-config-file pyproject.toml \
	    --allowlist tests/typing/stubtest-allowlist.txt \
	    $$(find src -name '*.pyi' ! -name '__*' | sed 's|^src/||; s|\.pyi$$||; s|/|.|g')

# A second build, which PYTHONPATH puts in front of the first. The sanitizer's runtime needs the C++
# one loaded beside it, and more address space than the tests that cap memory allow. The
# command and the benchmarks have no compiled code of their own. Python is several times slower there,
# so property tests draw fewer examples.
sanitize: build $(VENV)/.dev
	CFLAGS="-O1 -g1 -fsanitize=address,undefined -fno-sanitize-recover=all" \
	    $(VENV)/bin/python setup.py --quiet build --build-base $(SANITIZED) --build-lib $(SANITIZED)/lib
	PYTHONPATH=$(CURDIR)/$(SANITIZED)/lib PYTHONMALLOC=malloc \
	    ASAN_OPTIONS=detect_leaks=0:allocator_may_return_null=1 \
	    LD_PRELOAD="$$($(CC) -print-file-name=libasan.so) $$($(CC) -print-file-name=libstdc++.so.6)" \
	    $(VENV)/bin/pytest -q -n auto --capture=sys -m "not caps_memory" \
	    --hypothesis-profile=short --ignore=tests/benchmarks --ignore=tests/cli

docs: build $(VENV)/.docs
	$(VENV)/bin/sphinx-build --quiet --fail-on-warning --fresh-env --doctree-dir build/doctrees \
	    docs build/docs
	@echo "Open build/docs/index.html in a browser."

bench: build $(VENV)/.dev
	@$(DASHBOARD)

bench-history: build $(VENV)/.dev
	@$(DASHBOARD) $(COMMITS)

bench-once: build $(VENV)/.dev
	@$(DASHBOARD) --once

# Not `asv preview`, which listens on every interface.
dashboard:
	@test -f .asv/html/index.html || { echo "Nothing is measured yet. Run: make bench"; exit 1; }
	@$(PYTHON) -m http.server --bind 127.0.0.1 --directory .asv/html $(PORT)

race: build $(VENV)/.peers
	$(VENV)/bin/python -m benchmarks.race --write $(TOPICS)

clean:
	rm -rf build dist $(VENV) src/*.egg-info
	find src -name '*.so' -delete

# setup.py knows what is out of date, and says what it compiles.
build: $(VENV)/.tools
	@$(VENV)/bin/python setup.py --quiet build_ext --inplace

$(VENV)/.tools: pyproject.toml
	test -d $(VENV) || $(PYTHON) -m venv $(VENV)
	sed -n 's/^requires = //p' pyproject.toml | tr -d '[]' | sed 's/", /" /g' | xargs $(PIP)
	touch $@

$(VENV)/.installed: pyproject.toml | build
	$(PIP) --no-build-isolation --editable .
	touch $@

$(VENV)/.dev: pyproject.toml | build
	$(PIP) --no-build-isolation --editable ".[dev]"
	touch $@ $(VENV)/.installed

$(VENV)/.docs: pyproject.toml | build
	$(PIP) --no-build-isolation --editable ".[docs]"
	touch $@ $(VENV)/.installed

# simhash shares its import name with simhash-pybind, so it gets a folder of its own.
$(VENV)/.peers: $(VENV)/.dev
	$(PIP) --editable ".[peers]"
	$(PIP) --no-deps --upgrade --target build/peers simhash
	touch $@
