"""Makes a Rig from a model file: read, bind, map, stand upright, straighten, size."""

import difflib
from collections import defaultdict
from pathlib import Path

import numpy as np

from stage.base import bundled
from stage.base.errors import InputError
from stage.rig.binding import Baked, bake, bind_pose, weigh
from stage.rig.gltf import limits
from stage.rig.gltf.accessors import Accessors
from stage.rig.gltf.document import Document, read_document, reading
from stage.rig.gltf.materials import Materials
from stage.rig.gltf.meshes import read_parts
from stage.rig.gltf.scene import read_scene
from stage.rig.humanoid import BONE, BONE_COUNT, SIDES
from stage.rig.landmarks import Figure
from stage.rig.mapping.find import Humanoid, find_humanoid
from stage.rig.mapping.sidecar import read_corrections
from stage.rig.mapping.skeleton import BoneMap, Skeleton
from stage.rig.mapping.stance import figure_axes, middle
from stage.rig.mapping.vrm import vrm_bones
from stage.rig.rig import Rig
from stage.rig.skinning import node_bones, surface
from stage.rig.straightening import lowest, straighten

MODEL_SUFFIXES = (".glb", ".gltf", ".vrm")
_OWN_SIZE = (1.0, 2.2)
"""A model of this height is taken to be in metres."""
_USUAL_HEIGHT = 1.7
_MANY_BONES, _MUCH_SURFACE = 5, 0.05


def find_avatar(avatar: str | Path) -> Path:
    """The file of a bundled character's name, or the path itself."""
    path, names = Path(avatar), bundled.avatar_names()
    name = str(avatar).strip().lower()
    if name in names:
        return bundled.AVATARS / f"{name}.glb"
    if "," in name and not path.exists():
        raise InputError(f"{avatar}: there is no such avatar; for several, give --avatar once for each")
    if not path.suffix and len(path.parts) <= 1 and not path.exists():
        close = "".join(f" Did you mean {match}?" for match in difflib.get_close_matches(name, names, n=1))
        choices = f"{', '.join(names)}, or a .glb, .gltf or .vrm file"
        raise InputError(f"{avatar}: there is no such avatar; choose {choices}.{close}")
    return path


def load_rig(avatar: str | Path) -> Rig:
    """A bundled character, or a .glb, .gltf or .vrm file. Whatever is wrong with it is an InputError."""
    document = read_document(find_avatar(avatar))
    # Overflow in a malformed model is not warned of: the checks for finite values refuse it.
    with np.errstate(all="ignore"), reading(document.path, "cannot be used"):
        return _read_only(_build(document))


def _build(document: Document) -> Rig:
    path, accessors, materials = document.path, Accessors(document), Materials(document)
    scene = read_scene(document, accessors)
    parts = read_parts(document, accessors, scene, materials)
    if not parts and "VRMC_vrm_animation" in str(document.tree.get("extensionsUsed")):
        raise InputError(f"{path}: is a VRM animation, for a VRM player, and no avatar or recording")
    if not parts:
        raise InputError(f"{path}: has no mesh to show; export the character together with its skeleton")
    table = vrm_bones(document)
    world = scene.world({}) if table else bind_pose(scene, parts)
    meshes = [bake(part, scene, world) for part in parts]
    if not all((np.abs(mesh.positions) < limits.COORDINATE).all() for mesh in meshes):
        raise InputError(f"{path}: a vertex is absurdly far away")
    skeleton = weigh(scene, world, parts, meshes)
    if not skeleton.is_joint.any() and skeleton.is_part.sum() < 5:
        raise InputError(
            f"{path}: is not a humanoid: it has no skeleton, so no hips, arms or legs to move. "
            "Rig it first, in Blender or Mixamo for example"
        )
    corrections = read_corrections(path, scene.names)
    humanoid = find_humanoid(path, skeleton, table, corrections)
    return _assemble(document, skeleton, world, meshes, humanoid, corrections.height, materials.notes)


