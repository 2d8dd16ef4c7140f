from django.urls import path

from measurements.views import batches, sending, standards, uploads

FILE, TYPED = {"typed": False}, {"typed": True}

urlpatterns = [
    path("standards/", standards.standard_list, name="standards"),
    path("standards/upload/", sending.add_standards, FILE, name="add_standards"),
    path("standards/type/", sending.add_standards, TYPED, name="type_standard"),
    path("standards/issue/", standards.issue, name="issue"),
    path("standards/changes/", standards.offers, name="offers"),
    path("standards/changes/answer/", standards.answer_offers, name="answer_offers"),
    path("standards/<uuid:pk>/", standards.standard, name="standard"),
    path("standards/<uuid:pk>/retire/", standards.retire, name="retire"),
    path("standards/<uuid:pk>/reinstate/", standards.reinstate, name="reinstate"),
    path("send/", sending.choose_partner, {"historical": False}, name="send"),
    path("import/", sending.choose_partner, {"historical": True}, name="import_history"),
    path("send/<uuid:pk>/", sending.send_batches, FILE, name="send_batches"),
    path("send/<uuid:pk>/type/", sending.send_batches, TYPED, name="type_batch"),
    path("uploads/", uploads.upload_list, name="uploads"),
    path("uploads/<uuid:pk>/", uploads.upload, name="upload"),
    path("uploads/<uuid:pk>/original/", uploads.original, name="original"),
    path("uploads/<uuid:pk>/answer/", uploads.answer, name="answer"),
    path("uploads/<uuid:pk>/match/", uploads.match, name="match"),
    path("uploads/<uuid:pk>/forget/", uploads.forget_answers, name="forget_answers"),
    path("batches/", batches.batch_list, name="batches"),
    path("batches/decide/", batches.decide_many, name="decide_many"),
    path("batches/withdraw/", batches.withdraw_many, name="withdraw_many"),
    path("batches/<uuid:pk>/", batches.batch, name="batch"),
    path("batches/<uuid:pk>/decide/", batches.decide, name="decide"),
    path("batches/<uuid:pk>/withdraw/", batches.withdraw, name="withdraw"),
    path("batches/<uuid:pk>/redo/", batches.mark_redo, name="mark_redo"),
    path("batches/<uuid:pk>/lot/", batches.describe_lot, name="describe_lot"),
    path("batches/<uuid:pk>/bulk-standard/", batches.make_bulk_standard, name="make_bulk_standard"),
]
