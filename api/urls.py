from django.urls import path
from drf_spectacular.views import SpectacularAPIView, SpectacularSwaggerSplitView
from rest_framework.negotiation import DefaultContentNegotiation
from rest_framework.routers import SimpleRouter

from api import (
    batches,
    calculator,
    disputes,
    instruments,
    lots,
    organisation,
    partnerships,
    reports,
    requests,
    sorts,
    standards,
    tolerances,
    uploads,
)

router = SimpleRouter(use_regex_path=False)
for prefix, resource in {
    "uploads": uploads.Uploads,
    "batches": batches.Batches,
    "lots": lots.Lots,
    "requests": requests.Requests,
    "goods-in": batches.SecondReadings,
    "standards": standards.Standards,
    "assignments": standards.Assignments,
    "tolerances": tolerances.Tolerances,
    "terms": tolerances.Terms,
    "lamps": tolerances.Lamps,
    "instruments": instruments.Instruments,
    "disputes": disputes.Disputes,
    "attachments": disputes.Attachments,
    "settlements": disputes.Settlements,
    "reports": reports.Reports,
    "links": reports.Links,
    "sorts": sorts.Sorts,
    "calculator": calculator.Calculator,
    "partnerships": partnerships.Partnerships,
    "members": organisation.Members,
    "invitations": organisation.Invitations,
    "tokens": organisation.Tokens,
    "webhooks": organisation.Webhooks,
}.items():
    router.register(prefix, resource, f"api_{prefix}")

_schema = SpectacularAPIView.as_view(content_negotiation_class=DefaultContentNegotiation)
_docs = SpectacularSwaggerSplitView.as_view(url_name="api_schema", template_name="api_docs.html")

urlpatterns = [
    *router.urls,
    path(
        "me/",
        organisation.Account.as_view({"get": "retrieve", "patch": "partial_update"}),
        name="api_me",
    ),
    path("schema/", _schema, name="api_schema"),
    path("docs/", _docs, name="api_docs"),
]
