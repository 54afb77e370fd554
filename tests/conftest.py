from pathlib import Path

import pytest
from click.testing import CliRunner
from hypothesis import settings

from trigen.cli import main

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=30)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def shared():
    """Public data sets that are kept beside the checkout, not in it. Tests that need them skip without."""
    folder = Path(__file__).parents[2] / "shared"
    if not folder.is_dir():
        pytest.skip("the public data sets are not beside the checkout")
    return folder


@pytest.fixture(params=["cbc", "highs"])
def solver(request):
    return request.param


@pytest.fixture
def cli(tmp_path, monkeypatch):
    """Runs the command line in an empty folder, and checks its exit code."""
    monkeypatch.chdir(tmp_path)

    def run(*arguments, exit_code=0):
        result = CliRunner().invoke(main, [str(argument) for argument in arguments], env={"COLUMNS": "80"})
        assert result.exit_code == exit_code, result.output
        return result

    return run
