PYTHON ?= python3
BIN := .venv/bin
PYTEST := $(BIN)/pytest -q -n auto --dist worksteal
NODE_MODULES := conformance/adapters/node_modules
TYPESCRIPT := conformance/typescript
LOWEST := build/lowest

# The tests start hundreds of processes, and each would compile the sources again.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: web typescript conform test test-all test-full test-external test-lowest lint check check-vectors audit derived docs bench results fuzz mutate

conform: .venv/.installed
	$(BIN)/zkauth conform --reference --jobs 2 --html build/conformance.html
	@echo "Report: build/conformance.html"

test: .venv/.installed-test
	$(PYTEST) -m "not full and not external"

test-all: test test-full

test-full: .venv/.installed-test .venv/.installed-full $(NODE_MODULES) typescript
	cd $(TYPESCRIPT) && npm run --silent lint
	cd conformance/adapters && npm run --silent lint
	$(PYTEST) -m "full and not external"

test-external: .venv/.installed-test $(NODE_MODULES)
	$(PYTEST) -m external

test-lowest: $(LOWEST)/.installed
	$(LOWEST)/bin/pytest -q -n 2 --dist worksteal -k "not schemathesis" tests/lowest/checks.py \
		tests/conformance/test_cli.py tests/service/test_serve.py tests/service/test_clients.py

lint: .venv/.installed-test .venv/.installed-lint .venv/.installed-docs
	$(BIN)/ruff check
	$(BIN)/ruff format --check
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache

check: check-vectors audit

check-vectors: .venv/.installed
	$(BIN)/zkauth vectors check --slow

audit: .venv/.installed
	$(BIN)/zkauth audit

derived: .venv/.installed
	$(BIN)/python -m zkauth_conformance.derived

docs: .venv/.installed-docs
	$(BIN)/sphinx-build --quiet --fresh-env --fail-on-warning docs docs/_build/html

web: .venv/.installed typescript
	$(BIN)/zkauth serve --web $(TYPESCRIPT)/dist/web

typescript: $(TYPESCRIPT)/node_modules
	cd $(TYPESCRIPT) && npm run --silent build

bench: .venv/.installed-test .venv/.installed-full $(NODE_MODULES) tests/benchmarks/node_modules typescript
	cd tests && ../$(BIN)/python -m benchmarks $(ONLY)

results: .venv/.installed-test .venv/.installed-full $(NODE_MODULES) typescript
	cd tests && ../$(BIN)/python results.py

fuzz: .venv/.installed-test .venv/.installed-full
	FUZZ_SCALE=$(or $(SCALE),20) $(PYTEST) tests/fuzzing

mutate: .venv/.installed-test .venv/.installed-mutation
	cd tests && ../$(BIN)/python mutation.py $(ONLY)

.venv/.installed: pyproject.toml
	test -x $(BIN)/python || $(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --editable ".[service]"
	touch $@

.venv/.installed-%: .venv/.installed
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --editable ".[$*]"
	touch $@

$(LOWEST)/.installed: pyproject.toml tests/lowest/pins.py
	$(PYTHON) -m venv --clear $(LOWEST)
	$(LOWEST)/bin/python tests/lowest/pins.py > $(LOWEST)/pins.txt
	$(LOWEST)/bin/python -m pip install --quiet --disable-pip-version-check --no-compile \
		--requirement $(LOWEST)/pins.txt --editable ".[service]" hypothesis pytest pytest-xdist
	$(LOWEST)/bin/python -m pip install --quiet --disable-pip-version-check --no-compile --no-deps \
		--target $(LOWEST)/pytest6 pytest==6.2.5 attrs py toml
	touch $@

%/node_modules: %/package-lock.json
	cd $* && npm ci --silent
	touch $@
