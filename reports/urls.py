from django.urls import path

from reports.views import audit, calculator, what_if

urlpatterns = [
    path("batches/<uuid:pk>/report/", audit.batch_report, name="batch_report"),
    path("standards/<uuid:pk>/report/", audit.standard_report, name="standard_report"),
    path("partners/<uuid:pk>/ledger/", audit.ledger, name="ledger"),
    path("partners/<uuid:pk>/receipt/", audit.receipt, name="receipt"),
    path("tolerances/new/preview/", what_if.preview, name="preview_new_terms"),
    path("tolerances/<uuid:pk>/preview/", what_if.preview, name="preview_terms"),
    path("calculator/", calculator.calculator, name="calculator"),
]
