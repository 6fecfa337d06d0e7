"""The pictures among a cell's outputs."""

import base64
import io

from nbformat import NotebookNode
from PIL import Image

_SCREEN_PER_PIXEL = 0.55  # figures are drawn at 200 dpi and shown at 110


def is_picture(output: NotebookNode) -> bool:
    return any(kind.startswith("image/") for kind in output.get("data", {}))


def compressed(png: str, scale: float = 1, colours: int = 256) -> tuple[str, int]:
    """The picture in few colours, at about a third of the size, and its width on screen."""
    image = Image.open(io.BytesIO(base64.b64decode(png))).convert("RGB")
    width = round(image.width * _SCREEN_PER_PIXEL)
    image = image.resize((round(image.width * scale), round(image.height * scale)))
    small = io.BytesIO()
    image.quantize(colours, Image.Quantize.MAXCOVERAGE, dither=Image.Dither.NONE).save(small, "png")
    return base64.b64encode(small.getvalue()).decode(), width


def for_storing(png: str) -> str:
    """At the size at which it is shown, to keep a notebook small."""
    return compressed(png, _SCREEN_PER_PIXEL, colours=128)[0]
