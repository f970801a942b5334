"""Darcy's law on linear triangles, as a conductance for each edge, and what the boundaries ask of each node."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components
from skfem import Basis, BilinearForm, ElementTriP1
from skfem.helpers import dot, grad, mul

from watershed.core.arrays import Floats, Ints, Mask
from watershed.errors import InputError
from watershed.subsurface.seepage.meshing import Mesh, edges_of
from watershed.subsurface.seepage.parts import Zone
from watershed.subsurface.seepage.sizes import bedding_axes


@dataclass(frozen=True)
class ConductanceNetwork:
    mesh: Mesh
    first: Ints
    second: Ints
    conductances_ms: Floats  # flow per metre run for each metre of head
    shares_ms: Floats  # each triangle's part of the conductance of each of its edges
    areas_m2: Floats  # of the triangles


@dataclass(frozen=True)
class NodeConditions:
    heads_m: Floats  # NaN where the head is free
    may_seep: Mask  # open to the air
    highest_level_m: float

    @property
    def is_fixed(self) -> Mask:
        return np.asarray(~np.isnan(self.heads_m))


def permeability_tensor_ms(zone: Zone) -> Floats:
    axes = bedding_axes(zone)
    return axes.T @ np.diag([zone.permeability_ms, zone.permeability_ms / zone.anisotropy]) @ axes


def network_of(mesh: Mesh) -> ConductanceNetwork:
    basis = Basis(mesh.fem, ElementTriP1(), intorder=1)
    tensors = np.array([permeability_tensor_ms(zone) for zone in mesh.outline.section.zones])[mesh.zone_of]
    tensors = tensors.transpose(1, 2, 0)[..., None]
    stiffness = BilinearForm(lambda u, v, _: dot(mul(tensors, grad(u)), grad(v))).elemental(basis).tolocal()
    shares_ms = -stiffness[:, [0, 1, 2], [1, 2, 0]].ravel()
    ends, count = np.sort(edges_of(mesh.triangles), axis=1).astype(np.int64), len(mesh.points)
    keys, edge_of = np.unique(ends @ (count, 1), return_inverse=True)
    conductances_ms = np.bincount(edge_of, shares_ms).astype(float)
    # The diagonal of a square conducts nothing. Only in the tip of a sharp wedge can an edge be left below zero.
    conducts = conductances_ms > 1e-9 * np.bincount(edge_of, np.repeat(np.trace(stiffness, axis1=1, axis2=2), 3))
    first, second = np.divmod(keys[conducts], count)
    return ConductanceNetwork(
        mesh, first, second, conductances_ms[conducts], shares_ms * conducts[edge_of], basis.dx.sum(axis=1)
    )


def conditions_of(mesh: Mesh, levels_m: Mapping[str, float] | None = None) -> NodeConditions:
    """Set the head that the boundaries give each node, with any `levels_m` by name. Ground just at a level is dry."""
    boundaries, y_m = mesh.outline.section.boundaries, mesh.points[:, 1]
    asked_m = np.full((len(boundaries), len(y_m)), np.nan)
    heads_m, highest_m = np.full(len(y_m), np.nan), -np.inf
    for number, boundary in enumerate(boundaries):
        edges = mesh.rim[mesh.boundary_of == number]
        if boundary.kind not in ("head", "structure"):
            asked_m[number, edges] = y_m[edges]
        if (level_m := (levels_m or {}).get(boundary.name, boundary.level_m)) is not None:
            reached = edges[(y_m[edges] < level_m - 1e-9).any(axis=1)].ravel()
            under = reached[y_m[reached] <= level_m + 1e-9]
            asked_m[number, under] = heads_m[under] = level_m
            highest_m = max(highest_m, level_m)
    if (clashes := np.fmax.reduce(asked_m) - np.fmin.reduce(asked_m) > mesh.outline.snap_m).any():
        node, term = clashes.argmax(), mesh.outline.section.term
        (x, y), high, low = mesh.points[node], np.nanargmax(asked_m[:, node]), np.nanargmin(asked_m[:, node])
        raise InputError(
            'Boundaries "{name}" and "{other_name}" meet at ({x:g}, {y:g}) with different heads, so the flow there has '
            "no limit. Part them with a cutoff or an impervious stretch, or check their levels."
        ).format(name=term(boundaries[high].name), other_name=term(boundaries[low].name), x=x, y=y)
    return NodeConditions(heads_m, ~np.isnan(asked_m).all(axis=0) & np.isnan(heads_m), highest_m)


def check_joined(network: ConductanceNetwork, conditions: NodeConditions) -> None:
    mesh, count = network.mesh, len(network.mesh.points)
    if not conditions.is_fixed.any():
        raise InputError(
            "The section has no head: no level_m is above its boundary. Give levels in the same datum as y."
        )
    links = coo_array((network.conductances_ms, (network.first, network.second)), shape=(count, count))
    part_of = connected_components(links, directed=False)[1]
    is_open = np.bincount(part_of, conditions.is_fixed | conditions.may_seep) > 0
    if not is_open.all():
        x, y = mesh.points[part_of == is_open.argmin()].mean(axis=0)
        raise InputError(
            "The soil around ({x:g}, {y:g}) is sealed off by cutoffs and has no head. Shorten a cutoff, give that part "
            "a boundary, or leave it out."
        ).format(x=x, y=y)
