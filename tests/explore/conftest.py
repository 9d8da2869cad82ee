from pathlib import Path

import pytest


@pytest.fixture
def explore(project):
    """Run a search, and give its JSON. Whatever it emits must validate and run."""

    def search(*arguments, emits):
        result = project(*arguments, "--format", "json", "--emit", "found", "--jobs", 1)
        assert result.status == 0, result.err
        assert result.json["status"] == "conjecture"
        assert len(list(Path("found").iterdir())) == emits
        if emits:
            checked = project("run", "found", "--jobs", 1)
            assert project("validate", "found").status == checked.status == 0, checked.out + checked.err
        return result.json

    return search
