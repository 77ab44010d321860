"""The page of a sweep."""

import math
from collections import Counter
from collections.abc import Iterator
from functools import partial

from exactbethe.rendering.document import PROBLEM_FILE, Block, Figure, Mark, Page, Text, prose
from exactbethe.rendering.fields import VERDICTS, Field
from exactbethe.rendering.pages._sweep_figures import Dimension, Quantity, curves, heat_map
from exactbethe.rendering.tables import sampled_table
from exactbethe.sweeping.axis import value_text
from exactbethe.sweeping.rows import LAYOUTS, is_ball, is_number, main_columns

Rows = list[tuple[Field, Field]]  # Each row, after its point.

_MOST_CURVES = 5
_MOST_TIME_CURVES = 7
_LOG_DECADES = 3
_MOST_FIGURES = 20


def _rows(result: Field) -> Rows:
    return [(p, row) for p in result["points"].items() for row in p["rows"].items() or [Field({})]]


def _job(result: Field) -> str:
    if result["job"].text() not in LAYOUTS:
        raise result["job"].damaged("the name of a job")
    return result["job"].text()


def _label(cell: Field) -> str:
    return cell.label() if is_ball(cell.value) else value_text(cell.value)


def _as_decimal(cell: Field) -> Field:
    return Field(repr(cell.value), cell.place) if type(cell.value) in (int, float) else cell


def _wants_log(logs: list[float], cells: list[Field]) -> bool:
    """For positive values over several decades. Zeros, which it cannot show, may be among them."""
    finite = [log for log in logs if math.isfinite(log)]
    is_wide = bool(finite) and max(finite) - min(finite) > _LOG_DECADES
    return is_wide and not any(cell.ball() < 0 for cell in cells)


def _log10(cell: Field) -> float:
    return cell.approx_log10() if cell.ball() > 0 else math.nan


def _named(name: str, labels: list[str]) -> Dimension:
    return Dimension(name, labels, list(map(float, range(len(labels)))), "names")


def _axis_dimension(axis: Field) -> Dimension:
    name, labels = axis["name"].text(), [value_text(v.value) for v in axis["values"].items()]
    cells = axis.get("approx_values", []).items()
    logs, places = list(map(_log10, cells)), [cell.approx() for cell in cells]
    if len(cells) == len(labels):
        if axis["scale"].text() == "log" and len(set(filter(math.isfinite, logs))) == len(cells):
            return Dimension(name, labels, logs, "log")
        if len(set(filter(math.isfinite, places))) == len(cells):
            return Dimension(name, labels, places, "linear")
    return _named(name, labels)


def _row_dimension(key: str | None, rows: Rows) -> Dimension:
    cells = {_label(row[key]): row[key] for _, row in rows if key and key in row}
    if not cells or not all(is_number(cell.value) for cell in cells.values()):
        return _named(key or "", list(cells) or [""])
    places = {label: _as_decimal(cell).approx() for label, cell in cells.items()}
    labels = sorted(places, key=places.__getitem__)
    return Dimension(key or "", labels, [places[label] for label in labels], "linear")


def _coordinates(
    rows: Rows, dimensions: list[Dimension], name: str
) -> Iterator[tuple[list[int], Field]]:
    """Each value of a quantity, with its index along every axis and then among the rows."""
    indices = [{label: k for k, label in enumerate(d.labels)} for d in dimensions]
    key = dimensions[-1].name
    for point, row in rows:
        if name in row and is_number(row[name].value):
            labels = [value_text(point["values"][d.name].value) for d in dimensions[:-1]]
            labels.append(_label(row[key]) if key in row else "")
            if all(label in index for label, index in zip(labels, indices)):
                yield [i[label] for label, i in zip(labels, indices)], _as_decimal(row[name])


def figure_of(result: Field) -> Figure | None:
    """The chosen quantity over the first two dimensions that vary; the rows are the last of them.

    Any other dimension is held at its first value, or for time, at its last.
    """
    if "plot" not in result:
        return None
    name, rows = result["plot"].text(), _rows(result)
    dimensions = [_axis_dimension(axis) for axis in result["axes"].items()]
    dimensions.append(_row_dimension(LAYOUTS[_job(result)].key, rows))
    cells = list(_coordinates(rows, dimensions, name))
    if not cells or len(dimensions) < 2:
        return None
    last = len(dimensions) - 1
    is_timed = dimensions[last].name == "t"
    if len({tuple(at[:last]) for at, _ in cells}) == len(cells) and len(cells) > 1:
        # One row a point, such as its top state or its end: that is one curve.
        labels = {dimensions[last].labels[at[last]] for at, _ in cells}
        only = labels.pop() if len(labels) == 1 else ""
        dimensions[last] = Dimension(dimensions[last].name, [only], [0.0], "linear")
        cells = [([*at[:last], 0], cell) for at, cell in cells]
    x, y, *others = sorted(range(last + 1), key=lambda k: len(dimensions[k].labels) == 1)
    held = {k: min(at[k] for at, _ in cells) for k in others}
    if is_timed and last in held:
        held[last] = max(at[last] for at, _ in cells)
    chosen = {(at[x], at[y]): c for at, c in cells if all(at[k] == i for k, i in held.items())}
    fixed = held | ({y: 0} if len(dimensions[y].labels) == 1 else {})
    pairs = [(dimensions[k].name, dimensions[k].labels[i]) for k, i in fixed.items()]
    title = ", ".join(f"{key} = {label}" for key, label in pairs if label)
    return _figure(name, dimensions[x], dimensions[y], y == last, chosen, title)


