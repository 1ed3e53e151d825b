"""The old home of two functions of `rewrite.language.asking`."""

from rewrite.language.asking import apply_to_each, apply_to_factors

__all__ = ["apply_to_each", "apply_to_factors"]
