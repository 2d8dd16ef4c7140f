import io
import logging
import zipfile

from django.core import mail
from django.test import Client

from disputes.actions import cases
from parties import outbox
from tests.world import GREY, client_of


def test_an_attachment_downloads_and_never_renders(world):
    case = world.dispute(world.delivered())
    comment = cases.comment(
        world.buyer, case, "", ('../a"\r\nX-Bad: 1.html', b"<script>1</script>")
    )
    answer = client_of(world.supplier).get(f"/disputes/attachments/{comment.pk}/download/")
    assert answer["Content-Disposition"] == 'attachment; filename=".._a\\" X-Bad: 1.html"'
    assert answer["Content-Type"] == "application/octet-stream"
    assert answer["X-Content-Type-Options"] == "nosniff"
    assert "unsafe" not in answer["Content-Security-Policy"]


def test_text_stays_text_in_a_mail_header(settings, db):
    settings.SENDS_MAIL = True
    outbox.post("a@made-up.example", "Lot\r\nBcc: b@made-up.example", "Body")
    outbox.send_due()
    message = mail.outbox[0].message()
    assert (message["Subject"], message["Bcc"]) == ("Lot Bcc: b@made-up.example", None)


def test_text_stays_text_in_a_spreadsheet(world):
    world.batch("=1+1", GREY, "Grey")
    client = client_of(world.buyer)
    assert b"\n'=1+1," in client.get("/batches/export/").getvalue()
    book = zipfile.ZipFile(io.BytesIO(client.get("/batches/export/?format=xlsx").content))
    sheet = book.read("xl/worksheets/sheet1.xml")
    assert (b"<t>=1+1</t>" in sheet, b"<f>" in sheet) == (True, False)


def test_a_log_line_has_the_requests_id_and_none_of_its_secrets(db):
    handler = next(each for each in logging.getLogger().handlers if each.name == "stderr")
    before = handler.setStream(stream := io.StringIO())
    answer = Client().get("/shared/very-secret/")
    handler.setStream(before)
    assert f"[{answer['X-Request-ID']}] portal.requests: GET /shared/" in stream.getvalue()
    assert "very-secret" not in stream.getvalue()
