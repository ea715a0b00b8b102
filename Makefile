# `make` alone lists the targets.
CARGO ?= cargo
CMTRP := $(CARGO) run --release --locked --quiet --package cmtrp --
ALGORITHM ?= gvns
PYTHON ?= python3

# A folder of benchmark files beside the checkout saves the download.
ifneq ($(wildcard ../shared/instances),)
export CMTRP_DATA ?= $(abspath ../shared/instances)
endif

.PHONY: help build tables sweep report regress prove bench bench-quick fuzz test test-tools lint lint-scripts

help:
	@sed -n 's/^\([a-z-]*\):.*## \(.*\)/make \1\t\2/p' Makefile | expand -t 18

build: ## Build target/release/cmtrp
	$(CARGO) build --release --locked --package cmtrp

tables: build ## Compute the paper's Tables I to X; ALGORITHM=anneal for the other search
	@$(CMTRP) tables --algorithm $(ALGORITHM)

sweep: build ## Explore alpha, rho and nloop, into results/sweep
	rm -rf results/sweep/records
	@$(CMTRP) run experiments/sweep.toml --out results/sweep/records
	@$(CMTRP) report results/sweep --maps 0

report: build ## One HTML page on the tables and the sweep, running those that have no records
	@test -d results/tables/records || $(MAKE) tables ALGORITHM=gvns
	@test -d results/anneal/records || $(MAKE) tables ALGORITHM=anneal
	@test -d results/sweep/records || $(MAKE) sweep
	@$(CMTRP) report results/tables results/anneal results/sweep --out results/report

regress: build ## Fail if a cost is worse than in data/baseline.csv; UPDATE=1 stores today's
	@$(CMTRP) regress experiments/regression.toml --baseline data/baseline.csv $(if $(UPDATE),--update)

prove: build ## Prove the tables' problems, or bound them, into crates/runner/data/proofs.csv; it skips what is stored
	@$(CMTRP) prove-all experiments/proofs.toml --store crates/runner/data/proofs.csv

bench: build ## Measure anneal against its targets and its peers: over an hour, and resumable
	$(PYTHON) scripts/bench.py

bench-quick: build ## The same in about five minutes, to tune with
	rm -rf results/bench-quick
	$(PYTHON) scripts/bench.py --quick

HOST = $(shell rustc -vV | sed -n 's/^host: //p')
COVERAGE := -Cpasses=sancov-module $(addprefix -Cllvm-args=-sanitizer-coverage-,level=4 inline-8bit-counters pc-table trace-compares)
FUZZ_SECONDS ?= 600

fuzz: ## Fuzz the readers with libFuzzer for FUZZ_SECONDS; needs a C++ compiler
	mkdir -p fuzz/target/corpus
	RUSTFLAGS="$(COVERAGE)" $(CARGO) run --release --manifest-path fuzz/Cargo.toml --target $(HOST) -- \
		fuzz/target/corpus fuzz/seeds data/examples crates/runner/tests/cases -max_len=1500 -max_total_time=$(FUZZ_SECONDS) -artifact_prefix=fuzz/target/

test-tools: build ## Test beside Chromium, Slurm, irace and Python; .ci/run installs them
	$(PYTHON) -m pytest

test: ## Run the tests; they need only Rust
	$(CARGO) test --workspace --locked

lint: ## Check formatting, and run clippy
	$(CARGO) fmt --all --check
	$(CARGO) check --workspace --locked
	$(CARGO) clippy --workspace --all-targets --all-features --locked -- -D warnings

lint-scripts: ## Run ruff and mypy
	$(PYTHON) -m ruff format --check scripts
	$(PYTHON) -m ruff check scripts
	$(PYTHON) -m mypy
