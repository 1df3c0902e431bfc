"""Small drawings of each kind."""

from itertools import pairwise

import ezdxf
from reportlab.pdfgen.canvas import Canvas


def write_pdf(path, **options):
    """Two pages of 10 by 5 inches: the first black on its left, the second on its right."""
    pdf = Canvas(str(path), (720, 360), **options)
    for left in (0, 360):
        pdf.rect(left, 0, 360, 360, fill=1)
        pdf.showPage()
    pdf.save()
    return path


def new_dxf():
    """A room of 400 by 200 units said to be millimetres, with a desk and a hidden note."""
    drawing = ezdxf.new(units=4)
    drawing.layers.add("NOTES").off()
    space = drawing.modelspace()
    corners = [(100, 50), (500, 50), (500, 250), (100, 250)]
    for a, b in pairwise(corners):
        space.add_line(a, b, dxfattribs={"layer": "WALLS"})
    drawing.blocks.new("desk").add_lwpolyline([(0, 0), (40, 0), (40, 20)], close=True)
    space.add_blockref("desk", (200, 100), dxfattribs={"layer": "DESKS"})
    space.add_circle((300, 400), 30, dxfattribs={"layer": "NOTES"})
    return drawing


def write_svg(path, body='<rect width="100" height="100"/>', prolog=""):
    spaces = 'xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink"'
    path.write_text(f'{prolog}<svg {spaces} viewBox="0 0 200 100">{body}</svg>')
    return path
