# Every target sets up what it needs in .venv. docs/running.md has the commands without make.
PYTHON ?= $(shell python3.11 -c "" 2>/dev/null && echo python3.11 || echo python3)
BIN := .venv/bin
BUILD := SLVC_PROGRESS=0 $(BIN)/jupyter-book build . --warningiserror --keep-going

.PHONY: book test lab refresh lint pdf assignments benchmark verify clean

book: .venv/.installed  ## the site, in _build/html
	$(BUILD) --all
	@test -f _build/html/chapters/index.html

test: .venv/.installed  ## the library, every chapter, and the site if it has been built
	$(BIN)/python -m pytest --numprocesses auto --maxprocesses 8

lab: .venv/.installed  ## the chapters, live
	$(BIN)/jupyter lab chapters/index.ipynb --ServerApp.root_dir=.

refresh: .venv/.installed  ## renumber, rerun and tidy every page, or PAGES=...
	$(BIN)/python -m tools.refresh $(PAGES)

lint: .venv/.installed
	$(BIN)/ruff check
	$(BIN)/ruff format --check
	$(BIN)/biome ci --error-on-warnings
	$(BIN)/mypy
	$(BIN)/lint-imports

pdf: .venv/.installed  ## _build/latex/book.pdf
	@command -v latexmk >/dev/null && command -v xelatex >/dev/null || \
		{ echo "make pdf needs latexmk and xelatex: see docs/running.md" >&2; exit 1; }
	$(BUILD) --all --builder latex
	cd _build/latex && latexmk -pdfxe -silent -halt-on-error book.tex
	@! grep -A2 -E "Missing character|undefined references" _build/latex/book.log

assignments: .venv/.installed  ## the students' copies of the problem sets; SEED=... varies them
	$(BIN)/python -m assignments release $(if $(SEED),--seed "$$SEED")

benchmark: .venv/.peers-installed
	$(BIN)/python -m benchmarks.speed
	$(BIN)/python -m benchmarks.browser

verify: .venv/.peers-installed
	$(BIN)/python -m benchmarks.verify

clean:
	rm -rf _build

.venv/.installed: requirements.txt
	test -x $(BIN)/python || $(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --disable-pip-version-check -r requirements.txt
	touch $@

.venv/.peers-installed: benchmarks/requirements.txt .venv/.installed
	$(BIN)/python -m pip install --quiet --disable-pip-version-check -r $<
	touch $@
