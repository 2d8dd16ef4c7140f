"""python -m tests.faults [--kills N] [--seed N] [--redis]"""

import argparse
import shutil
import tempfile
from pathlib import Path

from tests.faults.storm import run

parser = argparse.ArgumentParser(description="Upload while killing the portal's processes.")
parser.add_argument("--kills", type=int, default=200)
parser.add_argument("--seed", type=int, default=1)
parser.add_argument("--redis", action="store_true", help="start redis-server as the broker")
options = vars(parser.parse_args())
folder = Path(tempfile.mkdtemp(prefix="shadebook-faults-"))
folder.chmod(0o711)
print(f"If it fails, its logs and data stay in {folder}.")
print(run(folder / "data", **options))
shutil.rmtree(folder)
