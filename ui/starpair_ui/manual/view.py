"""One page of the manual on the screen. It reads the manual's own files and nothing else."""

from collections.abc import Sequence
from html import escape

from markdown_it.renderer import RendererHTML
from markdown_it.token import Token
from markdown_it.utils import EnvType, OptionsDict
from PySide6.QtCore import QPoint, Qt, QUrl
from PySide6.QtGui import QColor, QImage, QResizeEvent, QTextCursor
from PySide6.QtWidgets import QTextBrowser, QTextEdit

from starpair_ui.look import theme
from starpair_ui.manual.pages import MARKDOWN, Manual, Page, resolve
from starpair_ui.manual.pictures import load_picture

_MARGIN_PX = 14
_STYLE = """
a {{ color: {colours.accent}; }}
p, li {{ line-height: 118%; }}
h1 {{ font-size: x-large; }}
h2 {{ font-size: large; margin-top: 20px; }}
h3 {{ font-size: medium; }}
code, pre {{ font-family: "DejaVu Sans Mono", Consolas, Menlo, monospace; }}
pre {{ white-space: pre-wrap; background-color: {colours.window}; }}
table {{ border-collapse: collapse; margin-top: 6px; margin-bottom: 6px; }}
th, td {{ border: 1px solid {colours.line}; padding: 4px 7px; }}
th {{ background-color: {colours.window}; }}
"""


class _Html(RendererHTML):
    """The parser's HTML, with the two things that Qt's rich text needs besides."""

    def heading_open(
        self, tokens: Sequence[Token], index: int, options: OptionsDict, env: EnvType
    ) -> str:
        return f'<{tokens[index].tag}><a name="{escape(tokens[index].meta["anchor"])}"></a>'

    def paragraph_open(
        self, tokens: Sequence[Token], index: int, options: OptionsDict, env: EnvType
    ) -> str:
        # The spacing of lines would leave a gap under a picture, in proportion to its height.
        if any(part.type == "image" for part in tokens[index + 1].children or ()):
            return '<p style="line-height: 100%">'
        return self.renderToken(tokens, index, options, env)


class PageView(QTextBrowser):
    """Links are not followed here: the owner listens to `anchorClicked`."""

    def __init__(self, manual: Manual) -> None:
        super().__init__()
        self.manual = manual
        self.page: Page | None = None
        self._words: Sequence[str] = ()
        self.setOpenLinks(False)
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.NoContextMenu)
        self.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOn)  # a steady width
        theme.state().changed.connect(self.redraw)

    def show_page(self, page: Page, anchor: str = "", words: Sequence[str] = ()) -> None:
        """With `words` marked wherever they stand, and the first after the anchor in sight."""
        self.page, self._words = page, words
        self._lay_out()
        if anchor:
            self.scrollToAnchor(anchor)
        top = self.cursorForPosition(QPoint(0, 0))
        marks = (mark.cursor.position() for mark in self.extraSelections())
        first = min((mark for mark in marks if mark >= top.position()), default=None)
        if first is not None:
            top.setPosition(first)
            if (below_px := self.cursorRect(top).bottom()) > self.viewport().height():
                self.scroll_to(self.scrolled_px + below_px - self.viewport().height() // 2)

    @property
    def scrolled_px(self) -> int:
        return self.verticalScrollBar().value()

    def scroll_to(self, scrolled_px: int) -> None:
        self.verticalScrollBar().setValue(scrolled_px)

    def redraw(self) -> None:
        """In the present colours and width, at the same line."""
        top = self.cursorForPosition(QPoint(0, 0))
        position, offset_px = top.position(), self.cursorRect(top).top()
        self._lay_out()
        top = QTextCursor(self.document())
        top.setPosition(position)
        self.scroll_to(self.scrolled_px + self.cursorRect(top).top() - offset_px)

    def _lay_out(self) -> None:
        if self.page is None:
            return
        document = self.document()
        document.clear()  # which also forgets the pictures of the other mode or width
        document.setDefaultStyleSheet(_STYLE.format(colours=theme.current()))
        document.setDocumentMargin(_MARGIN_PX)
        html = _Html().render(self.page.tokens, MARKDOWN.options, {})
        self.setHtml(html.replace("\n</code></pre>", "</code></pre>"))  # Qt would show that line
        document.size()  # lays the whole page out now, so that it can be scrolled at once
        marks = []
        for word in self._words:
            cursor = QTextCursor(document)
            while not (cursor := document.find(word, cursor)).isNull():
                mark = QTextEdit.ExtraSelection()
                mark.cursor = cursor
                mark.format.setBackground(QColor(theme.current().selection))
                marks.append(mark)
        self.setExtraSelections(marks)

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        if event.size().width() != event.oldSize().width():
            self.redraw()

    def loadResource(self, kind: int, name: QUrl | str) -> QImage:
        place = resolve(self.page.path, QUrl(name).toString()) if self.page else None
        picture = QImage()
        if place:
            indent_px = round(self.document().indentWidth())  # a picture may stand in a list
            room_px = max(self.viewport().width() - 2 * _MARGIN_PX - indent_px, 100)
            picture = load_picture(
                self.manual.folder / place,
                room_px,
                self.font().pixelSize(),
                self.devicePixelRatioF(),
            )
        if picture.isNull():  # or Qt would look for it elsewhere, and then draw a white icon
            picture = QImage(1, 1, QImage.Format.Format_ARGB32)
            picture.fill(Qt.GlobalColor.transparent)
        return picture
