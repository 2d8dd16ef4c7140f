"""An issued report's two files, for pages and the API alike."""

from django.http import HttpResponse

from reports.models import Report
from reports.packing import evidence_of
from ui.downloads import download


def pdf_download(report: Report) -> HttpResponse:
    return download(bytes(report.pdf), f"report-{report}.pdf", "application/pdf")


def evidence_download(report: Report) -> HttpResponse:
    return download(evidence_of(report), f"evidence-{report}.zip", "application/zip")
