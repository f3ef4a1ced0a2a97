"""One performer's nodes in an exported file: their rest pose as TRS, and which of them need tracks."""

from dataclasses import dataclass

import numpy as np

from stage.formats.glb.assembly import Assembly
from stage.motion import rotations
from stage.motion.vectors import length
from stage.rig.gltf.accessors import Accessors
from stage.rig.gltf.references import Tree
from stage.rig.gltf.scene import local_matrix, read_hierarchy, read_skin, shown_nodes
from stage.rig.pose import Pose
from stage.rig.rig import Rig

_EVEN = 2e-4
"""Scales that differ by less than this share are one scale."""


@dataclass(frozen=True, eq=False)
class Puppet:
    """Arrays over the m nodes that move relative to their parents."""

    root: int
    size: float
    """The root's scale."""
    moving: list[int]
    """Nodes of the exported file."""
    bones: np.ndarray
    """(2, m) the bone that each node moves with, and that its parent does; -1 for none."""
    in_bone: np.ndarray
    """(2, m, 4, 4) the node's and its parent's matrices in the spaces of those bones."""
    scales: np.ndarray
    translations: np.ndarray
    """(m, 3) each, as the file holds them at rest."""

    @property
    def metres(self) -> np.ndarray:
        """(m,) the length of a unit of each node's translation."""
        return length(self.in_bone[1, :, :3, 0])

    def local_matrices(self, pose: Pose) -> np.ndarray:
        """(m, k, 3, 4) each node relative to its parent, in k poses."""
        turns = np.concatenate(
            [pose.rotations.swapaxes(0, 1), np.tile(np.eye(3), (1, len(pose.positions), 1, 1))]
        )
        places = np.pad(pose.positions.swapaxes(0, 1), ((0, 1), (0, 0), (0, 0))).astype(float)
        own, parents = self.bones
        placed = np.concatenate([turns[own], (places[own] - places[parents])[..., None]], axis=-1)
        between_bones = turns[parents].swapaxes(-1, -2) @ placed
        # The rest is the same linear map in every pose, so it is one large product for each node.
        node, to_parent = self.in_bone[0], np.linalg.inv(self.in_bone[1])[:, :3]
        fixed = np.einsum("mia,mbj->mabij", to_parent[..., :3], node).reshape(-1, 12, 12)
        local = (between_bones.reshape(len(own), -1, 12) @ fixed).reshape(placed.shape)
        local[..., 3] += to_parent[:, None, :, 3]
        return local


