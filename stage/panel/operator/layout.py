"""Where everything on the panel stands."""

from typing import NamedTuple

from stage.motion.joints import MAX_BODIES
from stage.panel.kit.box import Box
from stage.panel.kit.controls import HEIGHT
from stage.show.status import REHEARSAL

TABS = ("Picture", "Gate", "Identity", "Add a model")
CUES, TRACKING, SETTINGS, COUNTDOWN = "Cues", "Tracking", "Settings", "Countdown"
PANES = {False: (TRACKING, REHEARSAL), True: (CUES, TRACKING, SETTINGS, REHEARSAL)}
"""The tabs of the right-hand column, without a show file and with one."""
CUE_LINE = 30
_SIX = [None] * MAX_BODIES


class Row(NamedTuple):
    whole: Box
    number: Box
    role: Box
    state: Box
    signal: Box
    avatar: Box
    model: Box
    skeleton: Box
    swap: Box
    pin: Box
    ignore: Box


class Waiting(NamedTuple):
    """The place of a body that has no avatar."""

    letter: Box
    reason: Box
    pin: Box
    ignore: Box


class Strip(NamedTuple):
    """The line of the recorder."""

    whole: Box
    record: Box
    countdown: Box
    clock: Box
    take: Box
    room: Box


class Deck(NamedTuple):
    """GO and what stands around it."""

    go: Box
    news: Box
    scene: Box
    standby: Box
    note: Box
    arm: Box
    gesture: Box
    pause: Box
    stop: Box
    panic: Box


class Layout:
    """`cued` is whether there is a show file. With `report`, the log gives its place to a long message.

    Only the window's size moves anything outside the right-hand column.
    """

    def __init__(self, window: Box, cued: bool = False, pane: str = TRACKING, report: bool = False) -> None:
        self.window = window
        self.header, body = window.inset(16, 10).rows(72, None, gap=6)
        top = self.header.rows(62, None)[0]
        self.source, self.advice, self.rates, self.blackout = top.columns(226, None, 252, 250, gap=20)
        spare_width, spare_height = window.width - 1340, window.height - 680
        left, self.right = body.columns(None, 492 + spare_width * 0.6, gap=24)

        strip, slots, _, lower = left.rows(44, 312 + min(spare_height * 0.4, 96), 8, None)
        self.strip, self.deck = _strip(strip), _deck(lower)
        headings, *rows = slots.rows(26, *_SIX)
        self.headings, self.rows = _row(headings, cued), [_row(row, cued) for row in rows]

        names = PANES[cued]
        self.pane_bar, below = self.right.rows(HEIGHT, None, gap=10)
        widths = [self.pane_bar.width * 0.31 if cued and name == TRACKING else None for name in names]
        self.panes = dict(zip(names, self.pane_bar.columns(*widths, gap=4), strict=True))
        self.pane = below
        """All the room that the chosen pane has."""
        self._place_tracking(spare_height)

        settings, self.log = lower.columns(400, None, gap=24)
        upper = 218 if pane == SETTINGS else self.pane.height * (0.48 if report else 0.7)
        file, self.cues, log = self.pane.rows(HEIGHT, upper, None, gap=6)
        self.jump, self.file, self.save, self.reload = file.columns(84, None, 84, 76, gap=6)
        if cued:
            settings, self.log = self.cues, log
        self.tab_bar, self.page = settings.rows(HEIGHT, None, gap=10)
        self.tabs = dict(zip(TABS, self.tab_bar.columns(None, None, None, 120, gap=4), strict=True))

    def _place_tracking(self, spare_height: float) -> None:
        self.verdict, self.views, stage = self.pane.rows(26, None, 322 + spare_height * 0.55, gap=4)
        plan, uncast = stage.rows(4, None)[1].columns(None, 196, gap=16)
        self.plan_heading, self.plan, area_names, area = plan.rows(24, None, 22, HEIGHT)
        self.area_names, self.area = (box.columns(*[None] * 4, gap=6) for box in (area_names, area))
        self.uncast_heading, self.uncast = uncast.rows(24, None)
        self.waiting = [_waiting(box) for box in self.uncast.rows(*_SIX)]

    def cue_lines(self) -> tuple[list[Box], Box]:
        """The lines of the cue list, and its scroll bar."""
        lines, bar = self.cues.columns(None, 12, gap=4)
        return lines.rows(*[None] * int(lines.height // CUE_LINE)), bar

    def setting(self, index: int, count: int) -> tuple[Box, Box]:
        """The name and the control of one of the page's `count` settings. Over five stand in two columns."""
        lines = self.page.rows(*[HEIGHT] * 5, gap=4)
        if count <= len(lines) or index == 0:
            name, control = lines[index].columns(None, 230)
        else:
            line, column = divmod(index + 1, 2)
            name, control = lines[line].columns(None, None, gap=20)[column].columns(None, 64)
        return name, control

    def adding(self) -> list[Box]:
        """The path, Add, Browse, and the news of the last load."""
        controls, news = self.page.rows(HEIGHT, None, gap=10)
        return [*controls.columns(None, 56, 84, gap=6), news]


def _row(whole: Box, named: bool) -> Row:
    name = 138 + (whole.width - 792) * 0.5 if named else 38
    who, state, signal, avatar, switches, identity = whole.columns(name, None, 44, 118, 112, 182, gap=8)
    number, role = who._replace(width=38), Box(who.x + 46, who.y, max(who.width - 46, 0), who.height)
    controls = [avatar, *switches.columns(None, None, gap=6), *identity.columns(None, None, None, gap=4)]
    return Row(whole, number.middle(38), role, state, signal, *(box.middle(HEIGHT) for box in controls))


def _strip(whole: Box) -> Strip:
    return Strip(whole, *whole.rows(36, None)[0].middle(HEIGHT).columns(96, 136, 104, None, 200, gap=8))


def _deck(whole: Box) -> Deck:
    go, rest = whole.columns(200, None, gap=16)
    top, standby, note, buttons = rest.rows(22, 36, None, 36, gap=2)
    arm, gesture, pause, stop, panic = buttons.columns(84, None, 76, 64, 72, gap=8)
    arm, pause, stop, panic = (box.rows(4, None)[1] for box in (arm, pause, stop, panic))
    news, scene = top.columns(None, 180, gap=10)
    return Deck(go, news, scene, standby, note, arm, gesture, pause, stop, panic)


def _waiting(whole: Box) -> Waiting:
    letter, rest = whole.middle(47).columns(30, None, gap=8)
    reason, buttons = rest.rows(19, None, gap=1)
    pin, ignore = buttons.columns(None, None, gap=4)
    return Waiting(letter, reason, pin, ignore)
