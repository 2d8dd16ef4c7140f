from measurements.models.batches import Batch, Decision, Lot, Measurement, Verdict, Withdrawal
from measurements.models.standards import Assignment, Standard, StandardVersion
from measurements.models.uploads import HeldRow, Instrument, RememberedAnswer, StoredFile, Upload

__all__ = [
    "Assignment",
    "Batch",
    "Decision",
    "HeldRow",
    "Instrument",
    "Lot",
    "Measurement",
    "RememberedAnswer",
    "Standard",
    "StandardVersion",
    "StoredFile",
    "Upload",
    "Verdict",
    "Withdrawal",
]
