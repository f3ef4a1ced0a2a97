"""All of Panda3D: draws the view that the show gives it.

`picture.Picture` is the way in. It holds the `theatre` with its `backdrops`, the `lights`, the `figures`
with the props and scenery, and the `blackout`, all in stage space. A model goes from arrays (`preparation`,
on any thread) to the GPU (`models`), where shaders skin it, and stays there in the `stock`.
`displays` and `x11` can be imported without loading Panda3D.
"""
