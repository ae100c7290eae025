# HiGHS is compiled once for each profile, so every target uses the release one.
CARGO ?= cargo
FLAGS := --release --locked

.PHONY: run build test lint tools

run: tools
	$(CARGO) run $(FLAGS) -- solve examples/ward/ward.roster --time-limit 5

build: tools
	$(CARGO) build $(FLAGS)

test: build
	$(CARGO) test $(FLAGS)

lint: tools
	$(CARGO) fmt --check
	$(CARGO) clippy $(FLAGS) --all-targets -- -D warnings

tools:
	@sh scripts/install-tools.sh
