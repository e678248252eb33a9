"""What all tests share: NumPy on one thread, as the app has it, and --quick."""

import gc
import os
from pathlib import Path

from hcdhz.study.threads import ONE_THREAD

os.environ.update(ONE_THREAD)

BROWSER = Path(__file__).parent / "browser"


def pytest_addoption(parser):
    parser.addoption("--quick", action="store_true", help="leave out the browser tests, and those marked slow")


def pytest_ignore_collect(collection_path, config):
    return True if config.getoption("quick") and collection_path == BROWSER else None


def pytest_collection_modifyitems(config, items):
    if config.getoption("quick"):
        config.hook.pytest_deselected(items=[item for item in items if item.get_closest_marker("slow")])
        items[:] = [item for item in items if not item.get_closest_marker("slow")]


def pytest_collection_finish():
    gc.freeze()  # or every full collection would walk through all the tests and libraries
