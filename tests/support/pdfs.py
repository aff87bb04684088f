"""Small manuals, printed as a layout program would print them."""

from pathlib import Path

from reportlab.lib import colors
from reportlab.lib.pagesizes import A4
from reportlab.lib.styles import ParagraphStyle
from reportlab.pdfbase.cidfonts import UnicodeCIDFont
from reportlab.pdfbase.pdfmetrics import registerFont
from reportlab.platypus import BaseDocTemplate, Frame, PageBreak, PageTemplate, Paragraph, Table

import assistant

HEADER = ["Problem", "Possible cause", "Remedy"]
ROWS = [
    ["Motor does not start", "Main fuse blown", "Fit a new fuse of the same rating."],
    ["", "Thermal cut-out has tripped after a long run", "Let the motor cool, and reset it."],
    ["Pump runs but delivers no water at the outlet", "Strainer blocked", "Rinse it."],
    ["", "Air lock", "Open the vent screw until water comes, and close it again."],
    ["", "Valve shut", "Open the valve."],
    ["Loud noise", "Bearing worn", "Replace the bearing."],
]
GRID = [("GRID", (0, 0), (-1, -1), 0.5, colors.black)]
ACROSS = [("LINEBELOW", (0, 0), (-1, -1), 0.5, colors.black)]
PROSE = (
    "The pump is built for clean water, and it stands on a level floor in a dry room. "
    "Its motor is sealed for life, so that it needs no grease. "
)

registerFont(UnicodeCIDFont("STSong-Light"))


def text(words, size=10, bold=False, **more):
    font = "Helvetica-Bold" if bold else "Helvetica"
    font = "STSong-Light" if any(c > "\u2fff" for c in words) else font
    wrap = "CJK" if font == "STSong-Light" else None
    look = {"fontName": font, "fontSize": size, "leading": 1.2 * size, "wordWrap": wrap}
    return Paragraph(words, ParagraphStyle("", **{"spaceAfter": 6} | look | more))


def title(words, size=16):
    return text(words, size, bold=True, spaceBefore=10)


def bullets(*items, indent=14, mark="•"):
    return [
        Paragraph(i, text(i, leftIndent=indent, bulletIndent=indent - 12).style, mark)
        for i in items
    ]


def table(rows=ROWS, style=GRID, header=HEADER, widths=(130, 150, 170), repeat=1, size=10):
    cells = [[text(each, size, bold=True) for each in header]] if header else []
    cells += [[text(each, size) if each else "" for each in row] for row in rows]
    style = [("VALIGN", (0, 0), (-1, -1), "TOP"), *style]
    return Table(cells, widths, style=style, repeatRows=repeat if header else 0, spaceAfter=10)


def page_of_prose(heading="Installation"):
    return [title(heading), text(PROSE * 8), PageBreak()]


def printed(*story, name="manual.pdf", columns=1, size=A4, turn=0, **options):
    """With a running head and foot. `turn` draws each page's matter on its side."""
    width, height = size[::-1] if turn else size

    def margins(canvas, document):
        if turn:
            canvas.translate(size[0], 0)
            canvas.rotate(90)
        canvas.setFont("Helvetica", 8)
        canvas.drawString(50, height - 30, "Aqua 200 service manual")
        canvas.drawString(50, 25, f"Issue 3        Page {document.page}")

    each = (width - 80) / columns
    frames = [Frame(40 + n * each, 45, each, height - 95, rightPadding=14) for n in range(columns)]
    document = BaseDocTemplate(name, pagesize=size, **options)
    document.addPageTemplates(PageTemplate(frames=frames, onPage=margins))
    document.build(list(story))
    return Path(name)


def manual(*story, **options):
    """The tree of a manual that has this as its second chapter."""
    story = (
        *page_of_prose(),
        title("Troubleshooting"),
        *story,
        PageBreak(),
        *page_of_prose("Warranty"),
    )
    return assistant.load(printed(*story, **options))


def remedies(tree):
    """Each symptom's causes, each with its remedy."""
    return {s: {c: tree.events[c].repair for c in tree.inputs[s]} for s in tree.symptoms}


def expected(rows=ROWS):
    found, symptom = {}, ""
    for own, cause, remedy in rows:
        found.setdefault(symptom := own or symptom, {})[cause] = remedy
    return found
