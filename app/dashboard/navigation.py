"""The six pages, the buttons that choose among them, and the area in which one is shown."""

from collections.abc import Iterator
from functools import partial
from typing import Any

import panel as pn

from ..jobs.job import unexpected
from ..markup import caution, heading
from .connection.visit import Visit
from .controls.fold import Fold
from .controls.muting import Mute
from .controls.text import Text, box
from .pages import learn, options, outlook, recruitment, reference_points, stock
from .pages.page import Block, Page, Section, Tab

PAGES: dict[str, Page] = {
    "outlook": outlook.PAGE,
    "options": options.PAGE,
    "recruitment": recruitment.PAGE,
    "reference-points": reference_points.PAGE,
    "stock": stock.PAGE,
    "learn": learn.PAGE,
}
# Where the content of older addresses is now.
MOVED = {
    "options": "options/limit",
    "options/skagen": "learn/skagen",
    "options/chances": "learn/chances",
}


def _address(name: str, key: str) -> str:
    return f"{name}/{key}" if key else name


class Navigation:
    """Only the tab on screen is in the document, and only its open sections are computed."""

    def __init__(self, visit: Visit) -> None:
        self._visit, self._showing = visit, Mute()
        self._built: dict[str, Tab] = {}
        self._folds: dict[str, Fold] = {}
        self._on_screen: list[str] = []
        self._last_tab: dict[str, str] = {}
        self._stock = visit.stock
        self.pages = self._choice("pages")
        self._tabs, self._question = self._choice("tabs"), Text(classes="question")
        self._head, self._holder = box(self._question, self._tabs, classes="row page-head"), box()
        self.main = box(self._head, self._holder)
        self._place()
        visit.param.watch(self._show, "page")
        visit.on_change(self._follow_stock, "scenario")

    def __iter__(self) -> Iterator[Block]:
        """The blocks on screen."""
        shown = (
            one for one in self._on_screen if one not in self._folds or self._folds[one].is_open
        )
        # A section that is being built can already wake the worker.
        return (block for one in shown if one in self._built for block in self._built[one].blocks)

    def start(self) -> None:
        self._visit.worker.follow(self)

    def _choice(self, kind: str) -> pn.widgets.RadioButtonGroup:
        buttons = pn.widgets.RadioButtonGroup(css_classes=[kind], margin=0)
        buttons.param.watch(self._chosen, "value")
        return buttons

    def _chosen(self, event: Any) -> None:
        if self._showing:
            return
        visit, address = self._visit, event.new
        if visit.notice and not visit.notice.is_fault:
            visit.tell()
        if address in PAGES:
            offered = PAGES[address].offered(visit.stock)
            last = self._last_tab.get(address)
            address = _address(address, last if last in offered else next(iter(offered)))
        visit.page = address

    def _follow_stock(self) -> None:
        if self._visit.stock != self._stock:
            self._show()

    def _show(self, *_: Any) -> None:
        if not self._showing:
            with pn.io.hold():
                self._place()
                self.start()

    def _place(self) -> None:
        self._stock = stock = self._visit.stock
        with self._showing():
            name, key = self._found()
            page, offered = PAGES[name], PAGES[name].offered(stock)
            self._last_tab[name] = key
            tabs: dict[str, str] = {}
            for k, one in offered.items():
                tabs.setdefault(one.tab, _address(name, k))
            tab = offered[key].tab
            pages = {one.title: k for k, one in PAGES.items() if one.offered(stock)}
            self.pages.param.update(options=pages, value=name)
            self._tabs.param.update(options=tabs, value=tabs[tab], visible=len(tabs) > 1)
            self._question.show(heading(page.question))
            self._head.visible = name != "outlook"
            sections = {_address(name, k): one for k, one in offered.items() if one.tab == tab}
            self._fill(sections, _address(name, key))

    def _found(self) -> tuple[str, str]:
        """The page and section asked for, or else the nearest that has something to show."""
        visit = self._visit
        name, _, key = MOVED.get(visit.page, visit.page).partition("/")
        said = ""
        if name not in PAGES or (key and key not in PAGES[name].sections):
            said = f"There is no page '{visit.page[:60]}'."
            name, key = name if name in PAGES else "outlook", ""
        elif key and (lack := PAGES[name].sections[key].lacks(visit.stock)):
            said, key = f"‘{PAGES[name].sections[key].title}’ is not offered: {lack}", ""
        if not PAGES[name].offered(visit.stock):
            name, key = "recruitment", ""
        key = key or next(iter(PAGES[name].offered(visit.stock)))
        if said:
            visit.tell(*(visit.notice.lines if visit.notice else ()), said)
        visit.page = _address(name, key)
        return name, key

    def _fill(self, sections: dict[str, Section], asked: str) -> None:
        """An address that names a later section opens that alone, so that it is in sight."""
        self._on_screen = list(sections)
        if not sections[asked].within:
            self._holder.objects = [self._build(asked, sections[asked])]
            return
        whole = asked == self._on_screen[0]
        for address, section in sections.items():
            if address not in self._folds:
                build, toggled = (
                    partial(self._build, address, section),
                    partial(self._toggled, address),
                )
                self._folds[address] = Fold(section.title, build, toggled, "section")
            self._folds[address].show(address == asked or (whole and not section.folded))
        self._holder.objects = [self._folds[address].view for address in sections]

    def _toggled(self, address: str) -> None:
        if self._folds[address].is_open:
            with self._showing():
                self._visit.page = address
        self.start()

    def _build(self, address: str, section: Section) -> Any:
        if address not in self._built:
            try:
                self._built[address] = section.build(self._visit)
            except Exception:  # Panel would show the visitor the traceback
                self._built[address] = Tab(caution(str(unexpected())))
        return self._built[address].view
