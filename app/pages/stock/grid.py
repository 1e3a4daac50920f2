"""A table of boxes to type in. A block of cells from a spreadsheet can be pasted into it."""

import param
from panel.reactive import ReactiveHTML

# Text goes in by textContent and value alone, so none of it is ever read as HTML.
_DRAW = """
table.replaceChildren()
const head = table.createTHead().insertRow(), body = table.createTBody()
const heading = (row, text) =>
  row.append(Object.assign(document.createElement("th"), {textContent: text, className: "number"}))
data.headers.forEach((text) => heading(head, text))
const boxes = data.cells.map((cells, at) => {
  const row = body.insertRow()
  heading(row, data.rows[at])
  return cells.map((text, column) => {
    const box = row.insertCell().appendChild(document.createElement("input"))
    Object.assign(box, {value: text ?? "", defaultValue: text ?? "", hidden: text == null})
    box.setAttribute("aria-label", `${data.headers[column + 1]}, age ${data.rows[at]}`)
    box.onchange = () => send()
    box.onpaste = (event) => paste(event, at, column)
    return box
  })
})
function send() {
  for (const box of boxes.flat()) box.classList.toggle("changed", box.value != box.defaultValue)
  data.typed = boxes.map((row) => row.map((box) => box.value))
}
function paste(event, top, left) {
  const lines = event.clipboardData.getData("text").replace(/[\\r\\n]+$/, "").split(/\\r?\\n/)
  if (lines.length == 1 && !lines[0].includes("\\t")) return
  event.preventDefault()
  lines.forEach((line, down) => line.split("\\t").forEach((text, across) => {
    const box = boxes[top + down]?.[left + across]
    if (box && !box.hidden) box.value = text
  }))
  send()
}
"""
_STYLE = """
td { padding: 2px 3px !important; }
input { width: 88px; padding: 3px 6px; font: inherit; text-align: right; box-sizing: border-box;
  border: 1px solid #7d8894; border-radius: 3px; }
input.changed { background: #ffe29a; }
"""


class Grid(ReactiveHTML):
    headers = param.List(doc="The first is that of the rows' names.")
    rows = param.List(doc="The rows' names.")
    cells = param.List(doc="Text by row and column, with None where there is no box.")
    typed = param.List(doc="The boxes as they stand, once any was changed.")
    drawings = param.Integer(0, doc="Raised to draw the boxes afresh.")

    _template = '<div class="scroll"><table id="table"></table></div>'
    _scripts = {"render": "self.drawings()", "drawings": _DRAW}
    _stylesheets = [_STYLE]

    def show(self, headers: list[str], rows: list[str], cells: list[list[str | None]]) -> None:
        self.param.update(headers=headers, rows=rows, cells=cells, typed=[])
        self.drawings += 1

    def changes(self) -> dict[tuple[int, int], str]:
        """What was typed over the cells, by row and column."""
        return {
            (row, column): str(text)
            for row, (before, now) in enumerate(zip(self.cells, self.typed, strict=False))
            for column, (old, text) in enumerate(zip(before, now, strict=False))
            if old is not None and text != old
        }
