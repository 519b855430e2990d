CARGO := $(shell command -v cargo || echo $(HOME)/.cargo/bin/cargo)
CORTADO := target/release/cortado
PYTHON := .venv/bin/python
KERNEL := elasticity_q2_nf1

.PHONY: run test lint build bench soak coverage-fuzz

run: build
	@mkdir -p build
	$(CORTADO) optimize corpus/ffcx/$(KERNEL).c -o build/$(KERNEL).c
	$(CORTADO) verify corpus/ffcx/$(KERNEL).c build/$(KERNEL).c --certificate build/$(KERNEL).cert.json
	$(CC) -O2 -D$(KERNEL)=before -c corpus/ffcx/$(KERNEL).c -o build/before.o
	$(CC) -O2 -D$(KERNEL)=after -c build/$(KERNEL).c -o build/after.o
	$(CC) -O2 benches/speedup.c benches/timer.c build/before.o build/after.o -lm -o build/speedup
	@build/speedup

build:
	@scripts/install build
	$(CARGO) build --release --locked

test: build .venv/ready
	@scripts/install test
	$(CARGO) test --locked
	$(CARGO) run --locked --example strategy
	$(PYTHON) -m pytest -q

lint: .venv/ready
	@scripts/install lint
	$(CARGO) fmt --check -- fuzz/*.rs
	$(CARGO) clippy --locked --all-targets -- -D warnings
	$(PYTHON) -m ruff check .
	$(PYTHON) -m ruff format --check .
	$(PYTHON) -m mypy

bench: build .venv/ready
	$(PYTHON) benches/kernels.py paper

# The long versions of the sampled tests.
soak: build .venv/ready
	CORTADO_MUTATIONS=2000 $(CARGO) test --locked --test mutations -- --nocapture
	$(PYTHON) corpus/fuzz_forms.py --runs 500
	$(CORTADO) fuzz corpus --seed 1 --runs 20000

# Needs no nightly compiler. SECONDS_EACH is the time for each of the two readers.
SECONDS_EACH := 1800
SEEDS_c := corpus proofs/examples
SEEDS_certificate := corpus/certified proofs/examples
LENGTH_c := 20000
LENGTH_certificate := 50000

coverage-fuzz: coverage-fuzz-c coverage-fuzz-certificate

coverage-fuzz-%: fuzz/Cargo.toml
	mkdir -p build/fuzz/$*
	$(CARGO) fuzz run --sanitizer none --codegen-units 16 $* build/fuzz/$* $(SEEDS_$*) -- \
		-max_total_time=$(SECONDS_EACH) -max_len=$(LENGTH_$*) -timeout=30 -rss_limit_mb=4096

fuzz/Cargo.toml: fuzz/manifest.toml
	@scripts/install build
	$(CARGO) fuzz --version || $(CARGO) install cargo-fuzz --locked
	cp $< $@

.venv/ready: requirements-dev.txt
	scripts/install python
	touch $@

.PHONY: proofs test-proofs

proofs:
	@scripts/install proofs
	$(MAKE) -C proofs

# MUTATIONS is how many damaged certificates the two checkers are compared on.
MUTATIONS := 2000

test-proofs: proofs build .venv/ready
	$(PYTHON) -m pytest -q tests/formal
	$(PYTHON) tests/formal/differential.py --runs $(MUTATIONS)
