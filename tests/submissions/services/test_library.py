from grader.exercise.library import library_names
from grader.exercise.model import find_exercise
from submissions.services.authoring.library import library_settings, names_like


def test_a_reference_is_compared_with_its_own_exercise_and_few_others():
    for name in library_names():
        exercise = find_exercise(name)
        assert library_settings()[name] == exercise.settings
        assert name in names_like(exercise.reference)
    assert "scope-checker" not in names_like(find_exercise("desk-calculator").reference)
