from django.urls import path

from reports import views

urlpatterns = [
    path("batches/<uuid:pk>/report/", views.batch_report, name="batch_report"),
    path("standards/<uuid:pk>/report/", views.standard_report, name="standard_report"),
    path("partners/<uuid:pk>/ledger/", views.ledger, name="ledger"),
    path("partners/<uuid:pk>/receipt/", views.receipt, name="receipt"),
]
