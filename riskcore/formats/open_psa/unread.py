"""The sweep after a model is read: each element, attribute and text that no reader took."""

from collections.abc import Iterable

from riskcore.formats.open_psa.elements import COMMENT, Element
from riskcore.sheets.ledger import Ledger, quoted

# By the standard, these are for people and for other programs, and never change a result.
_REMARKS = {"label": "Labels", "attribute": "Attributes of other programs", COMMENT: "Comments"}
_NAMESPACES = ("xmlns", "xsi:", "xml:")
_MEND = "Check the spelling and the place against the Open-PSA standard, or remove it."


def name_unread(roots: Iterable[Element], ledger: Ledger) -> None:
    # By what they are: the first one's place, and what each holds.
    found: dict[tuple[str, bool], tuple[str, list[str]]] = {}

    def add(kind: str, element: Element, content: str, *, is_harmless: bool = False) -> None:
        found.setdefault((kind, is_harmless), (element.place, []))[1].append(content)

    waiting = list(roots)[::-1]
    while waiting:
        element = waiting.pop()
        if element.read is None and element.tag != "attributes":
            kind = _REMARKS.get(element.tag, f"Elements <{element.tag}>")
            add(kind, element, _held(element), is_harmless=element.tag in _REMARKS)
            continue
        for name, value in element.attributes.items():
            if name not in (element.read or ()) and not name.startswith(_NAMESPACES):
                add(f"Attributes “{name}” of <{element.tag}>", element, value)
        if element.tag != "label" and element.text.strip():
            add(f"Words within <{element.tag}>", element, element.text)
        waiting += element.children[::-1]
    for (kind, is_harmless), (place, contents) in found.items():
        texts = quoted(dict.fromkeys(filter(str.strip, contents)))
        message = f"{kind} were not read{f': {texts}' * bool(texts)}."
        ledger.tell(place, message, _MEND, is_harmless=is_harmless)


def _held(element: Element) -> str:
    parts = (element, *element.children[:3])
    texts = (text for part in parts for text in (*part.attributes.values(), part.text))
    return " ".join(texts)
