import json
from dataclasses import dataclass

import pytest

from portal.cli import main


@dataclass
class Run:
    status: int
    out: str
    err: str

    @property
    def json(self):
        return json.loads(self.out)


@pytest.fixture
def run(capsys, tmp_path):
    """Runs `shadebook`. Bytes among the words are saved to a file, whose path stands in."""

    def run(*words):
        argv = []
        for index, word in enumerate(words):
            path = tmp_path / f"file{index}"
            if isinstance(word, bytes):
                path.write_bytes(word)
            argv.append(str(path if isinstance(word, bytes) else word))
        return Run(main(argv), *capsys.readouterr())

    return run
