# The environment is self-contained: a sourced ROS install must not leak into it.
unexport ROS_DISTRO PYTHONPATH AMENT_PREFIX_PATH CMAKE_PREFIX_PATH COLCON_PREFIX_PATH LD_LIBRARY_PATH _ROS_WHEELS_BOOTSTRAP_COMPLETE
BIN := .venv/bin

.PHONY: setup demo test test-lowest test-versions lint bench validation

setup:
	@tools/setup.sh

demo: setup
	$(BIN)/walkway demo --out out/demo

lint: setup
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

test: lint
	@tools/system_packages.sh test
	tools/test.sh

test-lowest: setup
	@tools/system_packages.sh test
	tools/test_lowest.sh

test-versions: setup
	tools/test_versions.sh

bench: setup
	$(BIN)/uv pip install --quiet --python $(BIN)/python --constraint tools/requirements.txt --group bench
	$(BIN)/python -m benchmarks.performance

validation: setup
	$(BIN)/python -m benchmarks.validation
