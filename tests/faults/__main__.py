"""python -m tests.faults [--kills N] [--seed N] [--redis]"""

import argparse
import tempfile
from pathlib import Path

from tests.faults.storm import run

parser = argparse.ArgumentParser(description="Upload while killing the portal's processes.")
parser.add_argument("--kills", type=int, default=200)
parser.add_argument("--seed", type=int, default=1)
parser.add_argument("--redis", action="store_true", help="start redis-server as the broker")
with tempfile.TemporaryDirectory(prefix="shadebook-faults-") as folder:
    Path(folder).chmod(0o711)
    print(run(Path(folder) / "data", **vars(parser.parse_args())))
