"""Captions, labels and the colour bar round a rendered view."""

from functools import cache
from importlib.util import find_spec
from pathlib import Path

import numpy as np
from PIL import Image, ImageDraw, ImageFont

INK = "#1c2733"
HEAD, FOOT = 56, 104

# Unstressed metal is light grey, so that its shape shows and the picture prints.
_STOPS = {
    0.0: (218, 223, 230),
    0.1: (150, 190, 235),
    0.25: (50, 125, 225),
    0.42: (30, 200, 190),
    0.58: (130, 220, 70),
    0.72: (250, 215, 40),
    0.86: (245, 115, 25),
    1.0: (170, 10, 20),
}
PALETTE = np.column_stack(
    [np.interp(np.linspace(0, 1, 20), list(_STOPS), channel) for channel in zip(*_STOPS.values(), strict=True)]
).round()


@cache
def _font(size: int) -> ImageFont.FreeTypeFont:
    spec = find_spec("matplotlib")  # it ships this font, and need not be imported for it
    assert spec and spec.origin
    return ImageFont.truetype(Path(spec.origin).parent / "mpl-data" / "fonts" / "ttf" / "DejaVuSans.ttf", size)


def write(image: Image.Image, place: tuple[float, float], text: str, size: int = 20, anchor: str = "mm") -> None:
    ImageDraw.Draw(image).text(place, text, fill=INK, font=_font(size), anchor=anchor)


def label(image: Image.Image, point: tuple[float, float], text: str, lead: tuple[float, float] = (70, 70)) -> None:
    """A dot at the point, and a line from it to the text in a box."""
    draw, (x, y) = ImageDraw.Draw(image), point
    half = draw.textlength(text, _font(20)) / 2 + 10
    middle = min(max(x + lead[0], half + 2), image.width - half - 2), min(max(y + lead[1], 20), image.height - 20)
    draw.line([point, middle], fill=INK, width=2)
    draw.ellipse([x - 5, y - 5, x + 5, y + 5], fill="white", outline=INK, width=2)
    draw.rounded_rectangle([middle[0] - half, middle[1] - 17, middle[0] + half, middle[1] + 17], 5, "white", INK)
    write(image, middle, text)


def scale_bar(image: Image.Image, pixels_per_mm: float) -> None:
    power = 10 ** np.floor(np.log10(200 / pixels_per_mm))
    length = max(step * power for step in (1, 2, 5) if step * power * pixels_per_mm <= 200.001)
    draw, base, end = ImageDraw.Draw(image), image.height - 22, 30 + length * pixels_per_mm
    draw.line([(30, base - 6), (30, base), (end, base), (end, base - 6)], fill=INK, width=2)
    write(image, ((30 + end) / 2, base - 18), f"{length:g} mm", 17)


def save_sheet(view: Image.Image, caption: str, quantity: str, limit: float, path: Path, capped: bool = True) -> None:
    """The view between its caption and a colour bar from 0 to `limit`; `capped` if values go beyond that."""
    sheet = Image.new("RGB", (view.width, HEAD + view.height + FOOT), "white")
    sheet.paste(view, (0, HEAD))
    write(sheet, (24, HEAD / 2), caption, 22, "lm")
    draw, top = ImageDraw.Draw(sheet), HEAD + view.height + 42
    marks = np.linspace(0.2 * view.width, 0.8 * view.width, len(PALETTE) + 1)
    for left, right, colour in zip(marks, marks[1:], PALETTE, strict=False):
        draw.rectangle([left, top, right, top + 22], fill=tuple(map(int, colour)))
    draw.rectangle([marks[0], top, marks[-1], top + 22], outline=INK)
    write(sheet, (view.width / 2, top - 18), quantity)
    decimals = int(np.clip(2 - np.floor(np.log10(max(limit, 1e-9))), 0, 9))
    for quarter, x in enumerate(marks[:: len(PALETTE) // 4]):
        sign = "≥ " if capped and quarter == 4 else ""
        write(sheet, (x, top + 40), f"{sign}{limit * quarter / 4:.{decimals}f}", 18)
    sheet.save(path, compress_level=1)
