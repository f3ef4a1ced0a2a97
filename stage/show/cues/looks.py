"""How the stage looks after the cues so far: its scene, lights and camera, and each role."""

from collections.abc import Sequence

from stage.base.logs import LOG
from stage.motion.joints import MAX_BODIES
from stage.show.camera import Camera
from stage.show.cues.cameras import CameraWork
from stage.show.cues.fade import Fade, eased
from stage.show.cues.roles import RoleLook
from stage.show.file import schema
from stage.show.file.loading import Show
from stage.show.file.references import EVERYONE, same
from stage.show.file.scenes import build_lighting, placement
from stage.show.scenery import BARE, Lighting
from stage.show.view import Figure, View


class Looks:
    """It begins in the show's first scene."""

    def __init__(self, show: Show, house: Camera) -> None:
        self._show = show
        self.roles = [RoleLook() for _ in range(MAX_BODIES)]
        self.camera = CameraWork(house)
        self.turn, self.origin = placement(show.tables.sensor)
        self._lighting = Fade(Lighting())
        self._scene, self._entered = 0, 0.0
        self._coming: tuple[schema.Cue, float] | None = None
        self._dipped = self._dip = 0.0
        if show.tables.scene:
            self._enter(schema.Cue(number="0", scene=show.tables.scene[0].name), 0.0, 0.0)

    @property
    def scene(self) -> str:
        return self._show.tables.scene[self._scene].name if self._show.tables.scene else ""

    def slots(self, names: Sequence[str]) -> list[int]:
        if any(same(name, EVERYONE) for name in names):
            return list(range(MAX_BODIES))
        return [
            slot for slot, role in enumerate(self._show.tables.role) if any(same(role.name, n) for n in names)
        ]

    def act(self, cue: schema.Cue, now: float, seconds: float, dark: bool) -> None:
        """A change of scene fades through black, unless the stage is `dark` already."""
        if cue.scene or cue.camera or cue.lights:
            self._arrive()
            if cue.scene and seconds and not dark:
                self._coming, self._dipped, self._dip = (
                    (cue, now + seconds / 2),
                    now + seconds / 2,
                    seconds / 2,
                )
            else:
                self._enter(cue, now, 0 if cue.scene else seconds)
        for change in cue.role:
            for slot in self.slots(change.name):
                self.roles[slot].change(change, self._show.props, now, seconds)

    def advance(self, now: float) -> None:
        if self._coming and now >= self._coming[1]:
            self._arrive()

    def view(
        self, live: Sequence[Figure], others: Sequence[Figure], now: float, time: float, brightness: float
    ) -> View:
        """`now` is the cues' time, and `time` the source's."""
        shown = [
            role.show(figure, now, self.turn, self.origin)
            for role, figure in zip(self.roles, live, strict=True)
        ]
        figures = tuple(figure for figure, _ in shown)
        return View(
            (*figures, *others),
            brightness=brightness * eased(abs(now - self._dipped), self._dip),
            camera=self.camera.at(now, time, figures),
            setting=self._show.settings[self._scene] if self._show.settings else BARE,
            scene_time=now - self._entered,
            lighting=Lighting(*map(tuple, self._lighting.at(now).tolist())),
            props=tuple(prop for _, props in shown for prop in props),
        )

    def _arrive(self) -> None:
        if self._coming:
            (cue, time), self._coming = self._coming, None
            self._enter(cue, time, 0)

    def _enter(self, cue: schema.Cue, now: float, seconds: float) -> None:
        scenes = self._show.tables.scene
        if cue.scene:
            self._scene = next(index for index, scene in enumerate(scenes) if same(scene.name, cue.scene))
            self._entered = now
        scene = scenes[self._scene]
        lights = next((one for one in scene.lights if not cue.lights or same(one.name, cue.lights)), None)
        camera = next((one for one in scene.camera if not cue.camera or same(one.name, cue.camera)), None)
        for kind, name, found in (("lights", cue.lights, lights), ("camera", cue.camera, camera)):
            if name and not found:
                lack = f"the scene is {scene.name}, which has no {kind} called {name}"
                LOG.warning("Cue %s is out of its order: %s", cue.number, lack)
        if cue.scene or (cue.lights and lights):
            self._lighting.to(build_lighting(lights) if lights else Lighting(), now, seconds)
        if cue.scene or (cue.camera and camera):
            self.camera.choose(
                camera, self.slots([camera.follow])[0] if camera and camera.follow else None, now, seconds
            )
