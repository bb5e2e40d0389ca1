# Each target makes the virtual environment that it needs. `make test PYTHON=python3.13` picks the
# interpreter, where that environment does not exist yet.
PYTHON ?= python3
DEMO := .venv-demo
DEV := .venv
SANITIZED := build/sanitize
# One hash seed, so that the counts on text keys can be compared between runs.
ASV := PYTHONHASHSEED=0 $(DEV)/bin/asv
COMPILED := $(shell find src -name '*.pyx' -o -name '*.pxd' -o -name '*.h') setup.py pyproject.toml

.PHONY: demo test lint sanitize bench bench-once race clean

demo: $(DEMO)/.installed
	@$(DEMO)/bin/unihash compare

test: $(DEV)/.installed
	$(DEV)/bin/pytest -q

lint: $(DEV)/.installed
	$(DEV)/bin/ruff check .
	$(DEV)/bin/ruff format --check .
	PATH="$(DEV)/bin:$$PATH" cython-lint $$(find src -name '*.pyx' -o -name '*.pxd')
	$(DEV)/bin/mypy
	$(DEV)/bin/mypy tests/typing/tables.py
	@$(DEV)/bin/stubtest --mypy-config-file pyproject.toml \
	    --allowlist tests/typing/stubtest-allowlist.txt \
	    $$(find src -name '*.pyx' | sed 's|^src/||; s|\.pyx$$||; s|/|.|g')

# A second build, which PYTHONPATH puts in front of the first. The sanitizer's runtime needs the C++
# one loaded beside it, and more address space than the tests that cap memory allow.
sanitize: $(DEV)/.installed
	CFLAGS="-fsanitize=address,undefined -fno-sanitize-recover=all" \
	    $(DEV)/bin/python setup.py --quiet build --build-base $(SANITIZED) --build-lib $(SANITIZED)/lib
	PYTHONPATH=$(CURDIR)/$(SANITIZED)/lib PYTHONMALLOC=malloc \
	    ASAN_OPTIONS=detect_leaks=0:allocator_may_return_null=1 \
	    LD_PRELOAD="$$($(CC) -print-file-name=libasan.so) $$($(CC) -print-file-name=libstdc++.so.6)" \
	    $(DEV)/bin/pytest -q --capture=sys -m "not caps_memory"

bench: $(DEV)/.installed
	$(ASV) machine --yes
	$(ASV) run -E existing --set-commit-hash $$(git rev-parse HEAD) --show-stderr
	$(ASV) publish

bench-once: $(DEV)/.installed
	$(ASV) machine --yes
	$(ASV) run -E existing --quick --dry-run --show-stderr

race: $(DEV)/.peers
	$(DEV)/bin/python -m benchmarks.race --write $(TOPICS)

clean:
	rm -rf build dist $(DEMO) $(DEV) src/*.egg-info
	find src -name '*.so' -delete

$(DEMO)/.installed: $(COMPILED)
	test -d $(DEMO) || $(PYTHON) -m venv $(DEMO)
	$(DEMO)/bin/python -m pip install --quiet --editable .
	touch $@

$(DEV)/.installed: $(COMPILED)
	test -d $(DEV) || $(PYTHON) -m venv $(DEV)
	$(DEV)/bin/python -m pip install --quiet --editable ".[dev]"
	touch $@

# simhash shares its import name with simhash-pybind, so it gets a folder of its own.
$(DEV)/.peers: $(DEV)/.installed
	$(DEV)/bin/python -m pip install --quiet --editable ".[peers]"
	$(DEV)/bin/python -m pip install --quiet --no-deps --upgrade --target build/peers simhash
	touch $@