def _assemble(
    document: Document,
    skeleton: Skeleton,
    world: np.ndarray,
    meshes: list[Baked],
    humanoid: Humanoid,
    height: float | None,
    notes: list[str],
) -> Rig:
    worn = np.zeros(len(world), bool)
    by_look = defaultdict(list)
    for mesh in meshes:
        worn[mesh.nodes[mesh.weights > 0]] = True
        by_look[mesh.look].append(mesh)
    follows = node_bones(skeleton, humanoid.bones, worn)
    figure, to_rest = _stood_up(skeleton, humanoid.bones, meshes, follows)
    joints, to_bone, own_height = straighten(figure)
    if height is None:
        height = own_height if _OWN_SIZE[0] <= own_height <= _OWN_SIZE[1] else _USUAL_HEIGHT
    scale = height / own_height
    if scale != 1:
        notes = [*notes, f"it is {own_height:.3g} units tall, and is shown at {height:g} m"]
    to_rest[:3] *= scale
    to_bone[:, :3, 3] *= scale
    return Rig(
        name=document.path.stem,
        joints=joints * scale,
        present=figure.present,
        to_bone=to_bone,
        height=float(height),
        surfaces=tuple(surface(group, follows, to_rest) for group in by_look.values()),
        bones=humanoid.bones,
        node_bone=follows,
        node_rest=to_rest @ world,
        document=document,
        to_rest=to_rest,
        mapped_by=humanoid.mapped_by,
        notes=(*humanoid.notes, *notes, *_lacks(humanoid.bones), *_second_skeleton(skeleton, humanoid.bones)),
    )


def _stood_up(
    skeleton: Skeleton, bones: BoneMap, meshes: list[Baked], follows: np.ndarray
) -> tuple[Figure, np.ndarray]:
    """The figure in rest space but for its size, and the rigid transform (4, 4) that took it there."""
    axes, centre = figure_axes(skeleton, bones), middle(skeleton, bones, "UpperLeg")
    mapped = [BONE[name] for name in bones]
    joints, present = np.zeros((BONE_COUNT, 3)), np.zeros(BONE_COUNT, bool)
    joints[mapped], present[mapped] = (skeleton.points[list(bones.values())] - centre) @ axes.T, True
    vertices = (np.vstack([mesh.positions for mesh in meshes]) - centre) @ axes.T
    heaviest = [np.take_along_axis(mesh.nodes, mesh.weights.argmax(1)[:, None], 1) for mesh in meshes]
    owners = follows[np.concatenate(heaviest)[:, 0]]
    lift = np.array([0, -lowest(vertices[:, 1], owners, joints[:, 1], present), 0])
    to_rest = np.eye(4)
    to_rest[:3, :3], to_rest[:3, 3] = axes, lift - axes @ centre
    return Figure(joints + lift, present, vertices + lift, owners), to_rest


def _lacks(bones: BoneMap) -> list[str]:
    parts = {"LowerArm": "elbows", "Hand": "hands", "LowerLeg": "knees", "Foot": "feet"}
    lacking = [word for part, word in parts.items() if any(side + part not in bones for side in SIDES)]
    lacking += ["head"] * ("head" not in bones)
    return [f"it lacks bones for its {', '.join(lacking)}, which stay stiff"] if lacking else []


def _second_skeleton(skeleton: Skeleton, bones: BoneMap) -> list[str]:
    attached = np.zeros(len(skeleton.parents), bool)
    attached[list(bones.values())] = True
    for node in skeleton.order:
        attached[node] |= skeleton.parents[node] >= 0 and attached[skeleton.parents[node]]
    loose = skeleton.is_joint & ~attached & (skeleton.flesh > 0)
    if loose.sum() < _MANY_BONES or (share := skeleton.flesh[loose].sum()) < _MUCH_SURFACE:
        return []
    return [
        f"{share:.0%} of its surface is on another skeleton, whose bones move with the nearest of this one; "
        "if that is a second character, save each in a file of its own"
    ]


def _read_only(rig: Rig) -> Rig:
    for holder in (rig, *rig.surfaces):
        for array in vars(holder).values():
            if isinstance(array, np.ndarray):
                if not np.isfinite(array).all():
                    raise ValueError("its numbers are too large or too small to compute with")
                array.flags.writeable = False
    return rig
