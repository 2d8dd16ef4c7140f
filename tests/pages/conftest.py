import pytest

from tests.pages.scene import Scene
from tests.world import undone


@pytest.fixture(scope="module")
def scene(django_db_setup, django_db_blocker):
    with django_db_blocker.unblock(), undone():
        yield Scene()
