"""Credit ratings on the S&P, Fitch and Moody's scales, as notches: 1 is AAA, and higher is worse."""

import math
import re
from typing import Any

from lst_cli.core.formatting import quoted
from lst_cli.models.scalars import Scalar

_LETTERS = "AAA AA+ AA AA- A+ A A- BBB+ BBB BBB- BB+ BB BB- B+ B B- CCC+ CCC CCC- CC C D"
_MOODYS = "AAA AA1 AA2 AA3 A1 A2 A3 BAA1 BAA2 BAA3 BA1 BA2 BA3 B1 B2 B3 CAA1 CAA2 CAA3 CA C"
_NAMES = _LETTERS.split()
_NOTCHES = {name: float(notch) for scale in (_LETTERS, _MOODYS) for notch, name in enumerate(scale.split(), 1)}
_NOTCHES |= {"BAA": 9.0, "BA": 12.0, "CAA": 18.0, "SD": 22.0, "RD": 22.0}
_UNRATED = {"", "NR", "N/R", "NA", "N/A", "WR", "WD", "NONE", "UNRATED", "NOTRATED", "-"}


class RatingKind(Scalar):
    """A rating. Watch marks and suffixes such as `(sf)` are dropped; of a split rating, the lower counts."""

    def parse(self, value: Any) -> float:
        text = re.sub(r"\(.*?\)|/?\*[-+]?|(?<=[A-D1-3+-])(?:sf|u)$|\s", "", str(value)[:100])
        text = text.upper().replace("−", "-").replace("–", "-")
        if text in _UNRATED:
            return math.nan
        parts = [part for part in text.split("/") if part not in _UNRATED]
        if not parts or any(part not in _NOTCHES for part in parts):
            raise ValueError(f"{quoted(value)} is not a rating. Write it like BBB-, Baa3 or NR")
        return max(_NOTCHES[part] for part in parts)


RATING = RatingKind()


def rating_name(notch: float) -> str | None:
    """A notch on the S&P scale; None if unrated."""
    return None if math.isnan(notch) else _NAMES[int(notch) - 1]
