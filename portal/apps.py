from importlib import import_module

from django.apps import AppConfig


class PortalConfig(AppConfig):
    name = "portal"

    def ready(self) -> None:
        # Here and not in __init__, so that `shadebook diff` starts without Celery or Django.
        import_module("portal.celery")
