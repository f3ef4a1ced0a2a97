"""What a user has asked for before a show starts."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from stage.base.settings import Settings
from stage.show.file.loading import Show


@dataclass(frozen=True)
class Setup:
    """Whatever is left empty is as a take had it, or else as the show has it, or else the default."""

    avatars: Sequence[str] = ()
    """Dealt to the slots in turn."""
    changes: Mapping[str, Any] = field(default_factory=dict)
    """Settings, by their dotted names."""
    limits: Path | None = None
    verdict: Path | None = None
    show: Show = field(default_factory=Show)
    settings_file: Path | None = None
    """Where some of the changes came from."""

    @property
    def files(self) -> list[str]:
        """All that it is read from, which no output may replace."""
        named = (
            *self.avatars,
            self.limits,
            self.verdict,
            self.settings_file,
            self.show.path,
            *self.show.files,
        )
        return [str(file) for file in named if file]

    @property
    def settings(self) -> Settings:
        """As they are before any take has its say."""
        return Settings.load().changed(self.show.changes).changed(self.changes)
