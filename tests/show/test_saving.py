"""However a show file is laid out, Save changes what it is asked to and nothing else."""

import pytest

from stage.base.text import parse_toml
from stage.show.file.loading import load_show
from stage.show.file.saving import save_changes

REST = 'title = "Mine"  # kept\ncue = [{ number = "1" }]\n'
LAYOUTS = {
    "none": REST,
    "dotted, first": "settings.cues.go_guard = 0\n" + REST,
    "dotted, apart": "settings.cues.go_guard = 0\n" + REST + 'settings.smoothing.filter = "none"\n',
    "inline": "settings = { cues = { go_guard = 0 } }\n" + REST,
    "dotted inline": "settings = { cues.go_guard = 0 }\n" + REST,
    "dotted in a table": REST + '[settings]\ncues.go_guard = 0\nsmoothing.filter = "none"\n',
    "inline in a table": REST + '[Settings]\nCues = { go_guard = 0 }\nsmoothing = { filter = "none" }\n',
    "quoted": REST + '[settings]\n"smoothing.filter" = "none"\n"cues.go_guard" = 0\n',
    "tables, apart": REST + '[settings.cues]\ngo_guard = 0\n[[scene]]\nname = "A"\n[settings.smoothing]\n',
}
ROLES = {
    "none": ("", ""),
    "inline": ('role = [{ name = "Puck", avatar = "fox" }]\n', ""),
    "tables": ("", '[[role]]\nname = "Puck"\navatar = "fox"'),
}
CHANGES = {"smoothing.filter": "holt", "cues.panic": 2.5, "sensor.mirror": True}


@pytest.mark.parametrize("roles", ROLES)
@pytest.mark.parametrize("layout", LAYOUTS)
def test_save_changes_only_the_settings_and_roles(tmp_path, layout, roles):
    (path := tmp_path / "show.toml").write_text(text := LAYOUTS[layout].join(ROLES[roles]), "utf-8")
    before = load_show(path).changes
    save_changes(path, CHANGES, {1: "dancer"}, ["fox"] * 6)
    show, saved = load_show(path), path.read_text("utf-8")
    assert show.changes == before | CHANGES
    assert [role.avatar for role in show.tables.role] == ["fox", "dancer"]
    for key in ("title", "cue", "scene"):
        assert parse_toml(saved).get(key) == parse_toml(text).get(key)
    assert "# kept" in saved
