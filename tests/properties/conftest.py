from collections import Counter

import pytest


@pytest.fixture
def reached():
    """How many cases of each kind came to a property's assertions, over all its examples. See `seeded`."""
    return Counter()
