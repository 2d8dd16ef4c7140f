from django.urls import path

from disputes import views

urlpatterns = [
    path("disputes/", views.dispute_list, name="disputes"),
    path("disputes/open/", views.open_case, {"is_quarrel": True}, name="open_dispute"),
    path("disputes/concession/", views.open_case, {"is_quarrel": False}, name="propose_concession"),
    path("disputes/join/<slug:secret>/", views.referee_invitation, name="referee_invitation"),
    path("disputes/attachments/<uuid:pk>/download/", views.attachment, name="attachment"),
    path("disputes/<uuid:pk>/", views.dispute, name="dispute"),
    path("disputes/<uuid:pk>/comment/", views.comment, name="comment"),
    path("disputes/<uuid:pk>/close/", views.close, name="close_dispute"),
    path("disputes/<uuid:pk>/referee/", views.invite_referee, name="invite_referee"),
    path("disputes/<uuid:pk>/propose/", views.propose, name="propose_settlement"),
    path("settlements/<uuid:pk>/sign/", views.answer, {"signing": True}, name="sign_settlement"),
    path(
        "settlements/<uuid:pk>/decline/",
        views.answer,
        {"signing": False},
        name="decline_settlement",
    ),
    path("batches/<uuid:pk>/disputes/", views.of_batch, name="disputes_of_batch"),
    path("lots/<uuid:pk>/disputes/", views.of_lot, name="disputes_of_lot"),
]
