import pickle

import pytest

from trigen.studies import work
from trigen.studies.worker import Worker


@pytest.fixture
def solved(monkeypatch):
    """Answers jobs in this process, which saves starting another, and lists the scenario of each."""
    scenarios = []

    def ask(_, packed_job, contents):
        scenarios.append(pickle.loads(packed_job).scenario)
        return work.answer(packed_job, contents)

    monkeypatch.setattr(Worker, "ask", ask)
    return scenarios
