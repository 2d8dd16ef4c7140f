from collections.abc import Iterator
from secrets import token_hex


def new_ids() -> Iterator[str]:
    """Like `str(uuid4())` again and again, without a system call for each."""
    while True:
        pool = token_hex(16 * 500)
        for start in range(0, len(pool), 32):
            digits = pool[start : start + 32]
            yield f"{digits[:8]}-{digits[8:12]}-4{digits[13:16]}-8{digits[17:20]}-{digits[20:]}"
