"""The plain forms of the inline functions and the records say the same as the compiled ones."""

import json

from tests.support.fuzz import sample_fingerprints
from tests.support.uncompiled import evaluate_uncompiled


def test_the_uncompiled_package_gives_the_same_answers_and_counts():
    statements = "from tests.support.fuzz import sample_fingerprints"
    compiled = json.loads(json.dumps(sample_fingerprints()))
    assert evaluate_uncompiled(statements, "sample_fingerprints()") == compiled
