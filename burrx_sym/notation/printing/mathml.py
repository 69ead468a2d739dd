"""LaTeX as MathML, which browsers set without a script.

The converter's tree is adjusted where MathML Core, the part that browsers implement, would set it
differently from TeX.
"""

import re
from html import escape, unescape
from xml.etree.ElementTree import Element

from latex2mathml.converter import convert_to_element

from burrx_sym.notation.printing.latex_boxes import ROW_END

_SCRIPTED = {"msub", "msup", "msubsup", "munder", "mover", "munderover"}
_FLAT = {"mrow", "mi", "mn", "mo", "msub", "mspace", "mtext"}
_THIN = "0.17em"


def mathml(tex: str, display: bool = True) -> str:
    root = convert_to_element(re.sub(ROW_END, r"\\\\", tex), display="block")
    for element in root.iter():
        element.text = unescape(element.text or "")
    _adjust(root, in_script=False)
    style = ' displaystyle="true"' * display
    return f'<math{style} alttext="{escape(tex)}">{"".join(map(_markup, root))}</math>'


def _adjust(element: Element, in_script: bool) -> None:
    text = element.text or ""
    if element.tag == "mi" and "Α" <= text <= "Ω":
        element.set("mathvariant", "normal")
    elif element.tag == "mi" and len(text) > 1:
        element.tag = "mo"
    if element.tag == "mo":
        element.text = text.removeprefix("\\") or text
        if in_script or text == "/" or "fence" in element.attrib or "minsize" in element.attrib:
            element.attrib.update(lspace="0", rspace="0")
        elif text.isalpha():
            element.attrib.update(lspace=_THIN, rspace="0")
    elif element.tag == "mtable":
        element.set("displaystyle", "true")
    elif element.tag == "mrow" and all(inner.tag in _FLAT for inner in element.iter()):
        for fence in element.findall("mo[@form]"):
            fence.set("stretchy", "false")
    elif element.tag in _SCRIPTED and "minsize" in element[0].attrib:
        # A bracket takes its size only in a row, and a script must not make the row an operator.
        row = Element("mrow")
        row.extend([element[0], Element("mi")])
        element[0] = row
    for place, child in enumerate(element):
        _adjust(child, in_script or (element.tag in _SCRIPTED and place > 0))


def _markup(element: Element) -> str:
    """Serialise with all text escaped; the converter's own output leaves some as it came."""
    attributes = "".join(f' {name}="{escape(value)}"' for name, value in element.attrib.items())
    content = escape(element.text or "") + "".join(map(_markup, element))
    return f"<{element.tag}{attributes}>{content}</{element.tag}>"
