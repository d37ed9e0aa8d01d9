"""Search in huge files, and in DataFrame columns, on Apache Spark."""

try:
    import pandas  # noqa: F401
    import pyarrow  # noqa: F401
    import pyspark  # noqa: F401
except ImportError as error:
    raise ImportError(
        f"packmatch.spark needs {error.name}; install packmatch with its [spark] extra"
    ) from error

from ._column import contains
from ._search import count, search

__all__ = ["contains", "count", "search"]
