"""The service on PostgreSQL and Redis with two worker processes, used over HTTP.

`python -m tests.benchmarks.service [SCENARIO...] [--scale 0.1]` runs some of it, or all of it smaller.
"""

import argparse
import importlib
import sys

from tests.benchmarks.figures import Figure
from tests.benchmarks.scenarios.stack import running_service, why_impossible
from tests.benchmarks.table import markdown

# The worker's memory is watched through all that comes before it.
SCENARIOS = ("idle", "rush", "regrade", "memory", "pages")


def measure(scenarios=SCENARIOS, scale=1.0):
    if reason := why_impossible():
        yield Figure("The service", None, remark=reason)
        return
    with running_service(scale) as service:
        for name in scenarios:
            print(f"  {name}...", file=sys.stderr, flush=True)
            # Only now, since a scenario imports the models.
            yield from importlib.import_module(f"tests.benchmarks.scenarios.{name}").figures(service)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(prog="python -m tests.benchmarks.service")
    parser.add_argument("scenarios", nargs="*", metavar="SCENARIO", help=f"{', '.join(SCENARIOS)} (default: all)")
    parser.add_argument("--scale", type=float, default=1.0, help="the share of the full sizes (default: 1)")
    options = parser.parse_args()
    if unknown := set(options.scenarios) - set(SCENARIOS):
        parser.error(f"no such scenario: {', '.join(sorted(unknown))}")
    print(markdown(measure(options.scenarios or SCENARIOS, options.scale)))
