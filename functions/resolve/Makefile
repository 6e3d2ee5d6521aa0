# Run by `sam build`. The hot path ships bytecode, as the layer does.
build-ResolveFunction:
	cp -R idr_resolve "$(ARTIFACTS_DIR)/"
	find "$(ARTIFACTS_DIR)" -name __pycache__ -prune -exec rm -r {} +
	python3.13 -m compileall -q -s "$(ARTIFACTS_DIR)" -p /var/task --invalidation-mode unchecked-hash "$(ARTIFACTS_DIR)"