def split(matrices: np.ndarray, scales: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Quaternions and translations of matrices whose scales are known."""
    return rotations.from_matrix(matrices[..., :3, :3] / scales[..., None, :]), matrices[..., :3, 3]


def build_puppet(assembly: Assembly, rig: Rig, name: str) -> Puppet:
    """Add a rig's nodes in their rest pose, under a new root that stands them in stage space."""
    parents, order = read_hierarchy(rig.document)
    first, skins = assembly.add_model(rig.document)
    nodes = assembly.tree["nodes"][first:]
    # The new root is last in these arrays, which is where a parent of -1 points.
    follows = np.append(rig.node_bone, -1)
    moving = [n for n, node in enumerate(nodes) if follows[n] != follows[parents[n]] and not _only_skin(node)]
    rests, leftovers = _evened(rig, parents, order, moving)
    for index, node in enumerate(nodes):
        if parents[index] < 0 or _invertible(rests[parents[index]]):
            _place(node, np.linalg.solve(rests[parents[index]], rests[index]))
    _restore_shapes(assembly, rig, nodes, skins, leftovers)

    tops = list(range(len(nodes)))
    for index in order:
        tops[index] = tops[parents[index]] if parents[index] >= 0 else index
    # Blender would leave an empty that is in no scene lying loose.
    empties = [n for n, node in enumerate(nodes) if parents[n] < 0 and not {"mesh", "children"} & node.keys()]
    needed = [*shown_nodes(rig.document, parents, order), *moving, *empties]
    root: Tree = {"name": name, "children": [first + top for top in sorted({tops[n] for n in needed})]}
    _place(root, rig.to_rest)
    pairs = np.array([moving, [parents[n] for n in moving]])
    return Puppet(
        root=assembly.append("nodes", root),
        size=float(length(rig.to_rest[0, :3])),
        moving=[first + n for n in moving],
        bones=follows[pairs],
        in_bone=np.concatenate([rig.to_bone, np.eye(4)[None]])[follows[pairs]] @ rests[pairs],
        scales=np.array([nodes[n].get("scale", (1, 1, 1)) for n in moving], float),
        translations=np.array([nodes[n].get("translation", (0, 0, 0)) for n in moving], float),
    )


def _only_skin(node: Tree) -> bool:
    """Players ignore the transform of a node that only holds a skinned mesh."""
    return "skin" in node and not node.get("children")


def _invertible(matrix: np.ndarray) -> bool:
    return bool(abs(np.linalg.det(matrix)) > 1e-30)


def _evened(
    rig: Rig, parents: list[int], order: list[int], moving: list[int]
) -> tuple[np.ndarray, dict[int, np.ndarray]]:
    """Rest matrices (n + 1, 4, 4) with no scale on or above any bone, and the (3, 3) stretch taken from each.

    A bone that turns under an unevenly scaled parent would be sheared, which TRS cannot express. And
    Blender tears the skin at a scaled joint, and misplaces the props of a scaled armature.
    """
    rests = np.concatenate([rig.node_rest, rig.to_rest[None]])
    left, sizes, right = np.linalg.svd(rig.node_rest[:, :3, :3])
    size = length(rig.to_rest[0, :3])
    skeletal = {*moving, *(joint for skin in rig.document.tree.get("skins", []) for joint in skin["joints"])}
    for node in reversed(order):
        if node in skeletal:
            skeletal.add(parents[node])
    leftovers: dict[int, np.ndarray] = {}
    for node in order:
        scaled = node in skeletal and np.abs(sizes[node] / size - 1).max() > _EVEN
        sheared = parents[node] in leftovers and np.ptp(sizes[node]) > _EVEN * sizes[node, 0]
        if scaled or sheared:
            rests[node, :3, :3] = left[node] @ right[node] * size
            leftovers[node] = right[node].T * sizes[node] @ right[node] / size
    return rests, leftovers


def _restore_shapes(
    assembly: Assembly, rig: Rig, nodes: list[Tree], skins: list[Tree], leftovers: dict[int, np.ndarray]
) -> None:
    """Give the stretch that was taken from nodes back to their skins and meshes."""
    for source, skin in zip(rig.document.tree.get("skins", []), skins, strict=True):
        if not leftovers.keys().isdisjoint(source["joints"]):
            binds = read_skin(source, Accessors(rig.document)).inverse_binds.copy()
            binds[:, :3] = np.array([leftovers.get(j, np.eye(3)) for j in source["joints"]]) @ binds[:, :3]
            skin["inverseBindMatrices"] = assembly.add_floats(binds.swapaxes(1, 2).reshape(-1, 16))
    for index, stretch in leftovers.items():
        if "mesh" in (node := nodes[index]) and "skin" not in node:
            sizes, axes = np.linalg.eigh(stretch)
            turn = rotations.from_matrix(axes * np.linalg.det(axes))
            inner: Tree = {key: node.pop(key) for key in ("mesh", "weights") if key in node}
            inner["rotation"] = rotations.conjugate(turn).tolist()
            outer = {
                "rotation": turn.tolist(),
                "scale": sizes.tolist(),
                "children": [assembly.append("nodes", inner)],
            }
            node["children"] = [*node.get("children", []), assembly.append("nodes", outer)]


def _place(node: Tree, matrix: np.ndarray) -> None:
    """Give a node this local matrix as TRS. One that already has it keeps its own numbers."""
    if "matrix" not in node and np.allclose(local_matrix(node), matrix, rtol=1e-9, atol=1e-9):
        return
    scale = length(matrix[:3, :3].T) * (-1 if np.linalg.det(matrix) < 0 else 1)
    turn, place = split(matrix, np.where(scale == 0, 1, scale))
    node.pop("matrix", None)
    node.update(translation=place.tolist(), rotation=turn.tolist(), scale=scale.tolist())
