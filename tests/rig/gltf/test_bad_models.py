"""No model may give anything but a Rig or an InputError."""

import copy
import json
import random
from contextlib import suppress

import numpy as np
import pytest

from stage.base.errors import InputError
from stage.formats.glb import write_glb
from stage.rig.loading import load_rig
from tests.support import rig_variants
from tests.support.box_figure import box_figure, performed, writhing
from tests.support.models import Model, write_container


def change(tree, path, value):
    *steps, last = (int(step) if step.isdigit() else step for step in path.split("."))
    for step in steps:
        tree = tree[step]
    tree[last] = value


@pytest.mark.parametrize(
    ("path", "value", "message"),
    [
        ("nodes.5.children", [0], r"nodes\[0\]: its parents form a cycle"),
        ("nodes.5.children", [2], r"nodes\[5\]: its child 2 already has the parent 1"),
        ("nodes.5.children", [999], r"nodes\[5\].children\[0\] is 999, but the file has \d+ nodes"),
        ("nodes.5.children", [-2], r"nodes\[5\].children\[0\] is -2"),
        ("nodes.5.children", "x", "children must be a list"),
        ("nodes.5.translation", [0, float("nan"), 0], r"nodes\[5\]: translation holds something"),
        ("nodes.5.rotation", [0, 1], "rotation must be 4 numbers"),
        ("nodes.0.scale", [0, 0, 0], "is not a humanoid"),
        ("nodes", {}, "nodes must be a list of objects"),
        ("nodes", [{}] * 30_000, "the limit is 20000"),
        ("accessors.0.count", 10_000, r"accessors\[0\]: it runs to byte 120000, past the end"),
        ("accessors.0.count", 10**12, r"accessors\[0\]: its count takes"),
        ("accessors.0.count", "8", "count must be a whole number"),
        ("accessors.0.count", 8, r"primitives\[0\]: it uses vertex \d+, but has only 8"),
        ("accessors.0.componentType", 1, r"accessors\[0\]: 1 is missing or unknown"),
        ("bufferViews.0.byteOffset", 10**9, "its buffer view ends at byte"),
        ("skins.0.joints", [1, 2], r"a vertex follows joint \d+ of a skin of 2"),
        ("meshes.0.primitives", [], "has no mesh"),
        ("asset.version", "1.0", "export it again as glTF 2"),
        ("extensionsRequired", ["KHR_meshopt_compression"], "needs KHR_meshopt_compression"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_the_message_names_the_file_the_place_and_the_cause(tmp_path, path, value, message):
    model = box_figure()
    change(model.tree, path, value)
    with pytest.raises(InputError, match=rf"bad\.glb: .*{message}"):
        load_rig(model.save(tmp_path / "bad.glb"))


def test_nan_in_a_vertex(tmp_path):
    model = box_figure()
    model.blob[:4] = np.float32("nan").tobytes()
    with pytest.raises(InputError, match=r"accessors\[0\]: it holds NaN"):
        load_rig(model.save(tmp_path / "bad.glb"))


def test_nesting_has_a_limit(tmp_path):
    model = Model()
    model.tree["nodes"] = [{"children": [index + 1]} for index in range(5000)] + [{}]
    with pytest.raises(InputError, match="nested more than"):
        load_rig(model.save(tmp_path / "bad.glb"))


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"", "it is empty"),
        (b"glTF\x02\0\0\0", "cut short"),
        (b"glTF\x02\0\0\0\xff\xff\0\0" + bytes(40), "cut short, at 52 of 65535 bytes"),
        (b"Kaydara FBX Binary  \0\x1a\0\xe8\x1c", "neither GLB nor"),
        (b'{"asset": ', "line 1"),
        (b"[1]", 'no "asset"'),
        (b"[" * 100_000, "is not a glTF 2 model"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_files_that_are_no_model(tmp_path, content, message):
    (tmp_path / "bad.glb").write_bytes(content)
    with pytest.raises(InputError, match=message):
        load_rig(tmp_path / "bad.glb")


def test_a_missing_file_and_a_folder(tmp_path):
    for path, message in ((tmp_path / "gone.glb", "no such file"), (tmp_path, "it is a folder")):
        with pytest.raises(InputError, match=message):
            load_rig(path)


@pytest.mark.parametrize("uri", ["../secret.bin", "ABSOLUTE", "link.bin", "https://example.invalid/a.bin"])
def test_a_buffer_outside_the_models_folder_is_not_read(tmp_path, uri):
    model, folder = box_figure(), tmp_path / "model"
    folder.mkdir()
    (tmp_path / "secret.bin").write_bytes(model.blob)
    try:
        (folder / "link.bin").symlink_to(tmp_path / "secret.bin")
    except OSError:
        uri = uri.replace("link.bin", "../secret.bin")  # Windows lets few users make links.
    model.tree["buffers"] = [{"uri": uri.replace("ABSOLUTE", str(tmp_path / "secret.bin"))}]
    (folder / "a.gltf").write_text(json.dumps(model.tree))
    with pytest.raises(InputError, match=r"buffers\[0\]: .* is outside the model's folder"):
        load_rig(folder / "a.gltf")


def test_corrupt_draco_data(tmp_path):
    source = box_figure().save(tmp_path / "figure.glb")
    model = Model(rig_variants.make_variants(source, tmp_path, ["draco"])["draco"])
    extension = next(model.primitives())[1]["extensions"]["KHR_draco_mesh_compression"]
    start = model.tree["bufferViews"][extension["bufferView"]].get("byteOffset", 0)
    model.blob[start + 12 : start + 60] = b"\xfe" * 48
    with pytest.raises(InputError, match="its Draco meshes: the compressed data is corrupt"):
        load_rig(model.save(tmp_path / "bad.glb"))


def places(value, path=""):
    members = (
        value.items() if isinstance(value, dict) else enumerate(value) if isinstance(value, list) else []
    )
    for key, member in list(members)[:8]:
        yield f"{path}{key}"
        yield from places(member, f"{path}{key}.")


def mutants(model, count, seed):
    """Copies of a model's JSON and data, each with one value or a few bytes replaced."""
    chance, paths = random.Random(seed), list(places(model.tree))
    junk = [
        None,
        True,
        -1,
        0,
        1,
        3,
        0.5,
        2**31,
        10**30,
        1e-300,
        1e11,
        "",
        "x",
        [],
        [[]],
        [0],
        {},
        {"index": 0},
    ]
    for _ in range(count):
        tree, blob = copy.deepcopy(model.tree), bytearray(model.blob)
        if chance.random() < 0.8:
            change(tree, chance.choice(paths), chance.choice(junk))
        else:
            for _ in range(4):
                blob[chance.randrange(len(blob))] = chance.randrange(256)
        yield tree, blob


def test_random_damage(tmp_path):
    model, loaded = box_figure(("Metacarpal", "Proximal", "Intermediate", "Distal")), 0
    texture = {"index": model.append("textures", {"source": model.append("images", {"bufferView": 0})})}
    next(model.primitives())[1]["material"] = model.append("materials", {"emissiveTexture": texture})
    model.save(tmp_path / "bad.glb")
    for tree, blob in mutants(model, 250, seed=0):
        with suppress(InputError):
            rig = load_rig(write_container(tmp_path / "bad.glb", tree, blob))
            cast = [performed("A", rig, np.arange(2.0), writhing(rig, 2))]
            write_glb(tmp_path / "out.glb", cast)
            loaded += 1
    assert 20 < loaded < 200
