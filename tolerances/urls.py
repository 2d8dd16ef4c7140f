from django.urls import path

from tolerances import views

urlpatterns = [
    path("tolerances/", views.tolerances, name="tolerances"),
    path("tolerances/lamps/", views.lamps, name="lamps"),
    path("tolerances/new/", views.new_tolerance, name="new_tolerance"),
    path("tolerances/<uuid:pk>/", views.tolerance, name="tolerance"),
    path("tolerances/<uuid:pk>/propose/", views.propose, name="propose"),
    path("terms/<uuid:pk>/", views.terms, name="terms"),
    path("terms/<uuid:pk>/download/", views.download_terms, name="download_terms"),
    path("terms/<uuid:pk>/sign/", views.sign, name="sign"),
    path("terms/<uuid:pk>/decline/", views.decline, name="decline"),
]
