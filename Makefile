PYTHON ?= python3
BIN := .venv/bin
BENCH := $(BIN)/misocp-bench

.PHONY: demo test test-slow lint benchmarks campaign

demo: .venv/open
	$(BENCH) generate smoke -o demo/instances
	$(BENCH) generate paper -o demo/instances --only 'sp500-20_*' --formulation scaled
	$(BENCH) generate frictions -o demo/instances --only 'small-fixed_*'
	$(BENCH) verify demo/instances
	$(BENCH) run demo/instances -o demo/results --solver scip shot ecos clarabel --time-limit 10
	$(BENCH) report demo/results -o demo/report.html

# The tests start many processes, and each would compile the package again without cached bytecode.
unexport PYTHONDONTWRITEBYTECODE

test: .venv/all,dev
	$(BIN)/pytest -q -n auto --maxprocesses 4 --dist worksteal -m "not slow"

test-slow: .venv/all,dev
	$(BIN)/pytest -q -n auto --maxprocesses 4 --dist worksteal -m slow

lint: .venv/all,dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

benchmarks: .venv/all,dev
	$(BIN)/pytest -q benchmarks --benchmark-columns=min,median,rounds

# It goes on from the rows in that folder. To start afresh: make campaign CAMPAIGN=my-campaign
CAMPAIGN ?= campaign
CAMPAIGN_OPTIONS := --solver scip shot bonmin bonmin-bb ecos clarabel --jobs 2 --memory-limit 10
campaign: .venv/open
	$(BENCH) run benchmark2 -o $(CAMPAIGN) --time-limit 60 $(CAMPAIGN_OPTIONS)
	$(BENCH) run conformance -o $(CAMPAIGN)/conformance --time-limit 10 $(CAMPAIGN_OPTIONS)
	$(BENCH) report $(CAMPAIGN) -o $(CAMPAIGN)/report.html --export $(CAMPAIGN)/export
	cp $(CAMPAIGN)/export/solved.svg $(CAMPAIGN)/

# The target's name lists the extras to install.
.venv/%: pyproject.toml
	$(PYTHON) -m venv .venv
	$(BIN)/pip install -q -e ".[$*]"
	touch $@
