"""Records of how the first run went. The problem does not fix them, but some are impossible."""

from fractions import Fraction

from exactbethe.recheck.claims import Interval
from exactbethe.recheck.fields import Field
from exactbethe.recheck.outcomes import Ledger, Wrong

RECORDS = "Records of how the first run went, which are only seen to be possible"
_OF_A_RUN, _OF_A_SAMPLE = ("distance", "charts", "work_bounded"), ("distance", "residual")


def require_bound(field: Field, most: Fraction) -> Fraction:
    """A recorded bound on an error. No run keeps a result whose bound is above `most`."""
    value = field.decimal()
    if value < 0:
        raise Wrong(f"{field.place} is negative, and bounds a norm")
    if value > most:
        raise Wrong(f"{field.place} is too large for the digits that the file claims")
    return value


def check_route(document: Field, methods: tuple[str, ...], digits: int, ledger: Ledger) -> bool:
    """The records of an `evolve` result. Returns whether the exact route ran alone."""
    method, samples = document["method"].choice("bethe", "general", "exact"), document["samples"]
    present = [key for key in _OF_A_RUN if key in document]
    present += [key for key in _OF_A_SAMPLE if any(key in sample for sample in samples.items())]
    ledger.pass_over(RECORDS, ["method", *present])
    if method not in methods:
        raise Wrong(f"the method is {method}, which this model does not have")
    if method == "exact":
        has_roots = any("roots_at_infinity" in sample for sample in samples.items())
        for key in present + ["roots"] * has_roots:
            raise Wrong(f"the method is exact, which has no second route, and so no {key}")
        return True
    if document.get("work_bounded", False).of_type(bool) and method != "bethe":
        raise Wrong("work_bounded is true, and only the method bethe bounds its work")
    most, distances = Fraction(1, 10**digits), []
    for sample in samples.items():
        if "distance" not in sample:
            raise Wrong(
                f"the method is {method}, but {sample.place} has no distance between routes"
            )
        distances.append(require_bound(sample["distance"], most))
        require_bound(sample.get("residual", "0"), most)
        if "residual" in sample and method != "bethe":
            raise Wrong(f"{sample.place} has a residual, which only the method bethe gives")
    if distances or "distance" in document:
        largest, stated = max(distances, default=0), require_bound(document["distance"], most)
        if stated < largest or (stated > 2 * largest and document["verdict"].value == "certified"):
            raise Wrong("distance is not the largest of the samples' distances")
    return False


def check_charts(document: Field, start: Interval, times: list[Interval]) -> None:
    """The spans lead from the start to the `times` of the samples, in each direction, unbroken."""
    if document["method"].value == "exact":
        return
    reach = {1: start, -1: start}
    for span in document["charts"].items():
        span.only("from", "to", "chart")
        near, far = Interval(span["from"]), Interval(span["to"])
        is_polynomial = span["chart"].choice("roots", "polynomial") == "polynomial"
        if is_polynomial and document["method"].value == "general":
            raise Wrong(f"{span.place} is in a chart that the general method does not have")
        sides = [side for side, end in reach.items() if _meet(near, end)]
        sides = [side for side in sides if (far.mid - near.mid) * side > 0 or _meet(near, far)]
        if not sides:
            raise Wrong(f"{span.place} does not begin where the run had got to")
        reach[max(sides, key=lambda side: (far.mid - start.mid) * side)] = far
    for time in times:
        if time.low > reach[1].high or time.high < reach[-1].low:
            raise Wrong(f"no span of the charts reaches {time.place}")
    if document["verdict"].value == "certified":
        low, high = min(t.low for t in (start, *times)), max(t.high for t in (start, *times))
        if reach[1].low > high or reach[-1].high < low:
            raise Wrong("the charts go on past the last sample")


def _meet(first: Interval, second: Interval) -> bool:
    return first.low <= second.high and second.low <= first.high
