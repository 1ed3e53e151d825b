"""An inner integral knows the outer ranges, and conditions on symbols are said aloud."""

import pytest
from support import fails, run, value


@pytest.mark.parametrize(
    ("text", "wanted"),
    [
        # Over the unit square, log|x - y| gives -3/2 and its square 7/2.
        ("integrate(integrate(log((x - y)^2); x, 0, 1); y, 0, 1)", "-3"),
        ("integrate(integrate(log(x - y)*log(y - x); x, 0, 1); y, 0, 1)", "7/2 - 3/2*I*pi"),
        ("integrate(integrate(log((x - y)^2)/((1 + x)*(1 + y))^2; x, 0, inf); y, 0, inf)", "1"),
        ("integrate(integrate(integrate(z*log((x - y)^2); x, 0, z); y, 0, z); z, 0, 1)", "-7/8"),
        ("integrate(integrate(log((x - y)^2); x, 0, 1); y, 1, 2)", "4*log(2) - 3"),
        ("integrate(integrate(log(x/y)/(x - y); x, 0, 1); y, 0, 1)", "2*zeta(2)"),
        ("integrate(integrate(1/(1 - x*y); x, 0, 1); y, 0, 1)", "zeta(2)"),
    ],
)
def test_nested_integrals_are_right_and_quiet(text, wanted, capsys):
    assert value(text) == value(wanted)
    assert not capsys.readouterr().err


def test_what_the_outer_variable_moves_onto_the_path_is_refused():
    fails("integrate(integrate(1/(x - y)^2; x, 0, 1); y, 1/4, 1/2)", "diverges at x = y")
    fails("integrate(integrate(1/(1 - 2*x*y); x, 0, 1); y, 0, 1)", "diverges at x = 1/(2*y)")
    fails("integrate(integrate(log((x - y)^2); x, 0, 1); y, 0, 2)", "a part of the outer range")


def test_a_pole_of_unknown_place_is_named(capsys):
    run("integrate(1/(t - a); t, 0, 1)")
    assert "a pole at t = a" in capsys.readouterr().err
    run("declare a: positive\nintegrate(1/(t + a); t, 0, 1)")
    assert not capsys.readouterr().err


@pytest.mark.parametrize("ends", ["-100, 1000", "-inf, inf", "99/100, 7"])
def test_a_narrow_part_of_the_outer_range_is_not_overlooked(ends):
    fails(f"integrate(integrate(log((x - y)^2)/(1 + y^2); x, 0, 1); y, {ends})", "a part of the outer range")
    fails(f"integrate(integrate(1/((x - y)^2*(1 + y^2)); x, 0, 1); y, {ends})", "diverges at x = y")
