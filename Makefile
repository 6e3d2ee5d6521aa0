PYTHON ?= python3
PORT ?= 3000
DATA ?= .idr-data

BIN := .venv/bin
UV := $(BIN)/uv
COMPILE := $(UV) pip compile --quiet --universal --no-header --no-annotate

export UV_PYTHON_DOWNLOADS := never

.PHONY: run test lint format openapi pin

run: .venv/.run ## Serve the demo from the embedded store
	$(BIN)/idr serve --demo --port $(PORT) --data $(DATA)

test: .venv/.dev .venvs/ministack/.ready ## Unit, integration and end-to-end tests
	$(BIN)/pytest -q -n 2

lint: .venv/.dev ## ruff on everything, mypy on the source
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

format: .venv/.dev
	$(BIN)/ruff check --fix --quiet --exit-zero .
	$(BIN)/ruff format .

openapi: .venv/.run ## Rewrite the OpenAPI document from the routes
	$(BIN)/python -m idr_cli.openapi > functions/resolve/idr_resolve/openapi.json

pin: $(UV) ## Compile requirements/*.txt
	$(COMPILE) --python-version 3.11 pyproject.toml -o requirements/run.txt
	$(COMPILE) --python-version 3.11 requirements/dev.in -c requirements/run.txt -o requirements/dev.txt
	$(COMPILE) --python-version 3.11 requirements/ministack.in -o requirements/ministack.txt

$(UV):
	$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Python 3.11 or later is needed")'
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet 'uv==0.13.15'

.venv/.run: requirements/run.txt pyproject.toml | $(UV)
	$(UV) pip install --quiet --python .venv -r requirements/run.txt --editable .
	touch $@

.venv/.dev: requirements/dev.txt .venv/.run
	$(UV) pip install --quiet --python .venv -r requirements/dev.txt
	touch $@

# ministack pins its own botocore, so it lives apart.
.venvs/ministack/.ready: requirements/ministack.txt | $(UV)
	$(UV) venv --quiet --clear --python $(BIN)/python $(@D)
	$(UV) pip install --quiet --python $(@D) -r $<
	touch $@
