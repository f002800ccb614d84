import gc
import os

import pytest

from tests.postgres import new_database

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

_WAIT_IN_REAL_TIME = ("test_docs.py", "test_crashes.py", "test_commands.py", "test_messages.py")
_PLAY_LONG_CAMPAIGNS = ("test_examples.py", "test_mishaps.py", "test_rig.py", "test_cycling.py", "test_python.py")


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """Starts the longest tests first, and keeps on one worker those that share a campaign which is played once."""
    items.sort(key=lambda item: (item.path.name not in _WAIT_IN_REAL_TIME, item.path.name not in _PLAY_LONG_CAMPAIGNS))
    for item in items:
        fixtures = (each[-1] for each in item._fixtureinfo.name2fixturedefs.values())
        homes = [each.baseid for each in fixtures if each.scope != "function" and each.baseid.startswith("tests/")]
        if homes:
            item.add_marker(pytest.mark.xdist_group(min(homes, key=len)))


def pytest_collection_finish():
    """Thousands of collected tests would otherwise be searched for garbage again and again."""
    gc.freeze()
    gc.set_threshold(10_000)


@pytest.fixture(scope="session", autouse=True)
def _own_state_folder(tmp_path_factory):
    """Chamber claims stay out of the user's own folder."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("SEALBENCH_STATE", str(tmp_path_factory.mktemp("state")))
        yield


@pytest.fixture
def postgres_url():
    with new_database() as url:
        yield url
