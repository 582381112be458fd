PYTHON ?= python3
BIN := .venv/bin
INSTALL := $(BIN)/python -m pip install --quiet --disable-pip-version-check -c constraints.txt
HARNESS := PYTHONPATH=tests $(BIN)/python -m
# Twice as many workers as two cores, because a test waits for about half of its time.
PYTEST := $(BIN)/pytest -n 4 --dist loadfile --no-loadscope-reorder -ra
CONFORMANCE := $(or $(KENTONGAN_SHARED),../shared)/conformance
GROUPS := safety national products events places tsp-archive

# Without bytecode, each of the many processes that these targets start would compile the source anew.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: help run run-kafka test test-slow lint conformance check-deploy chaos soak bench system-deps constraints

help: ## List these targets
	@awk -F ':.*## ' '/^[a-z-]+:.*## / { printf "make %-12s %s\n", $$1, $$2 }' Makefile

run: .venv/installed ## Start the sandbox and play an example; needs only Python 3.11+
	$(BIN)/kentongan up --demo

run-kafka: .venv/installed-dev ## Run each service as its own process, on a local Kafka and PostgreSQL
	$(HARNESS) harness.run_kafka $(ARGS)

test: .venv/installed-dev ## Run all but the slow tests; ARGS='-k router' picks from all, slow or not
	$(PYTEST) $(or $(ARGS),-m 'not slow')

test-slow: .venv/installed-dev ## Run the slow tests: on Kafka and PostgreSQL, with many processes or large inputs
	$(PYTEST) -m slow $(ARGS)

lint: .venv/installed-dev ## Check style, types and which package imports which
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

conformance: .venv/installed ## Check the command against the specification; ARGS names groups
ifneq ($(wildcard $(CONFORMANCE)),)
	$(CONFORMANCE) $(BIN)/kentongan $(or $(ARGS),$(GROUPS))
else
	@echo "Not checked: $(CONFORMANCE) is missing. Put the shared folder there, or name it in KENTONGAN_SHARED."
	@test "$(CI)" != true
endif

check-deploy: .venv/installed-dev ## Apply the manifests to a real API server, and build and run the image; ARGS names parts
	$(HARNESS) check_deploy $(ARGS)

chaos: .venv/installed-dev ## Send warnings through seeded faults, and check that none is lost
	$(HARNESS) chaos $(ARGS)

soak: .venv/installed-dev ## Watch memory, connections and file handles under a steady load
	$(HARNESS) chaos.soak $(ARGS)

bench: .venv/installed-bench ## Measure latency and fan-out
	$(HARNESS) benchmarks $(ARGS)

system-deps: ## Install the Debian packages that the tests start
	@tests/harness/system-deps

constraints: ## Rewrite constraints.txt with the versions in .venv
	$(BIN)/python -m pip freeze --exclude-editable > .venv/frozen
	grep -E '^[A-Za-z0-9._-]+==' .venv/frozen > constraints.txt

$(BIN)/pip:
	@$(PYTHON) -c 'import sys; sys.version_info >= (3, 11) or sys.exit("Python 3.11+ is needed: name it in PYTHON=")'
	$(PYTHON) -m venv .venv

.venv/installed: pyproject.toml constraints.txt | $(BIN)/pip
	@echo "Installing into .venv."
	$(INSTALL) -e .
	@touch $@

.venv/installed-dev: pyproject.toml constraints.txt | $(BIN)/pip
	$(INSTALL) -e '.[dev]'
	@touch .venv/installed $@

.venv/installed-bench: pyproject.toml constraints.txt | $(BIN)/pip
	$(INSTALL) -e '.[dev,bench]'
	@touch .venv/installed .venv/installed-dev $@
