import time
from concurrent.futures import ThreadPoolExecutor
from unittest import mock

from portal.services import system_user


def test_starts_at_the_same_time_add_one_user():
    users = []

    def useradd(*_words, **_options):
        time.sleep(0.05)
        users.append(object())

    def getpwnam(name):
        if not users:
            raise KeyError(name)
        return users[-1]

    with (
        mock.patch("subprocess.run", useradd),
        mock.patch("pwd.getpwnam", getpwnam),
        ThreadPoolExecutor(3) as pool,
    ):
        found = list(pool.map(lambda _: system_user.find_or_add(), range(3)))
    assert found == users * 3
