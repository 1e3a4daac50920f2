"""The six pages, the buttons that choose among them, and the area in which one is shown."""

from typing import Any

import panel as pn

from ..jobs.job import unexpected
from ..markup import caution, heading
from .connection.visit import Visit
from .controls.muting import Mute
from .controls.text import Text, box
from .pages import learn, options, outlook, recruitment, reference_points, stock
from .pages.page import Page, Tab

PAGES: dict[str, Page] = {
    "outlook": outlook.PAGE,
    "options": options.PAGE,
    "recruitment": recruitment.PAGE,
    "reference-points": reference_points.PAGE,
    "stock": stock.PAGE,
    "learn": learn.PAGE,
}


class Navigation:
    """Only the tab on screen is in the document, and only its blocks are computed."""

    def __init__(self, visit: Visit) -> None:
        self._visit, self._showing = visit, Mute()
        self._built: dict[tuple[str, str], Tab] = {}
        self._last_tab: dict[str, str] = {}
        self.pages = self._choice("pages", {page.title: key for key, page in PAGES.items()})
        self._tabs, self._question = self._choice("tabs", {}), Text(classes="question")
        self._head, self._holder = box(self._question, self._tabs, classes="row page-head"), box()
        self.main = box(self._head, self._holder)
        self._tab = self._place()
        visit.param.watch(self._show, "page")

    def start(self) -> None:
        self._visit.worker.follow(self._tab.blocks)

    def _choice(self, kind: str, options: dict[str, str]) -> pn.widgets.RadioButtonGroup:
        buttons = pn.widgets.RadioButtonGroup(options=options, css_classes=[kind], margin=0)
        buttons.param.watch(self._chosen, "value")
        return buttons

    def _chosen(self, event: Any) -> None:
        if not self._showing:
            if self._visit.notice and not self._visit.notice.is_fault:
                self._visit.tell()
            self._visit.page = self._last_tab.get(event.new, event.new)

    def _show(self, *_: Any) -> None:
        if not self._showing:
            with pn.io.hold():
                self._tab = self._place()
                self.start()

    def _place(self) -> Tab:
        visit = self._visit
        name, _, key = visit.page.partition("/")
        with self._showing():
            if name not in PAGES or (key and key not in PAGES[name].tabs):
                said = visit.notice.lines if visit.notice else ()
                visit.tell(*said, f"There is no page '{visit.page[:60]}'.")
                name, key = name if name in PAGES else "outlook", ""
                visit.page = name
            page = PAGES[name]
            key = key or next(iter(page.tabs))
            self._last_tab[name] = visit.page if "/" in visit.page else name
            self.pages.value = name
            tabs = {title: f"{name}/{one}" for one, (title, _) in page.tabs.items()}
            self._tabs.param.update(options=tabs, value=f"{name}/{key}", visible=len(tabs) > 1)
        self._question.show(heading(page.question))
        self._head.visible = name != "outlook"
        tab = self._build(name, key)
        self._holder.objects = [tab.view]
        return tab

    def _build(self, name: str, key: str) -> Tab:
        try:
            if (name, key) not in self._built:
                self._built[name, key] = PAGES[name].tabs[key][1](self._visit)
        except Exception:  # Panel would show the visitor the traceback
            return Tab(caution(str(unexpected())))
        return self._built[name, key]
