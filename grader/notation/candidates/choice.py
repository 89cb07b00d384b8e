"""Orders candidate answers by their looks alone: by the exercise's terminals, and then by their place in the file."""

from collections.abc import Sequence

from grader.notation.candidates.cutting import Candidate, marks_in
from grader.notation.scheme import Scheme


def by_likelihood(candidates: Sequence[Candidate], reference: Scheme | None) -> list[Candidate]:
    """Where the terminals do not decide, the first question's answer comes first, in its last version."""

    def rank(place: int) -> tuple[int, ...]:
        each = candidates[place]
        question = next(index for index, other in enumerate(candidates) if other.label == each.label)
        first_version = next(index for index, other in enumerate(candidates) if has_the_language_of(each, other))
        looks = (not each.has_rules, misfit(each, reference), each.is_spare)
        return *looks, question, not each.is_whole, first_version, -place

    return [candidates[place] for place in sorted(range(len(candidates)), key=rank)]


def misfit(candidate: Candidate, reference: Scheme | None) -> int:
    """How many terminals only one of the two has."""
    if reference is None:
        return 0
    return len(candidate.marks ^ marks_in(" ".join(each.spelling or each.name for each in reference.terminals)))


def has_the_language_of(candidate: Candidate, other: Candidate) -> bool:
    """A rewriting keeps the language, and so its terminals."""
    return (candidate.label, candidate.marks, candidate.is_spare) == (other.label, other.marks, other.is_spare)
