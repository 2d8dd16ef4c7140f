from django.urls import path

from seasons.views import asking, desk, materials, palettes, requests

urlpatterns = [
    path("requests/", requests.request_list, name="requests"),
    path("requests/change/", requests.change, name="change_requests"),
    path("requests/new/", asking.new_requests, name="new_requests"),
    path("requests/sheet/", asking.from_sheet, name="requests_from_sheet"),
    path("requests/review/", desk.review, name="review"),
    path("requests/<uuid:pk>/", desk.request_page, name="request"),
    path("requests/<uuid:pk>/answer/", desk.answer, name="answer_request"),
    path("requests/<uuid:pk>/reopen/", desk.reopen, name="reopen_request"),
    path("requests/<uuid:pk>/samples/", desk.samples, name="send_samples"),
    path("palettes/", palettes.palette_list, name="palettes"),
    path("palettes/new/", palettes.edit, name="new_palette"),
    path("palettes/add/", palettes.add_to_palette, name="add_to_palette"),
    path("palettes/<uuid:pk>/", palettes.board, name="palette"),
    path("palettes/<uuid:pk>/edit/", palettes.edit, name="edit_palette"),
    path("palettes/<uuid:pk>/carry-over/", palettes.carry_over, name="carry_over"),
    path("materials/", materials.material_list, name="materials"),
    path("materials/new/", materials.material, name="new_material"),
    path("materials/<uuid:pk>/", materials.material, name="material"),
]