def _figure(
    name: str,
    x: Dimension,
    y: Dimension,
    is_by_row: bool,
    cells: dict[tuple[int, int], Field],
    title: str,
) -> Figure:
    logs = list(map(_log10, cells.values()))
    is_log = name != "energy" and _wants_log(logs, list(cells.values()))
    values = dict(zip(cells, logs if is_log else (cell.approx() for cell in cells.values())))
    is_timed = is_by_row and y.name == "t"
    # Levels read best as curves, however many. Time, or the finer of two axes, runs across.
    is_map = (is_timed or not is_by_row) and min(len(x.labels), len(y.labels)) > (
        _MOST_TIME_CURVES if is_timed else _MOST_CURVES
    )
    if not is_map and (is_timed or not is_by_row) and len(y.labels) > len(x.labels):
        x, y, values = y, x, {(j, i): value for (i, j), value in values.items()}
    over = f"{x.name} and {y.name}" if len(y.labels) > 1 else x.name
    missing = "grey cell" if is_map else "gap"
    caption = f"The column {name} against {over}{', at ' * bool(title)}{title}."
    if len(values) < len(x.labels) * len(y.labels) or not all(map(math.isfinite, values.values())):
        caption += f" A {missing} has no value{', or one that may be 0' * is_log}."
    draw = partial(heat_map if is_map else curves, x=x, by=y)
    quantity = Quantity(name, values, is_log)
    return Figure("sweep", caption, partial(draw, quantity=quantity, title=title), (6.4, 4.2))


def _cell(row: Field, name: str, figures: int, key: str | None) -> str:
    if name not in row:
        return ""
    is_measured = is_ball(row[name].value) and name != key
    return row[name].digits(figures) if is_measured else _label(row[name])


def _outcome(point: Field) -> Text:
    verdict = point["verdict"].text()
    return Mark(verdict) if verdict in VERDICTS else verdict


def _tables(result: Field) -> list[Block]:
    rows, axes = _rows(result), [axis["name"].text() for axis in result["axes"].items()]
    job, figures = _job(result), min(result["digits"].integer(), _MOST_FIGURES)
    names = main_columns(job, result.get("plot", "").text(), (row.members() for _, row in rows))

    def values(point: Field) -> list[Text]:
        return [value_text(point["values"][name].value) for name in axes]

    def line(pair: tuple[Field, Field]) -> list[Text]:
        point, row = pair
        cells = (_cell(row, name, figures, LAYOUTS[job].key) for name in names)
        return [*values(point), *cells, _outcome(point)]

    def remark(point: Field) -> list[Text]:
        return [*values(point), _outcome(point), point["reason"].text()]

    caption = "Of a ball, only proved figures, the last to within 1. The file has every column."
    caption += " A name with approx is not proved." * any("approx" in name for name in names)
    blocks: list[Block] = [sampled_table(caption, [*axes, *names, "verdict"], rows, line)]
    if troubled := [point for point in result["points"].items() if "reason" in point]:
        caption = "The points that are not certified."
        blocks.append(sampled_table(caption, [*axes, "verdict", "reason"], troubled, remark))
    return blocks


def page(result: Field) -> Page:
    points, job = result["points"].items(), result["job"].text()
    counts = Counter(point["verdict"].text() for point in points)
    proved = [
        prose("At {} of the {} points, the job {} is {}.", counts[v], len(points), job, Mark(v))
        for v in ("certified", "refuted")
        if counts[v]
    ]
    figure = figure_of(result)
    return Page(
        title=f"A sweep of {job}",
        arguments=["sweep", PROBLEM_FILE],
        proved=proved,
        assumed=["Nothing is claimed between the points: lines and cells only guide the eye."],
        figures=[figure] if figure else [],
        digits=_tables(result),
    )
