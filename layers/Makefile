# Run by `sam build`, with python3.13 and uv on PATH.
TARGET = $(ARTIFACTS_DIR)/python

build-SharedLayer:
	uv pip install --quiet --python python3.13 --python-platform x86_64-manylinux_2_34 \
		--only-binary :all: --require-hashes --link-mode copy --target "$(TARGET)" -r requirements.txt
	cp -R idr "$(TARGET)/"
	find "$(TARGET)" -name __pycache__ -prune -exec rm -r {} +
# SAM's zip dates every file 1980, so bytecode that is checked by date would always be stale.
	python3.13 -m compileall -q -j 0 -s "$(ARTIFACTS_DIR)" -p /opt --invalidation-mode unchecked-hash "$(TARGET)"
