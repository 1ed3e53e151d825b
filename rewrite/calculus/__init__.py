"""Series in `eps`, derivatives, and the canonical form of `simplify`.

| call | gives |
|---|---|
| `expansion.series(value, n, options)` | the reduced `Laurent` through `eps^n`; refuses a divergent result |
| `expansion.expand(value, order, options)` | the `Laurent` known below `order`, with no final reduction |
| `expansion.leading(value)` | a `Laurent` that starts with the value's first order that is not zero |
| `derivatives.diff(value, name)` | the derivative by the symbol of that name |
| `simplification.simplify(value)` | the canonical form |

The formulas are in `rules/gamma/` and `rules/calculus/`. Higher layers take part through `rewrite.calculus.hooks`,
which is cheap to import. Register from a module in `rewrite/commands/`, and import the work inside the function:

    @hooks.expands(lambda call: call[0].function is HYPER)
    def _expand_hyper(value: Value, order: int, options: hooks.Options) -> Laurent | None:
        from rewrite.sums.solver import expand_function

        return expand_function(value, order)

| decorator | the function takes | and gives |
|---|---|---|
| `expands(claims)` | one claimed call as a value, an order, the options | its `Laurent` below that order, or None |
| `expands(claims, whole=True)` | all terms that are linear in one claimed call, at once | the same |
| `differentiates(claims)` | one claimed call as a value, a symbol's name | its derivative |
| `reduces` | a coefficient of a series, or the value in `simplify` | the same value, reduced |
| `refuses` | a reduced coefficient of a series | nothing; it raises `DivergenceError` |
| `simplifies` | the value in `simplify`, before all other steps | the same value |

A claimed call goes to its hook even if `eps`, or the variable, does not show in it. A hook that gives None leaves
the call to the rules. Products, powers and functions of claimed calls are taken apart first, so a hook may be asked
for one call again at a higher order. The factors beside the calls in a whole sum may hold `eps`: the hook expands
them with `expand`. A `reduces` hook must leave divergent calls as they are, since `simplify` accepts them.
"""
