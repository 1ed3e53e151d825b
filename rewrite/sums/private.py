"""The former home of `refusal.UnsolvableError`."""

from rewrite.sums.refusal import UnsolvableError

__all__ = ["UnsolvableError"]
