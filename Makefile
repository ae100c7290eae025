# HiGHS is compiled once for each profile, so every target uses the release one.
CARGO ?= cargo
FLAGS := --release --locked

.PHONY: run build test lint fuzz check-install bench bench-ward tools

run: tools
	$(CARGO) run $(FLAGS) -- solve examples/ward/ward.roster --gap 2 --time-limit 30

build: tools
	$(CARGO) build $(FLAGS)

test: build
	$(CARGO) test $(FLAGS)

lint: tools
	$(CARGO) fmt --check
	$(CARGO) clippy $(FLAGS) --all-targets -- -D warnings

fuzz: build
	python3 -B fuzz/run.py --target "$${CARGO_TARGET_DIR:-target}" $(ARGS)

check-install: build
	bash scripts/check-install.sh

bench: build
	@test -n "$(DATA)" || { echo "name the folder of instances: make bench DATA=FOLDER" >&2; exit 2; }
	python3 -B scripts/benchmark.py "$(DATA)" --roster "$${CARGO_TARGET_DIR:-target}/release/roster" $(ARGS)

bench-ward: build
	python3 benches/ward.py --roster "$${CARGO_TARGET_DIR:-target}/release/roster" $(PART)

tools:
	@sh scripts/install-tools.sh
