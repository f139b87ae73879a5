"""The experts' personal links as QR codes, and a sheet of them to print and cut."""

from collections.abc import Sequence
from html import escape

import segno

from riskcore.content.wording import shortened

_STYLE = """body { font: 11pt system-ui, sans-serif; margin: 0; overflow-wrap: anywhere; }
section { display: inline-block; box-sizing: border-box; width: 50%; padding: 6mm;
  border: 1px dashed #888; text-align: center; vertical-align: top; break-inside: avoid; }
h2, p { margin: 1.5mm; } img { width: 42mm; } code { font-size: 8pt; }"""


def qr_code(url: str) -> str:
    """As a data address, black on white whatever the theme, since cameras need that."""
    return str(segno.make_qr(url, error="m").svg_data_uri(scale=8, light="white"))


def printable_sheet(title: str, invitations: Sequence[tuple[str, str]]) -> str:
    """One card for each (name, link). It is HTML, so the browser finds fonts for every name."""
    cards = "".join(
        f'<section><h2 dir="auto">{escape(shortened(name, 80))}</h2>'
        f'<p dir="auto">{escape(shortened(title, 100))}</p><img '
        f'src="{escape(qr_code(url))}" alt="">'
        "<p>Scan this with your phone's camera. It is yours alone: do not pass it on.</p>"
        f"<p><code>{escape(url)}</code></p></section>"
        for name, url in invitations
    )
    head = f'<meta charset="utf-8"><title>Personal links</title><style>{_STYLE}</style>'
    return f'<!doctype html><html lang="en"><head>{head}</head><body>{cards}</body></html>'
