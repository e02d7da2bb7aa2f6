"""A picture that the tool drew."""

from dataclasses import dataclass, field
from pathlib import Path


@dataclass(frozen=True)
class Picture:
    """A picture, which a notebook shows. `format` is png, svg or pdf, and `path` is where it was saved, if anywhere."""

    data: bytes = field(repr=False)
    format: str
    path: Path | None

    def _repr_png_(self) -> bytes | None:
        return self.data if self.format == "png" else None

    def _repr_svg_(self) -> str | None:
        return self.data.decode("utf-8") if self.format == "svg" else None
