"""Show a result as a table, in a notebook or a terminal."""

import math
from abc import ABC, abstractmethod
from html import escape


class Table(ABC):
    @abstractmethod
    def _contents(self) -> tuple[list[list[str]], list[str]]:
        """The rows, headings first, and the lines that go beneath."""

    def __repr__(self) -> str:
        rows, notes = self._contents()
        widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
        return "\n".join(["  ".join(map(str.rjust, row, widths)) for row in rows] + notes)

    def _repr_html_(self) -> str:
        (headings, *rows), notes = self._contents()
        head = "".join(f'<th scope="col">{escape(cell)}</th>' for cell in headings)
        body = "".join(f"<tr><td>{'</td><td>'.join(map(escape, row))}</td></tr>" for row in rows)
        # Notebook front ends and the book's theme already style the class that pandas uses.
        return (
            f'<table class="dataframe"><thead><tr>{head}</tr></thead><tbody>{body}</tbody></table>'
            f"<p>{'<br>'.join(notes)}</p>"
        )


def with_error(value: float, error: float) -> str:
    """Write a value to the place of the second digit of its error."""
    if not 0 < error < math.inf:
        return f"{value:g} ± {error:g}"
    places = max(1 - math.floor(math.log10(error)), 0)
    return f"{value:.{places}f} ± {error:.{places}f}"
