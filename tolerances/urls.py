from django.urls import path

from tolerances import house_views, views

urlpatterns = [
    path("tolerances/", views.tolerances, name="tolerances"),
    path("tolerances/lamps/", views.lamps, name="lamps"),
    path("tolerances/new/", views.new_tolerance, name="new_tolerance"),
    path("tolerances/house/new/", house_views.propose, name="new_house_terms"),
    path("tolerances/house/<uuid:pk>/", house_views.house_terms, name="house_terms"),
    path("tolerances/house/<uuid:pk>/propose/", house_views.propose, name="propose_house_terms"),
    path("tolerances/<uuid:pk>/", views.tolerance, name="tolerance"),
    path("tolerances/<uuid:pk>/propose/", views.propose, name="propose"),
    path("terms/<uuid:pk>/", views.terms, name="terms"),
    path("terms/<uuid:pk>/download/", views.download_terms, name="download_terms"),
    path("terms/<uuid:pk>/sign/", views.sign, name="sign"),
    path("terms/<uuid:pk>/decline/", views.decline, name="decline"),
]
