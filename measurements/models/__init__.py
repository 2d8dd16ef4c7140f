from measurements.models.batches import Batch, Decision, Measurement, SentAgain, Verdict, Withdrawal
from measurements.models.goods_in import GoodsIn, Grant
from measurements.models.lots import Lot
from measurements.models.scores import Score, ScoredUpTo
from measurements.models.standards import Assignment, Standard, StandardVersion
from measurements.models.uploads import HeldRow, Instrument, RememberedAnswer, StoredFile, Upload

__all__ = [
    "Assignment",
    "Batch",
    "Decision",
    "GoodsIn",
    "Grant",
    "HeldRow",
    "Instrument",
    "Lot",
    "Measurement",
    "RememberedAnswer",
    "Score",
    "ScoredUpTo",
    "SentAgain",
    "Standard",
    "StandardVersion",
    "StoredFile",
    "Upload",
    "Verdict",
    "Withdrawal",
]
