import gc
from itertools import count

import pytest

from grader.grammar import lexer
from grader.grammar.model import Terminal
from grader.grammar.rejection import GaveUp


@pytest.mark.parametrize("is_a_sweep", [True, False])
def test_a_sweep_of_the_garbage_collector_is_not_held_against_a_pattern(monkeypatch, is_a_sweep):
    calls = count()

    def clock():
        call = next(calls)
        if call == 1 and is_a_sweep:
            gc.collect()
        return 5.0 * (call > 0)

    reals = lexer.Lexer((Terminal("real", pattern=r"[0-9]+\.[0-9]+"),))
    monkeypatch.setattr(lexer, "process_time", clock)
    if is_a_sweep:
        assert [token.text for token in reals.tokens("1.5")] == ["1.5"]
    else:
        with pytest.raises(GaveUp):
            reals.tokens("1.5")
