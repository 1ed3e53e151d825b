"""Pictures, and results that come from other programs."""

from __future__ import annotations

from pathlib import Path

from rewrite.errors import RewriteError
from rewrite.language.registry import Name, command
from rewrite.terms.text import show
from rewrite.terms.values import Value


@command()
def plot(
    e: Value,
    x: Name,
    a: Value,
    b: Value,
    file: Path,
    *,
    at: dict[Value, Value] | None = None,
    order: int | None = None,
    points: int | None = None,
    method: str = "auto",
) -> None:
    """plot(e, x, a, b, "file.png", at = [m2 = 1], order = 0, points = 300, method = "auto")
    Draws the real and imaginary parts of e at x + i0, for x from a to b, as .png, .svg or .pdf. A list gives a curve
    for each entry. A series, a loop integral or a formula in eps gives one for each order, through eps^order.
    The method is that of evaluate.
    Example: plot(Li(2; x), x, -3, 3, "dilogarithm.png", points = 60)
    """
    from rewrite.formats.pictures import curves, plot
    from rewrite.integrals.catalog import check_method

    check_method(method, "plot")
    plot.plot(e, curves.Sweep(x, a, b, at or {}, order, points, method), file)


@command()
def read_mathematica(file: Path, *, rename: dict[Value, Value] | None = None) -> Value:
    """read_mathematica("file.m", rename = [ep = eps])
    The expression, list or list of rules in a Mathematica file, with the functions of PolyLogTools and HPL.
    Rules and assignments become a list of bindings. rename gives a symbol a value, or a function another name.
    Example: read_mathematica("result.m", rename = [ep = eps, d = D])
    """
    from rewrite.formats.mathematica.reader import read

    return read(file, rename or {})


@command()
def draw(integral: Value, file: Path) -> None:
    """draw(INTEGRAL, "file.svg")
    Draws the graph of an integral of a family, with its momenta, as .svg, .png or .pdf. Massive lines are thick,
    and each dot is one more power. A family that is given by its propagators has its graph found from their momenta.
    Example: family vacuum { edges [1, 2], [1, 2], [1, 2, m2] }
    Example: draw(vacuum(2, 1, 1), "vacuum.svg")
    """
    from rewrite.formats.pictures import drawing
    from rewrite.integrals.integral import as_integral

    if (found := as_integral(integral)) is None:
        fix = 'Write draw(box(1, 1, 1, 1), "box.svg").'
        raise RewriteError(f"draw needs one integral of a family, not {show(integral, 60)}", fix)
    drawing.draw(found, file)
