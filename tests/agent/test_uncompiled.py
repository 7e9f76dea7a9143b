"""The plain forms of the inline functions and the records say the same as the compiled ones."""

import json

import pytest

from tests.support.fuzz import sample_fingerprints
from tests.support.optima import optimising_fingerprints
from tests.support.uncompiled import evaluate_uncompiled


@pytest.mark.parametrize("sample", [sample_fingerprints, optimising_fingerprints])
def test_the_uncompiled_package_gives_the_same_answers_and_counts(sample):
    statements = f"from {sample.__module__} import {sample.__name__} as sample"
    assert evaluate_uncompiled(statements, "sample()") == json.loads(json.dumps(sample()))
