"""The review window's parts put together, its keys, and its loop."""

from functools import partial
from typing import Protocol

import dearpygui.dearpygui as dpg

from stage.base.console import printable
from stage.base.errors import StageError
from stage.panel.kit import desktop
from stage.panel.kit.canvas import Action
from stage.panel.kit.placement import first_place
from stage.panel.kit.shortcuts import EQUALS, PAGE_DOWN, PAGE_UP, Key, Shortcuts
from stage.panel.kit.window import Window
from stage.panel.review.bench import Bench
from stage.panel.review.errands import Errands
from stage.panel.review.notebook import INVALID, NONE, VALID
from stage.panel.review.session import Session
from stage.panel.review.views.cleanup import CleanupPage
from stage.panel.review.views.desk import Desk
from stage.panel.review.views.header import Header
from stage.panel.review.views.layout import CLEAN_UP, CSV_FILES, PLAYBACK, TRAINING, Layout
from stage.panel.review.views.playback import Playback
from stage.panel.review.views.reports import ReportsPage
from stage.panel.review.views.timeline import Timeline
from stage.panel.review.views.training import TrainingPage
from stage.panel.review.views.transport import Tools, Transport
from stage.render.displays import displays

_STRIDE = 10
"""Frames in a step with Shift."""
_BACK, _FORWARD = (PAGE_UP, dpg.mvKey_Left), (PAGE_DOWN, dpg.mvKey_Right)
_MINUS, _PLUS = (dpg.mvKey_Minus, dpg.mvKey_Subtract), (EQUALS, dpg.mvKey_Add)


class Part(Protocol):
    def show(self) -> None: ...


class ReviewWindow:
    def __init__(self, session: Session, errands: Errands, bench: Bench) -> None:
        self._session, self._errands, self._bench = session, errands, bench
        if problem := desktop.problem():
            raise StageError(f"cannot open the review window: {problem}")
        density = desktop.density()
        title = printable(f"Review: {session.source.name}")
        self._window = Window(title, first_place(displays(), 0, density), density, take_keyboard=True)
        self._shortcuts = Shortcuts(
            self._window, self._playing_keys() | (self._keys() if session.link else {})
        )
        self._closed = False
        self._page = PLAYBACK if session.link else CLEAN_UP
        self._picture_size: tuple[int, int] | None = None

    def run(self) -> None:
        """Until the user closes it."""
        window, session = self._window, self._session
        parts: list[Part] = []
        built = None
        while window.open and not self._closed:
            if window.resized or built != self._page:
                built, parts = self._page, self._build()
            session.update(self._picture_size)
            for part in parts:
                part.show()
            if session.playhead.playing:
                window.stir()
            window.turn()

    def close(self) -> None:
        self._closed = True

    def _build(self) -> list[Part]:
        window, session = self._window, self._session
        window.clear()
        window.canvas.watchers.append(self._shortcuts.watch)
        desk = Desk(
            window.canvas, window.menu, window.pointer, Layout(window.box, bool(session.link)), session
        )
        self._picture_size = None
        page: Part
        if self._page == CLEAN_UP:
            page = CleanupPage(desk, self._bench)
        elif self._page == TRAINING:
            page = TrainingPage(desk, self._errands)
        elif self._page == CSV_FILES:
            page = ReportsPage(desk, self._errands)
        else:
            page = playback = Playback(desk)
            self._picture_size = playback.image.size
        tools = [Tools(desk)] if session.link else []
        return [Timeline(desk), Transport(desk), *tools, page, Header(desk, self._page, self._turn_to)]

    def _turn_to(self, page: str) -> None:
        self._page = page

    def _train(self) -> None:
        self._page = TRAINING
        self._errands.train()

    def _playing_keys(self) -> dict[Key, Action]:
        session, playhead = self._session, self._session.playhead
        keys: dict[Key, Action] = {
            Key(dpg.mvKey_Spacebar): playhead.toggle,
            Key(dpg.mvKey_Home): partial(playhead.stop_at, 0),
            Key(dpg.mvKey_End): partial(playhead.stop_at, playhead.last),
            Key(dpg.mvKey_0): partial(session.zoom, 1e-9),
        }
        for codes, way in ((_BACK, -1), (_FORWARD, 1)):
            for code in codes:
                keys[Key(code, repeats=True)] = partial(playhead.step, way)
                keys[Key(code, shift=True, repeats=True)] = partial(playhead.step, way * _STRIDE)
        for codes, factor in ((_MINUS, 0.5), (_PLUS, 2)):
            keys |= {
                Key(code, shift=shift): partial(session.zoom, factor)
                for code in codes
                for shift in (False, True)
            }
        return keys

    def _keys(self) -> dict[Key, Action]:
        session = self._session
        return {
            Key(dpg.mvKey_Up, repeats=True): partial(session.choose_lane, -1),
            Key(dpg.mvKey_Down, repeats=True): partial(session.choose_lane, 1),
            Key(dpg.mvKey_N): partial(session.jump, True),
            Key(dpg.mvKey_P): partial(session.jump, False),
            Key(dpg.mvKey_K): session.flip,
            Key(dpg.mvKey_V): partial(session.label, VALID),
            Key(dpg.mvKey_X): partial(session.label, INVALID),
            Key(dpg.mvKey_C): partial(session.label, NONE),
            Key(dpg.mvKey_I): partial(session.mark, False),
            Key(dpg.mvKey_O): partial(session.mark, True),
            Key(dpg.mvKey_U): session.unmark,
            Key(dpg.mvKey_Escape): partial(setattr, session, "selection", None),
            Key(dpg.mvKey_Z, control=True): session.undo,
            Key(dpg.mvKey_Z, control=True, shift=True): session.redo,
            Key(dpg.mvKey_Y, control=True): session.redo,
            Key(dpg.mvKey_S, control=True): session.keeper.try_again,
            Key(dpg.mvKey_F3): self._train,
        }
