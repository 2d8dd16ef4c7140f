from django.urls import path

from measurements.api import views

urlpatterns = [
    path("uploads/", views.Uploads.as_view(), name="api_uploads"),
    path("uploads/<uuid:pk>/", views.UploadDetail.as_view(), name="api_upload"),
    path("uploads/<uuid:pk>/answers/", views.UploadAnswers.as_view(), name="api_answers"),
    path("uploads/<uuid:pk>/matches/", views.UploadMatches.as_view(), name="api_matches"),
    path("batches/", views.Batches.as_view(), name="api_batches"),
    path("batches/<uuid:pk>/", views.BatchDetail.as_view(), name="api_batch"),
]
