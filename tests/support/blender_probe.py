"""Runs in Blender's own environment: imports files with default settings, and says what it finds.

Usage: python blender_probe.py JOBS.json RESULTS.json. Places are given back in glTF's axes, +Y up.
"""

import json
import re
import sys
from pathlib import Path

import bpy
import numpy as np


def place(point):
    return point[0], point[2], -point[1]


def joints(root):
    """Every object and bone below a root, by the name that it had in the file."""
    found = {}
    for part in (root, *root.children_recursive):
        found.setdefault(re.sub(r"\.\d{3}$", "", part.name), place(part.matrix_world.translation))
        found[part.name] = place(part.matrix_world.translation)
        for bone in part.pose.bones if part.pose else ():
            found[bone.name] = place(part.matrix_world @ bone.head)
    return found


def heights(root):
    """Of the lowest and the highest vertex as Blender deforms them, or None with no mesh."""
    graph, found = bpy.context.evaluated_depsgraph_get(), []
    for part in root.children_recursive:
        if part.type == "MESH":
            shown = part.evaluated_get(graph)
            points = np.zeros(3 * len(shown.data.vertices), np.float32)
            shown.data.vertices.foreach_get("co", points)
            row = np.array(shown.matrix_world)[2]
            found.extend((points.reshape(-1, 3) @ row[:3] + row[3]).tolist())
    return (min(found), max(found)) if found else None


def probe(file, seconds, rate):
    bpy.ops.wm.read_factory_settings(use_empty=True)
    scene, first = bpy.context.scene, 0
    if file.endswith(".bvh"):
        bpy.ops.import_anim.bvh(filepath=file, update_scene_fps=True)
        first = 1
    else:  # as the manual says
        ntsc = rate != round(rate)
        scene.render.fps, scene.render.fps_base = round(rate), 0.999001 if ntsc else 1
        bpy.ops.import_scene.gltf(filepath=file)
        scene.render.fps_base = 1.001 if ntsc else 1
    fps = scene.render.fps / scene.render.fps_base
    roots = [part for part in scene.objects if part.parent is None and part.visible_get()]
    moments = []
    for time in seconds:
        frame, share = divmod(first + time * fps, 1)
        scene.frame_set(int(frame), subframe=share)
        moments.append({root.name: {"joints": joints(root), "heights": heights(root)} for root in roots})
    ranges = np.array([action.frame_range for action in bpy.data.actions])
    rest = {bone.name: place(bone.head_local) for bones in bpy.data.armatures for bone in bones.bones}
    span = [(frame - first) / fps for frame in (ranges.min(), ranges.max())]
    return {"fps": fps, "span": span, "moments": moments, "rest": rest}


if __name__ == "__main__":
    jobs, results = map(Path, sys.argv[1:])
    results.write_text(json.dumps([probe(*job) for job in json.loads(jobs.read_text())]))
