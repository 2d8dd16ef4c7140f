import os

from celery import Celery

from portal.presence import Presence

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "portal.settings")

app = Celery("shadebook")
app.config_from_object("django.conf:settings", namespace="CELERY")
app.autodiscover_tasks()
app.steps["consumer"].add(Presence)
# Web requests run in threads, where `current_app` would otherwise be a blank one.
app.set_default()
