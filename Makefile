CARGO := $(shell command -v cargo || echo $(HOME)/.cargo/bin/cargo)
CORTADO := target/release/cortado
PYTHON := .venv/bin/python
KERNEL := elasticity_q2_nf1

.PHONY: run test lint build bench bench-assembly bench-runs yardstick trial tsfc-kernels soak coverage-fuzz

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

# The Python tests use the binary that `cargo test` has built, which saves a second build.
test: .venv/ready
	@scripts/install build
	@scripts/install test
	$(CARGO) test --locked
	$(CARGO) run --locked --example strategy
	CORTADO_BINARY=$(CURDIR)/target/debug/cortado $(PYTHON) -m pytest -q --numprocesses auto --dist loadfile

lint: .venv/ready
	@scripts/install lint
	$(CARGO) fmt --all --check -- tests/coverage/*.rs
	$(CARGO) clippy --locked --workspace --all-targets -- -D warnings
	$(PYTHON) -m ruff check .
	$(PYTHON) -m ruff format --check .
	$(PYTHON) -m mypy

bench: build .venv/ready
	$(PYTHON) benches/kernels.py paper

bench-assembly: build .venv/ready
	for suite in vectors matrices; do $(PYTHON) benches/assembly.py $$suite || exit; done

bench-runs: build .venv/ready
	$(PYTHON) benches/whole_runs.py

yardstick: build .venv/ready tsfc-kernels
	for suite in paper residuals tensor; do $(PYTHON) benches/yardstick.py --suite $$suite || exit; done

trial: build .venv/ready
	$(PYTHON) benches/trial.py

# CASES is a regular expression. Kernels that exist are kept.
tsfc-kernels: build/tsfc-venv/ready
	build/tsfc-venv/bin/python benches/tsfc_kernels.py build/tsfc '$(CASES)'

build/tsfc-venv/ready: benches/install-tsfc .venv/ready
	benches/install-tsfc $(PYTHON) $(@D)
	touch $@

# The long versions of the sampled tests.
soak: build .venv/ready
	CORTADO_MUTATIONS=2000 $(CARGO) test --locked --test mutations -- --nocapture
	$(PYTHON) tests/python/fuzz_forms.py --runs 500
	$(PYTHON) tests/python/fuzz_mesh_loop.py --runs 400
	.venv/bin/mpiexec -n 3 $(PYTHON) tests/python/fuzz_mesh_loop.py --seed 2 --runs 200
	$(CORTADO) fuzz corpus --seed 1 --runs 20000

# Needs no nightly compiler. SECONDS_EACH is the time for each of the two readers.
SECONDS_EACH := 1800
SEEDS_c := corpus proofs/examples
SEEDS_certificate := corpus/certified proofs/examples
LENGTH_c := 20000
LENGTH_certificate := 50000

coverage-fuzz: coverage-fuzz-c coverage-fuzz-certificate

coverage-fuzz-%: tests/coverage/Cargo.toml
	mkdir -p build/fuzz/$*
	$(CARGO) fuzz run --fuzz-dir tests/coverage --sanitizer none --codegen-units 16 $* build/fuzz/$* $(SEEDS_$*) -- \
		-max_total_time=$(SECONDS_EACH) -max_len=$(LENGTH_$*) -timeout=30 -rss_limit_mb=4096

tests/coverage/Cargo.toml: tests/coverage/manifest.toml
	@scripts/install build
	$(CARGO) fuzz --version || $(CARGO) install cargo-fuzz --locked
	cp $< $@

.venv/ready: requirements-dev.txt
	scripts/install python
	touch $@

# The hosts that `make test` leaves out. Each installs itself under build/hosts.
.PHONY: test-firedrake test-dolfinx bench-firedrake wheel test-wheel test-source-install

test-firedrake: build
	scripts/host firedrake python -m pytest -q tests/firedrake

test-dolfinx: test-dolfinx-0.9 test-dolfinx-0.10

test-dolfinx-%: build
	scripts/host dolfinx-$* python -m pytest -q tests/python/test_dolfinx.py

bench-firedrake: build
	scripts/host firedrake python benches/firedrake_assembly.py

wheel:
	rm -f dist/*.whl
	scripts/wheel

test-wheel: wheel .venv/ready
	$(PYTHON) -m pytest -q tests/install/test_wheel.py

# Installs the last commit, not the working tree.
test-source-install: .venv/ready
	@scripts/install build
	$(PYTHON) -m pytest -q tests/install/test_source.py

# The stored certificates, checked with PyPI's newest Z3 in place of the system's.
.PHONY: verify-newest-z3
verify-newest-z3: build .venv/ready
	scripts/with-newest-z3 $(CORTADO) verify corpus

.PHONY: proofs test-proofs

proofs:
	@scripts/install proofs
	$(MAKE) -C proofs

# MUTATIONS is how many damaged certificates the two checkers are compared on.
MUTATIONS := 2000

test-proofs: proofs build .venv/ready
	$(PYTHON) -m pytest -q tests/formal
	$(PYTHON) tests/formal/differential.py --runs $(MUTATIONS)
