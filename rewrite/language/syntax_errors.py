"""The wording of syntax errors."""

from __future__ import annotations

from rewrite.errors import RewriteError
from rewrite.language.layout import Layout
from rewrite.language.source import Source
from rewrite.language.trees import Token

_OPERANDS = ("NAME", "NUMBER", "VARIABLE", "_RPAR", "_RSQB")
_CHARACTER_FIXES = {
    '"': 'Close the string with " on the same line.',
    "'": 'Strings have double quotes: "text".',
    "!": "Write factorial(n), or != for inequality.",
    "?": "A pattern variable is ? and a name, as in ?a.",
    "%": "A comment starts with #. In the REPL, _ is the last value.",
    "&": "Write and.",
    "|": "Write or.",
    "\\": "Write names without a backslash: eps, pi, Gamma. A line that ends in an operator goes on by itself.",
}
_BLOCK_FIX = "A rule set holds: rule NAME: LEFT -> RIGHT if GUARD; declare; include; example."


def stray_character(source: Source, character: Token) -> RewriteError:
    """The error for a character that starts no token."""
    shown = character if character.isprintable() else f"U+{ord(character):04X}"
    place = source.place(character.line, character.column)
    return RewriteError(f"the character {shown} has no meaning here", _CHARACTER_FIXES.get(character, ""), place)


def unexpected_token(layout: Layout, token: Token, previous: Token | None, expected: set[str]) -> RewriteError:
    """The error for a token that is none of the `expected` kinds."""
    if unclosed := layout.unclosed(token):
        return unclosed
    message, fix = f"unexpected {str(token)[:40]}" if token else "the statement ends too early", ""
    if "RULE" in expected or (layout.block == "RULESET" and expected in ({"NAME"}, {"_COLON"})):
        fix = _BLOCK_FIX
    elif previous == "rule" and not layout.block:
        fix = "A rule stands inside a rule set: ruleset NAME { rule NAME: LEFT -> RIGHT }"
    elif token.kind == "RUN":
        message, fix = f"the run {token} can only stand as an argument", f"Write f({token}) or length({token})."
    elif previous is not None and previous.kind in _OPERANDS and token.kind in ("NAME", "NUMBER", "VARIABLE", "_LPAR"):
        message, fix = (
            f"an operator is missing before {token[:40]}",
            f"For a product write {previous[:40]}*{token[:40]}",
        )
    elif token == "==":
        fix = "A binding has one equals sign: x = 1."
    elif token.kind == "_LBRACE":
        fix = "A list has square brackets: [a, b]."
    elif token.kind == "_ARROW":
        fix = "Outside a rule, a binding is written x = 1."
    elif "_ARROW" in expected and layout.block:
        fix = "A rule is written: rule NAME: LEFT -> RIGHT"
    elif "NUMBER" in expected:
        message += ", where a value is expected"
    return RewriteError(message, fix, layout.source.place(token.line, token.column))
