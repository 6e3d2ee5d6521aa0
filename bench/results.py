from typing import NamedTuple


class Result(NamedTuple):
    measure: str
    value: float
    at_most: float | None = None
    at_least: float | None = None
    detail: str = ""

    def __str__(self) -> str:
        verdict = ""
        if self.at_most is not None:
            verdict = (
                f"{'met' if self.value <= self.at_most else 'MISSED'}: at most {self.at_most:g}"
            )
        if self.at_least is not None:
            verdict = (
                f"{'met' if self.value >= self.at_least else 'MISSED'}: at least {self.at_least:g}"
            )
        return f"{self.measure:<52}{self.value:>9.2f}  {verdict:<24}{self.detail}"


def ratio(measure: str, ours: float, theirs: float, at_most: float | None) -> Result:
    """Of two times, in seconds."""
    return Result(
        measure, ours / theirs, at_most, detail=f"{ours * 1e3:.2f} / {theirs * 1e3:.2f} ms"
    )
