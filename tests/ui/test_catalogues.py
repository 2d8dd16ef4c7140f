import re

import pytest
from babel.messages import Catalog
from django.utils.translation import override

from colorimetry import i18n
from scripts import translations
from ui.retelling import reason_retold, retold

LOCALES = {"zh_Hans": "zh-hans", "tr": "tr"}
# What a worker or the API can say. Templates are always rendered for their reader.
RETOLD_FROM = ("colorimetry/formats/", "measurements/processing/", "api/", "/actions")


@pytest.fixture(scope="module")
def wanted():
    return translations.in_source()


@pytest.mark.parametrize("locale", LOCALES)
def test_each_catalogue_is_complete_and_compiled(wanted, locale):
    catalogue = translations.read(locale)
    assert list(translations.faults(catalogue, wanted)) == []
    binary = translations.LOCALES / locale / "LC_MESSAGES/django.mo"
    assert binary.read_bytes() == translations.compiled(catalogue), "Run scripts/translations.py."


@pytest.mark.parametrize(
    ("english", "translation", "fault"),
    [
        ("%(lot)s is late", "", "Not translated"),
        ("%(lot)s is late", "%(parti)s gecikti", "Placeholders differ"),
        ("%s has %d rolls", "%d top: %s", "Placeholders differ"),
        ("%d %% fuller", "% %d daha dolgun", "Placeholders differ"),
        ('<a href="%(url)s">Open</a>', "%(url)s Aç", "Placeholders differ"),
        ("Name", '"Ad"', "Use “"),
    ],
)
def test_a_wrong_translation_is_noticed(english, translation, fault):
    (catalogue := Catalog("tr")).add(english, translation)
    [found] = translations.faults(catalogue, {(None, english, None): []})
    assert found.startswith(fault)


def test_a_missing_or_stale_message_is_noticed():
    (catalogue := Catalog("tr")).add("Old", "Eski")
    found = translations.faults(catalogue, {(None, "New", None): []})
    assert list(found) == ["Missing: New", "No longer used: Old"]


def test_messages_are_found_wherever_they_are_written(tmp_path):
    (tmp_path / "app").mkdir()
    (tmp_path / "app/__init__.py").write_text("f\"{_('Inside')}\"\nngettext('One', 'Many', 2)")
    (tmp_path / "templates").mkdir()
    (tmp_path / "templates/page.html").write_text(
        '<c-card title="{{ _("It\'s") }}">{% translate "Step" context "sorting" %}'
        "{% blocktranslate trimmed %}\n  Lot {{ lot }}\n{% endblocktranslate %}"
    )
    assert set(translations.in_source(tmp_path)) == {
        *((None, each, None) for each in ("Inside", "It's", "Lot %(lot)s")),
        (None, "One", "Many"),
        ("sorting", "Step", None),
    }


def test_decimals_in_messages_use_the_gettext_that_can_write_a_comma(wanted):
    paths = {
        path for key, its in wanted.items() if re.search(r"%\S*\.[1-9]f", key[1]) for path in its
    }
    source = {each: (translations.ROOT / each).read_text() for each in paths}
    assert [each for each in paths if "from colorimetry.i18n import" not in source[each]] == []
    with override("tr"):
        assert i18n.gettext("Control limit %+.2f") % 0.5 == "Kontrol limiti +0,50"


def filled(message):
    slots = [each for each in i18n.PLACEHOLDER.finditer(message) if each["form"] != "%"]
    samples = {"s": "K7/2", "d": 3, "f": 1.25, "g": 2.5}
    named = {each["name"]: samples[each["form"][-1]] for each in slots if each["name"]}
    values = named or tuple(samples[each["form"][-1]] for each in slots)
    return lambda text: text % values if slots else text


@pytest.mark.parametrize("language", LOCALES.values())
def test_a_stored_message_is_retold_as_it_would_have_been_written(wanted, language):
    messages = [
        text
        for (context, text, plural), paths in wanted.items()
        if not (context or plural) and any(part in path for part in RETOLD_FROM for path in paths)
    ]
    with override(language):
        wrong = [
            (said, right)
            for each in messages
            if (said := retold(filled(each)(each))) != (right := filled(each)(i18n.gettext(each)))
        ]
    assert (len(messages) > 300, wrong) == (True, [])


def test_what_people_wrote_is_never_translated():
    with override("zh-hans"):
        assert "“Pass”" in retold("No standard named “Pass” is issued to you. Choose a standard.")
        for own in ("Pass", "Check the pH. Then dye it again.", "From A: darker, check the pH."):
            assert reason_retold(own) == own
        advice = reason_retold("From A: darker, less red, 3 % fuller.")
        assert ("加深" in advice, "偏深" in advice, "fuller" in advice) == (True, False, False)
        assert retold("No message is like this one.") == "No message is like this one."


def test_sentences_are_joined_in_chinese_with_its_own_marks():
    with override("zh-hans"):
        said = retold("K7: This row names no standard. Choose a standard. Left out by the sender.")
    assert (said[:3], " " in said) == ("K7：", False)
