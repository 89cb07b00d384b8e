"""The scheduler on random graphs, against the standard library's topological sorter."""

from graphlib import CycleError, TopologicalSorter
from itertools import combinations, pairwise
from random import Random

import pytest

from grader.analysis.order.schedule import CyclicRules, schedule


def random_graph(random):
    size = random.randint(1, 9)
    needs = [random.sample(range(size), min(size, random.choice([0, 0, 0, 1, 1, 2]))) for _ in range(size)]
    resources = [random.sample("abc", random.choice([0, 1, 1, 2])) for _ in range(size)]
    observed = [{each for each in used if random.random() < 0.3} for used in resources]
    return needs, resources, observed, sorted(random.choices("xyz", k=size))


def is_acyclic(needs, pairs=()):
    sorter = TopologicalSorter(dict(enumerate(needs)))
    for earlier, later in pairs:
        sorter.add(later, earlier)
    try:
        sorter.prepare()
    except CycleError:
        return False
    return True


def test_the_order_is_topological_and_keeps_the_effects_in_order_whenever_one_can():
    random, forced = Random(0), 0
    for _ in range(3_000):
        needs, resources, observed, nodes = random_graph(random)
        if not is_acyclic(needs):
            with pytest.raises(CyclicRules) as raised:
                list(schedule(needs, resources, observed, nodes))
            cycle = raised.value.rules
            assert all(needed in needs[rule] for rule, needed in pairwise([*cycle, cycle[0]]))
            continue
        order = list(schedule(needs, resources, observed, nodes))
        assert sorted(order) == list(range(len(needs)))
        assert all(order.index(needed) < order.index(rule) for rule in order for needed in needs[rule])
        rivals = [
            (a, b)
            for a, b in combinations(range(len(needs)), 2)
            if set(resources[a]) & set(resources[b]) - (observed[a] & observed[b])
        ]
        at_one_node = [(a, b) for a, b in rivals if nodes[a] == nodes[b]]
        for pairs in rivals, at_one_node:
            if is_acyclic(needs, pairs):
                assert all(order.index(a) < order.index(b) for a, b in pairs), (needs, resources, nodes)
        forced += is_acyclic(needs, at_one_node) and not is_acyclic(needs, rivals)
    assert forced > 50
