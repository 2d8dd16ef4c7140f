"""Finds text inside the names of a million lots and batches, with none of PostgreSQL's extensions.

Names are indexed in groups, by their runs of one to four characters. So an upload adds little
work, and one or two Chinese characters are found as quickly as a long word.
"""

from collections.abc import Sequence
from time import monotonic
from uuid import UUID

import numpy as np
from django.db import connection, transaction
from django.db.models import Q

from colorimetry.readings import name_key
from measurements.models import Batch, NameGroup, Standard
from parties.actors import Actor
from parties.id_lists import IdList, array_literal
from ui.folding import Folded

# A commoner word is found sooner by reading the list from its start.
MOST_CANDIDATES = 2000
_LONGEST_FRAGMENT = 4
_CANDIDATES = """
    SELECT record FROM (
        SELECT records, names FROM measurements_namegroup
        WHERE partnership = ANY(%(partnerships)s::uuid[]) AND fragments @> %(fragments)s::int[]
        UNION ALL
        SELECT records, names FROM measurements_namegroup
        WHERE partnership = ANY(%(partnerships)s::uuid[]) AND fragments IS NULL
    ) AS groups, unnest(records, names) AS named(record, name)
    WHERE strpos({name}, {word}) > 0 LIMIT %(most)s
""".format(
    name=Folded.template % {"expressions": "name"},
    word=Folded.template % {"expressions": "%(word)s"},
)


def _fragments(text: str, lengths: Sequence[int]) -> list[int]:
    """A number for each distinct run of characters. Two that share one only add a candidate."""
    characters = np.frombuffer(text.encode("utf-32-le", "replace"), np.uint32)
    runs, found = characters, []
    for length in range(1, max(lengths) + 1):
        found += [runs] * (length in lengths)
        runs = runs[:-1] * np.uint32(1_000_003) + characters[length:]
    return list(np.unique(np.concatenate(found)).view(np.int32).tolist())


def index_new_names(seconds: float = 5) -> None:
    """It stops in time for other work to have the worker. The rest are searched unindexed."""
    end, lengths = monotonic() + seconds, range(1, _LONGEST_FRAGMENT + 1)
    waiting = NameGroup.objects.filter(fragments=None).select_for_update(skip_locked=True)
    while monotonic() < end:
        with transaction.atomic(), connection.cursor() as cursor:
            if not (groups := list(waiting.values_list("pk", "names")[:200])):
                return
            found = [(_fragments(name_key(" ".join(names)), lengths), pk) for pk, names in groups]
            cursor.executemany(
                "UPDATE measurements_namegroup SET fragments = %s::int[] WHERE id = %s",
                [(array_literal(fragments), pk) for fragments, pk in found],
            )
            # Adding in bulk is several times quicker, but a search reads all that is left pending.
            cursor.execute("SELECT gin_clean_pending_list('name_fragments')")


def _candidates(actor: Actor, word: str) -> list[UUID] | None:
    """Ids of lots and batches, among which are all that have the word. None if there are many."""
    if not (key := name_key(word)):
        return None
    asked: dict[str, str | int] = {
        "partnerships": array_literal([each.pk for each in actor.partnerships]),
        "fragments": array_literal(_fragments(key, [min(len(key), _LONGEST_FRAGMENT)])),
        "word": word,
        "most": MOST_CANDIDATES + 1,
    }
    with connection.cursor() as cursor:
        found = [each for (each,) in cursor.execute(_CANDIDATES, asked)]
    return None if len(found) > MOST_CANDIDATES else found


def _rarest(actor: Actor, words: Sequence[str]) -> tuple[list[UUID], list[UUID]] | None:
    """For the word that narrows most: its candidates, and the standards that have it."""
    options = []
    for word in words:
        if (found := _candidates(actor, word)) is not None:
            named = Q(name__folded__contains=word) | Q(code__folded__contains=word)
            buyers = {each.buyer_id for each in actor.partnerships}
            standards = Standard.objects.filter(named, buyer__in=buyers)
            options.append((found, list(standards.values_list("pk", flat=True))))
    return min(options, key=lambda each: (len(each[1]), len(each[0])), default=None)


def possible_batches(actor: Actor, words: Sequence[str]) -> Q:
    """A condition that indexes can serve, and that no batch with all these words fails."""
    if (rarest := _rarest(actor, words)) is None:
        return Q()
    found, standards = rarest
    return Q(pk__in=IdList(found)) | Q(lot__in=IdList(found)) | Q(standard__in=standards)


def possible_lots(actor: Actor, words: Sequence[str]) -> Q:
    if (rarest := _rarest(actor, words)) is None:
        return Q()
    found, standards = rarest
    lots = Batch.objects.filter(pk__in=IdList(found)).values_list("lot", flat=True)
    return Q(pk__in=IdList({*found, *lots})) | Q(
        partnership__in=IdList(actor.partnerships), standard__in=standards
    )
