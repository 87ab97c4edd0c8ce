"""The adjusted network, or why there is none yet."""

from starpair.station.book_reduction import BookReduction
from starpair.station.network.results import Network
from starpair_ui.results.network_texts import page_remarks
from starpair_ui.results.network_view import NetworkView
from starpair_ui.results.waiting_panel import WaitingPanel, Words
from starpair_ui.widgets.jobs import Progress

_WORDS = Words(
    busy="Adjusting the network…",
    stopped="The adjustment was stopped.",
    failed="The network could not be adjusted",
    again="Adjust again",
)


class NetworkPanel(WaitingPanel[Network | None]):
    def __init__(self) -> None:
        self.view = NetworkView()
        super().__init__(self.view, _WORDS)

    def _work(self, reduced: BookReduction, progress: Progress) -> Network | None:
        return reduced.adjusted_network(progress)

    def _fill(self, found: Network | None, reduced: BookReduction, same_book: bool) -> str | None:
        if found is None or not found.points:
            reasons = [text for text, _ in page_remarks(reduced)[:3]]
            return "\n".join(["There are no readings to adjust yet.", *reasons])
        self.view.show_network(found, reduced, same_book)
        return None
