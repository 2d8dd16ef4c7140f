from django.apps import AppConfig
from django.utils.translation import gettext

from colorimetry.i18n import use_translator


class UiConfig(AppConfig):
    name = "ui"

    def ready(self) -> None:
        use_translator(gettext)
