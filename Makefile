# `make` alone lists the targets.
CARGO ?= cargo
CMTRP := $(CARGO) run --release --locked --quiet --package cmtrp --
ALGORITHM ?= gvns

# A folder of benchmark files beside the checkout saves the download.
ifneq ($(wildcard ../shared/instances),)
export CMTRP_DATA ?= $(abspath ../shared/instances)
endif

.PHONY: help build tables test lint

help:
	@sed -n 's/^\([a-z-]*\):.*## \(.*\)/make \1\t\2/p' Makefile | expand -t 18

build: ## Build target/release/cmtrp
	$(CARGO) build --release --locked --package cmtrp

tables: build ## Compute the paper's Tables I to X
	@$(CMTRP) tables --algorithm $(ALGORITHM)

test: ## Run the tests; they need only Rust
	$(CARGO) test --workspace --locked

lint: ## Check formatting, and run clippy
	$(CARGO) fmt --all --check
	$(CARGO) check --workspace --locked
	$(CARGO) clippy --workspace --all-targets --all-features --locked -- -D warnings
