# `make` alone lists the targets.
CARGO ?= cargo
CMTRP := $(CARGO) run --release --locked --quiet --package cmtrp --
ALGORITHM ?= gvns
PYTHON ?= python3

# A folder of benchmark files beside the checkout saves the download.
ifneq ($(wildcard ../shared/instances),)
export CMTRP_DATA ?= $(abspath ../shared/instances)
endif

# These results are committed, so their records name no host.
export CMTRP_MACHINE ?=

.PHONY: help build tables paper starts sweep ablation readings report regress prove certificates verify second-opinion bench bench-quick fuzz wheel test test-python test-tools lint lint-python

help:
	@sed -n 's/^\([a-z-]*\):.*## \(.*\)/make \1\t\2/p' Makefile | expand -t 18

build: ## Build target/release/cmtrp
	$(CARGO) build --release --locked --package cmtrp

tables: build ## Compute the paper's Tables I to X; ALGORITHM=anneal for the other search
	@$(CMTRP) tables --algorithm $(ALGORITHM)

paper: build ## Write the replication as an article, results/paper/article.pdf, running the studies that have no records; needs pdflatex
	@test -d results/tables/records || $(MAKE) tables ALGORITHM=gvns
	@for study in starts readings ablation sweep; do test -d results/$$study/records || $(MAKE) $$study || exit; done
	@$(CMTRP) tables --article
	@cd results/paper && for name in article article supplement supplement; do \
		pdflatex -interaction=nonstopmode -halt-on-error $$name.tex >/dev/null || { echo "see results/paper/$$name.log"; exit 1; }; done
	@echo "results/paper/article.pdf and supplement.pdf are ready."

starts: build ## Measure the tables' gaps against the number of starts, into results/starts
	@$(CMTRP) tables --starts-study

sweep: build ## Try other values of alpha, rho and nloop at equal time, into results/sweep
	rm -rf results/sweep/records
	@$(CMTRP) run experiments/sweep.toml --out results/sweep/records
	@$(CMTRP) report results/sweep --maps 0

ablation: build ## Weigh each part of both searches, into results/ablation
	rm -rf results/ablation/records
	@$(CMTRP) run experiments/ablation.toml --out results/ablation/records
	@$(CMTRP) report results/ablation --maps 0

readings: build ## Try other readings of the paper's pseudocode against its tables, into results/readings
	@$(CMTRP) tables --readings

report: build ## One HTML page on the tables and the sweep, running those that have no records
	@test -d results/tables/records || $(MAKE) tables ALGORITHM=gvns
	@test -d results/anneal/records || $(MAKE) tables ALGORITHM=anneal
	@test -d results/sweep/records || $(MAKE) sweep
	@$(CMTRP) report results/tables results/anneal results/sweep --out results/report

regress: build ## Fail if a cost is worse than in data/baseline.csv; UPDATE=1 stores today's
	@$(CMTRP) regress experiments/regression.toml --baseline data/baseline.csv $(if $(UPDATE),--update) $(FLAGS)

prove: build ## Prove or bound the tables' problems and other public ones, into crates/runner/data/proofs.csv; it skips what is stored
	@$(CMTRP) prove-all experiments/proofs.toml --store crates/runner/data/proofs.csv

certificates: build ## Certify the optima of the tables, into results/proofs
	rm -rf results/proofs
	@$(CMTRP) run experiments/certificates.toml --out results/proofs
	$(PYTHON) scripts/verify.py --list-certificates

verify: build ## Check the certificates, and the routes behind the tables and the benchmark; QUICK=1 for a part
	$(PYTHON) scripts/verify.py $(if $(QUICK),--quick)

second-opinion: build ## Compare 300 seeded proofs with a mixed-integer model that HiGHS solves
	$(PYTHON) scripts/second_opinion.py --problems 300

bench: build ## Measure anneal against its targets and its peers: about 70 minutes, or PARTS="peers speed"
	$(PYTHON) scripts/bench.py $(if $(PARTS),--parts $(PARTS))

bench-quick: build ## The same in about five minutes, to tune with
	rm -rf results/bench-quick
	$(PYTHON) scripts/bench.py --quick

HOST = $(shell rustc -vV | sed -n 's/^host: //p')
COVERAGE := -Cpasses=sancov-module $(addprefix -Cllvm-args=-sanitizer-coverage-,level=4 inline-8bit-counters pc-table trace-compares)
FUZZ_SECONDS ?= 600

fuzz: ## Fuzz the readers and the checker of certificates with libFuzzer for FUZZ_SECONDS; needs a C++ compiler
	mkdir -p fuzz/target/corpus
	RUSTFLAGS="$(COVERAGE)" $(CARGO) run --release --manifest-path fuzz/Cargo.toml --target $(HOST) -- \
		fuzz/target/corpus fuzz/seeds data/examples crates/runner/tests/cases crates/runner/tests/cases-2 -max_len=1500 -max_total_time=$(FUZZ_SECONDS) -artifact_prefix=fuzz/target/

wheel: ## Build the Python wheel into target/wheels, and install it into PYTHON's environment
	rm -rf target/wheels
	$(PYTHON) -m maturin build --release --locked --out target/wheels
	$(PYTHON) -m pip install --quiet --force-reinstall --no-deps target/wheels/*.whl

test-python: wheel ## Test the Python package, and its types against the module
	$(PYTHON) -m pytest crates/python/tests
	$(PYTHON) -m mypy.stubtest cmtrp._native

test-tools: build ## Test beside Chromium, pdflatex, Slurm, irace, OR-Tools and HiGHS; .ci/run installs them
	$(PYTHON) -m pytest scripts/tests

test: ## Run the tests; they need only Rust
	$(CARGO) test --locked

lint: ## Check formatting, and run clippy
	$(CARGO) fmt --all --check
	rustfmt --check --edition 2024 crates/core/src/gvns/neighbourhoods/*.rs
	$(CARGO) check --workspace --locked
	for features in "" download experiments reports; do \
		$(CARGO) clippy --package cmtrp --locked --no-default-features --features "$$features" -- -D warnings || exit; done
	$(CARGO) clippy --workspace --all-targets --all-features --locked -- -D warnings

lint-python: ## Run ruff and mypy
	$(PYTHON) -m ruff format --check scripts crates examples
	$(PYTHON) -m ruff check scripts crates examples
	$(PYTHON) -m mypy
