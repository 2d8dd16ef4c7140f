"""Generated requests, good and bad, must get only the answers that the schema describes."""

import os

import pytest
import schemathesis
from django.core import signals
from django.core.handlers.wsgi import WSGIHandler
from django.db import close_old_connections
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from schemathesis import GenerationMode, checks

from parties.actions.integrations import create_token
from tests.world import undone

SUBJECTS = {
    "uploads": "asking",
    "lots": "rolled",
    "batches": "failed",
    "goods-in": "second_reading",
    "standards": "ours",
    "assignments": "offer",
    "tolerances": "tolerance",
    "terms": "proposal",
    "links": "report_link",
    "instruments": "instrument",
    "disputes": "case",
    "attachments": "comment",
    "sorts": "sort",
    "requests": "submitted",
    "settlements": "settlement",
    "reports": "report",
    "partnerships": "partnership",
    "members": "viewer",
    "invitations": "invitation",
    "tokens": "token",
    "webhooks": "webhook",
}
CHECKS = (
    "not_a_server_error",
    "status_code_conformance",
    "content_type_conformance",
    "response_schema_conformance",
)


@pytest.fixture
def schema(scene, monkeypatch):
    def no_such_host(*_arguments, **_options):
        raise OSError

    # A generated webhook address must not even be looked up.
    monkeypatch.setattr("socket.getaddrinfo", no_such_host)
    for each in (signals.request_started, signals.request_finished):
        each.disconnect(close_old_connections)
    yield schemathesis.openapi.from_wsgi("/api/v1/schema/", WSGIHandler())
    for each in (signals.request_started, signals.request_finished):
        each.connect(close_old_connections)


def with_real_ids(case, scene):
    """A random id only ever finds a 404."""
    if case.path_parameters:
        case.path_parameters["id"] = str(getattr(scene, SUBJECTS[case.path.split("/")[3]]).pk)
    if isinstance(case.body, dict):
        batch = str(scene.failed.pk)
        real = {"partnership": str(scene.partnership.pk), "tolerance": str(scene.tolerance.pk)}
        real |= {
            "batches": [batch],
            "of": [batch],
            "batch": batch,
            "standards": [str(scene.ours.pk)],
        }
        case.body |= {name: value for name, value in real.items() if name in case.body}


def test_every_operation_keeps_to_the_schema(scene, schema):
    checks.load_all_checks()
    chosen = checks.CHECKS.get_by_names(CHECKS)
    tokens = [create_token(each, "Tests")[1] for each in (scene.buyer, scene.supplier)]
    examples, statuses = int(os.environ.get("EXAMPLES", "6")), set()
    for operation in (each.ok() for each in schema.get_all_operations()):
        cases = st.one_of(operation.as_strategy(mode) for mode in GenerationMode)

        @given(cases, st.sampled_from(tokens))
        @settings(max_examples=examples, suppress_health_check=list(HealthCheck))
        def attempt(case, token):
            with_real_ids(case, scene)
            with undone():
                answer = case.call_and_validate(
                    headers={"Authorization": f"Bearer {token}"}, checks=chosen
                )
            statuses.add(answer.status_code)

        attempt()
    assert statuses >= {200, 201, 204, 400, 403, 404}
