PYTHON ?= python3
# Lambda's version, for building. A pyenv shim on PATH does not run until it is selected.
# Where there is none, uv fetches one.
PYTHON313 ?= $(shell python3.13 -c 'import sys; print(sys.executable)' 2>/dev/null \
	|| PYENV_VERSION=$$(pyenv latest 3.13 2>/dev/null) pyenv which python3.13 2>/dev/null || echo 3.13)
PORT ?= 3000
DATA ?= .idr-data
RELEASE ?= 5e5e211

MINIO := http://127.0.0.1:9000
BIN := .venv/bin
UV := $(BIN)/uv
COMPILE := $(UV) pip compile --quiet --universal --no-header --no-annotate
SAM := PATH="$(CURDIR)/.venvs/sam/bin:$$PATH" __SAM_CLI_APP_DIR="$(CURDIR)/.venvs/sam/state" sam

export SAM_CLI_TELEMETRY := 0

.PHONY: install run test long-test browser-test stack-test release-test bench lint format openapi docs pin build deploy build-standby deploy-standby sam-local

install: .venv/.run

run: .venv/.run
	$(BIN)/idr serve --demo --port $(PORT) --data $(DATA)

test: .venv/.dev .venvs/ministack/.ready
	$(BIN)/pytest -q -n auto --maxprocesses 4 --dist loadfile

long-test: .venv/.dev .venvs/ministack/.ready .venvs/generator/.ready
	$(BIN)/pytest -q tests/long

browser-test: .venv/.dev .venvs/ministack/.ready .venvs/oidc-provider/.ready
	$(BIN)/pytest -q tests/browser

stack-test: .venv/.dev .venvs/ministack-3.13/.ready .venvs/runtime/.ready .venvs/seaweedfs/.ready build build-standby
	$(BIN)/pytest -q tests/stack

# A release's own tests, unedited, against this checkout's code.
release-test: .venv/.dev .venvs/ministack/.ready
	tests/release/run-own-tests $(RELEASE) $(ARGS)

bench: .venv/.dev .venvs/ministack/.ready .venvs/seaweedfs/.ready .venvs/runtime/.ready build
	$(BIN)/python -m bench $(ONLY)

lint: .venv/.dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache --no-logo

format: .venv/.dev
	$(BIN)/ruff check --fix --quiet --exit-zero .
	$(BIN)/ruff format .

openapi: .venv/.run
	$(BIN)/python -m idr_cli.openapi > functions/resolve/idr_resolve/openapi.json

docs: .venv/.run
	$(BIN)/python -m idr_cli._command_reference > docs/reference/commands.md

pin: | $(UV)
	$(COMPILE) --python-version 3.11 pyproject.toml -o requirements/run.txt
	$(COMPILE) --python-version 3.11 requirements/dev.in -c requirements/run.txt -o requirements/dev.txt
	$(COMPILE) --python-version 3.11 requirements/generator.in -o requirements/generator.txt
	$(COMPILE) --python-version 3.11 requirements/ministack.in -o requirements/ministack.txt
	$(COMPILE) --python-version 3.11 requirements/seaweedfs.in -o requirements/seaweedfs.txt
	$(COMPILE) --python-version 3.13 requirements/sam.in -o requirements/sam.txt
	$(COMPILE) --python-version 3.13 requirements/runtime.in -o requirements/runtime.txt
	$(COMPILE) --python-version 3.13 layers/requirements.in -c requirements/run.txt --generate-hashes -o layers/requirements.txt
	cd tests/support/oidc_provider && npm install --package-lock-only --omit-lockfile-registry-resolved --no-audit

build: .venvs/sam/.ready
	$(sam-build)

build-standby: .venvs/sam/.ready
	$(sam-build) --template standby.yaml --build-dir .aws-sam/standby

# SAM looks online for a newer release, unless it believes that it has just done so.
define sam-build
	@mkdir -p .venvs/sam/state && echo "{\"lastVersionCheck\": $$(date +%s)}" > .venvs/sam/state/metadata.json
	AWS_EC2_METADATA_DISABLED=true $(SAM) build
endef

deploy: .venv/.run build
	$(SAM) deploy --no-fail-on-empty-changeset $(ARGS)
	@$(BIN)/python -m idr_cli.next_steps $(ARGS)

deploy-standby: build-standby
	$(SAM) deploy --no-fail-on-empty-changeset --template .aws-sam/standby/template.yaml \
		--config-file "$(CURDIR)/samconfig.toml" --stack-name serverless-idr-standby $(ARGS)

sam-local: .venv/.run build $(DATA)/sam-local.json
	docker compose up --detach
	curl --silent --show-error --fail --retry 30 --retry-delay 1 --retry-all-errors $(MINIO)/minio/health/ready
	$(BIN)/python -c 'from idr.stores.s3 import S3Store; from idr.settings import S3Settings; '\
	'S3Store(S3Settings("idr", "$(MINIO)", "us-east-1", "minioadmin", "minioadmin")).ensure_bucket()'
	@grep '"API_KEY"' $(DATA)/sam-local.json
	$(SAM) local start-api --port $(PORT) --docker-network serverless-idr --env-vars $(DATA)/sam-local.json

# It is written on every run, since PORT may have changed. The key stays.
.PHONY: $(DATA)/sam-local.json
$(DATA)/sam-local.json: sam-local.json
	@mkdir -p $(@D)
	@key=$$(sed -n 's/.*"API_KEY": "\(.*\)".*/\1/p' $@ 2>/dev/null); \
	key=$${key:-$$($(PYTHON) -c 'import secrets; print(secrets.token_hex(24))')}; \
	sed -e "s/{key}/$$key/" -e 's/{port}/$(PORT)/' $< > $@

$(UV):
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Python 3.11 or later is needed")'
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet uv==0.13.15

.venv/.run: requirements/run.txt pyproject.toml | $(UV)
	$(UV) pip install --quiet --compile-bytecode --python .venv -r requirements/run.txt --editable .
	@touch $@

.venv/.dev: requirements/dev.txt .venv/.run
	$(UV) pip install --quiet --python .venv -r requirements/dev.txt
	@touch $@

.venvs/oidc-provider/.ready: $(wildcard tests/support/oidc_provider/*)
	mkdir -p $(@D) && cp $^ $(@D)
	cd $(@D) && npm ci --silent --ignore-scripts --no-audit --no-fund --no-update-notifier
	@touch $@

# ministack and SAM each pin their own botocore, so each lives apart.
define environment
	$(UV) venv --quiet --clear --python $(1) $(@D)
	$(UV) pip install --quiet --python $(@D) -r $<
	@touch $@
endef

.venvs/ministack/.ready: requirements/ministack.txt | $(UV)
	$(call environment,$(BIN)/python)

# openapi-python-client needs an older httpx than ours.
.venvs/generator/.ready: requirements/generator.txt | $(UV)
	$(call environment,$(BIN)/python)

.venvs/seaweedfs/.ready: requirements/seaweedfs.txt | $(UV)
	$(call environment,$(BIN)/python)

# ministack runs deployed functions on its own interpreter.
.venvs/ministack-3.13/.ready: requirements/ministack.txt | $(UV)
	$(call environment,$(PYTHON313))

.venvs/sam/.ready: requirements/sam.txt | $(UV)
	$(call environment,$(PYTHON313))

# Lambda's runtime client alone, so that a function can import only what the layer holds.
.venvs/runtime/.ready: requirements/runtime.txt | $(UV)
	$(call environment,$(PYTHON313))
