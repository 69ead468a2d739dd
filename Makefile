PYTHON ?= python3
VENV := .venv
BIN := $(VENV)/bin
INSTALL := $(BIN)/python -m pip install --quiet --disable-pip-version-check -c constraints.txt -e

.PHONY: reproduce test lint lab notebooks errata reference bench clean

reproduce: $(VENV)/.base  ## check the papers and write their reports into reports/
	$(BIN)/burrx reproduce --out reports

test: $(VENV)/.test  ## tests, doctests, the manual's examples and the notebooks
	$(BIN)/python -m pytest -q -n 2 --dist loadfile --nbval --nbval-current-env

lint: $(VENV)/.lint  ## ruff, mypy and import-linter
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

lab: $(VENV)/.notebooks  ## open the notebooks in JupyterLab
	$(BIN)/jupyter lab notebooks

notebooks: $(VENV)/.notebooks  ## run the notebooks again and store their outputs
	$(BIN)/jupyter nbconvert --to notebook --execute --inplace \
		--ExecutePreprocessor.record_timing=False notebooks/*.ipynb

errata: reproduce  ## write docs/errata.md from the verdicts
	$(BIN)/python docs/errata.py reports > docs/errata.md

reference: $(VENV)/.base  ## write docs/reference.md from the docstrings
	$(BIN)/python docs/reference.py > docs/reference.md

bench: $(VENV)/.bench  ## speed and accuracy beside the peers
	$(BIN)/python -m benchmarks

clean:
	rm -rf $(VENV) reports build dist

$(BIN)/python:
	$(PYTHON) -m venv $(VENV)

$(VENV)/.base: pyproject.toml constraints.txt | $(BIN)/python
	$(INSTALL) .
	touch $@

$(VENV)/.%: pyproject.toml constraints.txt | $(BIN)/python
	$(INSTALL) ".[$*]"
	touch $@
