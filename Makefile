PY := .venv/bin/python
KERNELS := $(shell find lib -name '*.pyx' -o -name '*.px[di]' -o -name '*.h')
SOURCES := $(shell find lib -name '*.py')
# The tests of the kernels, and of the stored files that they read.
TESTS := $(addprefix tests/,dependency files grammar neural parsers query report text training trees)

.PHONY: all demo lint large encoder bench ladder english generative dist man clean
.PHONY: test test-encoder test-install test-pages test-spark test-sanitised test-clang test-lowest
.PHONY: spacy test-spacy every-vector-set test-arm
.DELETE_ON_ERROR:

all: .venv/has-bytecode

$(PY):
	@python=$$(CC="$(CC)" PYTHON="$(PYTHON)" sh tools/find-python) && "$$python" -m venv .venv

.venv/has-requirements: pyproject.toml | $(PY)
	@echo "Installing requirements into .venv" >&2
	@$(PY) tools/install.py && touch $@

.venv/has-extra-%: .venv/has-requirements
	@echo "Installing the $* requirements" >&2
	@$(PY) tools/install.py $* && touch $@

.venv/has-kernels: .venv/has-requirements setup.py $(KERNELS)
	@echo "Compiling the kernels" >&2
	@CC="$(CC)" $(PY) setup.py -q build_ext --inplace && touch $@

# `make` builds only the vector set that this machine runs best.
every-vector-set: all .venv/has-every-vector-set

.venv/has-every-vector-set: .venv/has-kernels
	@echo "Compiling the kernels for every vector set" >&2
	@CC="$(CC)" VECTOR_SETS=all $(PY) setup.py -q build_ext --inplace && touch $@

.venv/has-bytecode: .venv/has-kernels $(SOURCES)
	@chmod +x pcfg_tool bin/*
	@$(PY) -m compileall -q lib && touch $@

demo: all
	@sh tools/demo

lint: all .venv/has-extra-test
	$(PY) -m ruff check
	$(PY) -m ruff format --check
	$(PY) -m mypy

test: lint every-vector-set
	$(PY) -m pytest -q -n auto

large: all .venv/has-extra-large

encoder: all .venv/has-extra-encoder

test-encoder: encoder .venv/has-extra-test
	$(PY) -m pytest -q -m encoder tests/encoders

test-install: dist all .venv/has-extra-test
	$(PY) -m pytest -q -m install tests/shipping

spacy: all .venv/has-extra-spacy

test-spacy: spacy .venv/has-extra-test .venv/has-extra-test-spacy
	$(PY) -m pytest -q -m spacy tests/api/test_spacy.py

test-pages: all .venv/has-extra-test .venv/has-extra-pages
	@sh tools/install-tool chromium
	$(PY) -m pytest -q -m pages tests/pages

test-spark: all .venv/has-extra-test .venv/has-extra-spark
	@sh tools/install-tool java
	$(PY) -m pytest -q -m spark tests/shipping

test-sanitised: all .venv/has-extra-test
	@CC="$(CC)" sh tools/install-tool sanitisers
	CC="$(CC)" sh tools/test-variant sanitised $(TESTS)

test-clang: all .venv/has-extra-test
	@sh tools/install-tool clang
	sh tools/test-variant clang $(TESTS)

test-arm: all .venv/has-extra-test
	@sh tools/install-tool arm
	sh tools/test-arm

test-lowest: TESTS = tests --ignore tests/shipping
test-lowest:
	sh tools/test-variant lowest $(TESTS)

dist: .venv/has-extra-dist
	rm -rf dist
	$(PY) -m build
	@sh tools/repair-wheel

man: all
	$(PY) -m pcfg_tool.cli.share build/share pcfg_tool $(notdir $(wildcard bin/*))

bench: all .venv/has-extra-test .venv/has-extra-bench
	PYTHONPATH=tests $(PY) -m bench $(ONLY)

ladder: all .venv/has-extra-bench
	@$(PY) tools/ladder.py build/ladder "$(TRAIN)" "$(TEST)"

english: encoder
	@test -n "$(GUM)" -a -n "$(MASC)" -a -n "$(CRAFT)" -a -n "$(TEXT)" || { echo "usage: make english GUM=DIR MASC=DIR CRAFT=DIR TEXT=DIR" >&2; exit 2; }
	PYTHONPATH=tools $(PY) -m english "$(GUM)" "$(MASC)" "$(CRAFT)" "$(TEXT)" build/english data

generative: all
	@test -n "$(TREEBANK)" || { echo "usage: make generative TREEBANK=... TEXT=..." >&2; exit 2; }
	$(PY) tools/train_generative.py data/generative.model $(TREEBANK) $(addprefix --text ,$(TEXT))

clean:
	rm -rf .venv build dist lib/*.egg-info
	find lib \( -name '*.so' -o -name __pycache__ \) -prune -exec rm -rf {} +
