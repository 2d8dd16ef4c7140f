import os
from typing import Any

from celery import Celery, Task

from audit.request_id import working_for
from portal.presence import Presence

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "portal.settings")
# Django's checks would load every page's code into a worker, which serves none.
os.environ.setdefault("CELERY_SKIP_CHECKS", "1")


class TracedTask(Task):  # type: ignore[type-arg]
    def __call__(self, *args: Any, **kwargs: Any) -> Any:
        with working_for(getattr(self.request, "request_id", "-")):
            return self.run(*args, **kwargs)


app = Celery("shadebook", task_cls=TracedTask)
app.config_from_object("django.conf:settings", namespace="CELERY")
app.autodiscover_tasks()
app.steps["consumer"].add(Presence)
# Web requests run in threads, where `current_app` would otherwise be a blank one.
app.set_default()
