PYTHON ?= python3
BIN := .venv/bin
DMOJ := .venv/dmoj
CATALOG := submissions/locale/zh_Hans/LC_MESSAGES/django
PYTEST := $(BIN)/pytest -n auto --maxprocesses 4 --dist worksteal

.PHONY: demo test lint coverage test-postgres test-long bench messages pictures

demo: .venv/installed
	@exec $(BIN)/python manage.py demo $(if $(PORT),--port $(PORT))

test: lint
	$(PYTEST) -m "not long" $(ARGS)

lint: .venv/installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

# The same tests, traced. That is too slow for `make test`. The floor is in pyproject.toml.
coverage: .venv/installed-dev
	$(PYTEST) -m "not long" --cov

# The tests of the site and of stored data again, on a PostgreSQL server of their own.
test-postgres: .venv/installed-dev
	$(BIN)/python -m tests.support.postgres $(PYTEST) -m "not long" tests/submissions tests/browser tests/releases

test-long: .venv/installed-dev
	$(PYTEST) -m long

# Speed beside its baselines; see docs/performance.md. For instance: make bench ARGS="growth --markdown"
bench: .venv/installed-dev
	@$(MAKE) --silent $(DMOJ)/bin/dmoj-cli || echo "DMOJ could not be installed (it needs libseccomp-dev); going on without it." >&2
	@$(BIN)/python -m tests.benchmarks $(ARGS)

# A baseline and no dependency, so it has an environment of its own.
$(DMOJ)/bin/dmoj-cli:
	$(BIN)/python -m venv $(DMOJ)
	$(DMOJ)/bin/pip install --quiet dmoj==4.1.0

# Follows the tutorial and the student's page in Chromium, and writes docs/images. Needs a Chinese font too.
pictures: .venv/installed-dev
	$(BIN)/python -m tests.docs.pictures

# Collects the site's texts into the Chinese catalog, and compiles it. Needs gettext.
messages: .venv/installed
	cd submissions && ../$(BIN)/django-admin makemessages -l zh_Hans --no-location --no-wrap --no-obsolete
	msgfmt --check-format -o $(CATALOG).mo $(CATALOG).po

$(BIN)/pip:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Attrigrade needs Python 3.11 or later: make PYTHON=python3.11")'
	$(PYTHON) -m venv .venv

.venv/installed: requirements.txt | $(BIN)/pip
	$(BIN)/pip install --quiet -r requirements.txt
	@$(BIN)/python -m compileall -q -x exercises grader submissions
	@touch $@

.venv/installed-dev: requirements-dev.txt .venv/installed
	$(BIN)/pip install --quiet -r requirements-dev.txt
	@touch $@
