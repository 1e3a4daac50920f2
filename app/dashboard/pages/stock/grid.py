"""A table of boxes to type in. A block of cells from a spreadsheet can be pasted into it."""

import param
from panel.reactive import ReactiveHTML

# Text goes in by textContent and value alone, so none of it is ever read as HTML.
_DRAW = """
const sheet = data.sheet instanceof Map ? Object.fromEntries(data.sheet) : data.sheet
table.replaceChildren()
const head = table.createTHead().insertRow(), body = table.createTBody()
const heading = (row, text) =>
  row.append(Object.assign(document.createElement("th"), {textContent: text, className: "number"}))
sheet.headers.forEach((text) => heading(head, text))
const boxes = sheet.cells.map((cells, at) => {
  const row = body.insertRow()
  heading(row, sheet.rows[at])
  return cells.map((text, column) => {
    const box = row.insertCell().appendChild(document.createElement("input"))
    Object.assign(box, {value: text ?? "", defaultValue: text ?? "", hidden: text == null})
    box.setAttribute("aria-label", `${sheet.headers[column + 1]}, age ${sheet.rows[at]}`)
    box.onchange = () => send()
    box.onpaste = (event) => paste(event, at, column)
    return box
  })
})
function send() {
  const typed = {}
  boxes.forEach((row, at) => row.forEach((box, column) => {
    const changed = box.classList.toggle("changed", box.value != box.defaultValue)
    if (changed) typed[`${at} ${column}`] = box.value
  }))
  data.typed = typed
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


class Grid(ReactiveHTML):
    sheet = param.Dict({"headers": [], "rows": [], "cells": []}, doc="What `show` was given.")
    typed = param.Dict({}, doc='The changed boxes, keyed as "row column".')

    _template = '<div class="scroll"><table id="table" class="boxes"></table></div>'
    _scripts = {"render": "self.sheet()", "sheet": _DRAW}

    def show(self, headers: list[str], rows: list[str], cells: list[list[str | None]]) -> None:
        """The first header is that of the rows' names. A cell of None has no box."""
        # The count makes the same cells a change too, which clears what was typed over them.
        count = self.sheet.get("count", 0) + 1
        self.sheet = {"headers": headers, "rows": rows, "cells": cells, "count": count}
        self.typed = {}

    def changes(self) -> dict[tuple[int, int], str]:
        """What was typed over the cells, by row and column."""
        return {
            (row, column): str(self.typed[f"{row} {column}"])
            for row, cells in enumerate(self.sheet["cells"])
            for column, cell in enumerate(cells)
            if cell is not None and f"{row} {column}" in self.typed
        }
