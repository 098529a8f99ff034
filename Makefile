.PHONY: build install test lint bench growth fuzz mutants

build:
	cargo build --release --locked

install:
	cargo install --path . --locked

test:
	cargo test --locked

lint:
	cargo fmt --check
	rustfmt --check --edition 2024 tests/fuzz/input.rs
	cargo clippy --all-targets --locked -- -D warnings
	cargo check --all-targets --locked

PEERS ?= ../shared/peers

bench: build
	python3 tests/bench/bench.py peers --peers $(PEERS)

growth: build
	python3 tests/bench/bench.py growth

MINUTES ?= 10

fuzz: build
	python3 tests/fuzz/fuzz.py --minutes $(MINUTES) $(ENDINGS)

mutants:
	cargo mutants --file 'src/kernel/*.rs' --output target --cargo-arg=--lib -- kernel::
