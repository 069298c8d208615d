"""The legs of a chain joined into tracks, and all that is read from them."""

import math
from fractions import Fraction

import numpy as np
from flint import acb

from ..arith.balls import dyadic, precision, to_acb
from ..arith.matrix import Matrix
from ..certificate.proofs import nested_spectrum, proof_document
from ..certificate.writing import Json, input_matrix, number
from ..certify.spectrum import Disc
from ..errors import NotCertified
from ..limits import Run
from .chain import Chain
from .segment import between
from .vertices import Vertex, locate
from .witness import IsolatingDisc, disc_json, discs_at, leg_witness

NEARBY = Fraction(1, 2**20)
SAMPLES = 240
PLAIN_SCALE = 500
"""Past this binary exponent, a picture is drawn in units of a power of two."""


class JoinedChain:
    """What a chain has proved, as far as it got.

    At vertex k, track i is in disc `places[k][i]` of the spectrum. On segment k it is the pair numbered
    `columns[k][i]`, counting through the legs.
    """

    def __init__(self, chain: Chain, digits: int, finest: int, symbolic: bool, run: Run) -> None:
        self.first, self.reached, self.segments = Fraction(0), chain.reached(), len(chain.vertices) - 1
        self._legs = chain.legs[: math.ceil(self.reached)]
        self._vertices = chain.vertices[: len(self._legs) + 1]
        self.digits, self._finest, self._symbolic, self.limits = digits, finest, symbolic, run.limits
        self.steps = sum(leg.walk.count for legs in self._legs for leg in legs)

        corners = self._vertices[: math.floor(self.reached) + 1]
        leaving = [self._leg_discs(k, Fraction(0)) for k in range(len(self._legs))]
        arriving = [self._leg_discs(k, Fraction(1)) for k in range(len(corners) - 1)]
        joins = [*zip(corners, leaving, strict=False), *zip(corners[1:], arriving, strict=True)]
        for vertex, discs in joins:
            vertex.spectrum_within(discs, run)
        # Only now are the spectra final: sharpening one may renumber its discs.
        self.spectra = [vertex.spectrum(run) for vertex in corners]
        self.places: list[list[int]] = []
        self._columns: list[list[int]] = []
        for k, discs in enumerate(leaving):
            starts = self._located(k, discs)
            if k == 0:
                self.places.append(starts if len(self._legs[0]) > 1 else sorted(starts))
            if sorted(starts) != sorted(self.places[k]) or len(set(starts)) < len(starts):
                raise _unjoined(k)
            self._columns.append([starts.index(place) for place in self.places[k]])
            if k < len(arriving):
                ends = self._located(k + 1, arriving[k])
                self.places.append([ends[column] for column in self._columns[k]])

    @property
    def is_loop(self) -> bool:
        return self._vertices[0] is self._vertices[-1]

    @property
    def matrices(self) -> list[Matrix]:
        return [vertex.matrix for vertex in self._vertices]

    def at_vertex(self, k: int) -> list[Disc]:
        return [self.spectra[k].discs[place] for place in self.places[k]]

    def discs(self, t: Fraction) -> list[IsolatingDisc]:
        """For each track, the disc that isolates its eigenvalue at the parameter t."""
        k = max(0, math.ceil(t) - 1)
        discs = self._leg_discs(k, t - k)
        return [discs[column] for column in self._columns[k]]

    def at(self, t: Fraction) -> list[acb]:
        """Balls for the tracks at t: to the digits asked for, or else as wide as the path's discs."""
        k, discs = math.floor(t), self.discs(t)
        if t == k:
            return list(map(self.spectra[k].value, self.at_vertex(k)))
        matrix = between(self._vertices[k].matrix, self._vertices[k + 1].matrix, t - k)
        vertex = Vertex(matrix, self.digits, self._finest)
        spectrum = vertex.spectrum_within(discs, Run(self.limits))
        if (places := locate(spectrum.discs, discs)) is not None:
            return [spectrum.value(spectrum.discs[place]) for place in places]
        with precision(64 + max(x.numerator.bit_length() for disc in discs for x in disc)):
            return [to_acb(re, im, radius, radius) for re, im, radius in discs]

    def involved(self) -> tuple[int, ...]:
        """The tracks whose legs stalled about where the proof ends; in one leg, those whose discs shrank."""
        k, legs = len(self._legs) - 1, self._legs[-1]
        if len(legs) > 1:
            walks = [legs[column].walk for column in self._columns[k]]
            return tuple(
                i for i, w in enumerate(walks) if w.obstacle and k + w.node.t < self.reached + NEARBY
            )
        radii = [radius for _, _, radius in self.discs(self.reached)]
        least, most = min(radii), max(radii)
        return tuple(i for i, radius in enumerate(radii) if radius <= 2 * least or radius**2 <= least * most)

    def document(self) -> Json:
        """The certificate: the spectrum of the first matrix, and the path from it."""
        first = self._vertices[0]
        parts = zip(*(self.at_vertex(k) for k in range(len(self.places))), strict=True)
        claim = {
            "type": "path",
            "vertices": [
                "A" if vertex is first else input_matrix(vertex.matrix) for vertex in self._vertices
            ],
            "tracks": [[disc_json((part.re, part.im, part.radius)) for part in track] for track in parts],
        }
        if self.reached % 1:
            claim["stop"] = number(self.reached % 1)
        spectra: list[Json | None] = [None] * len(self._vertices)
        for k, spectrum in enumerate(self.spectra):
            if self._vertices[k] is not first:
                spectra[k] = nested_spectrum(spectrum.proof)
        segments = [[leg_witness(leg.segment, leg.walk) for leg in legs] for legs in self._legs]
        document = proof_document(self.spectra[0].proof, (claim, {"spectra": spectra, "segments": segments}))
        if self._symbolic:
            document["matrix"]["symbolic"] = True
        return document

    def samples(self) -> tuple[np.ndarray, np.ndarray, int]:
        """Parameters, unproved values of the tracks there, and the exponent of their unit, for a picture."""
        scale = max(legs[0].segment.scale for legs in self._legs)
        exponent = scale if abs(scale) > PLAIN_SCALE else 0
        nodes = {k + node.t for k, legs in enumerate(self._legs) for leg in legs for node in leg.walk.nodes}
        even = {self.reached * Fraction(j, SAMPLES) for j in range(SAMPLES + 1)}
        parameters = sorted({float(t): t for t in sorted(nodes | even) if t <= self.reached}.values())
        values = [self._sample(t, exponent) for t in parameters]
        return np.array(parameters, dtype=float), np.array(values), exponent

    def _sample(self, t: Fraction, exponent: int) -> np.ndarray:
        """The steps are too long to draw as chords, so take LAPACK's eigenvalue in each disc."""
        k = max(0, math.ceil(t) - 1)
        segment = self._legs[k][0].segment
        re, im, radii = (np.array(self.discs(t)) * dyadic(1, -exponent)).astype(float).T
        centres = re + 1j * im
        values = np.linalg.eigvals(segment.rough(t - k)) * 2.0 ** (segment.scale - exponent)
        nearest = values[np.abs(values - centres[:, None]).argmin(axis=1)]
        return np.where(np.abs(nearest - centres) <= radii, nearest, centres)

    def _leg_discs(self, k: int, t: Fraction) -> list[IsolatingDisc]:
        return [disc for leg in self._legs[k] for disc in discs_at(leg.segment, leg.walk, t)]

    def _located(self, k: int, discs: list[IsolatingDisc]) -> list[int]:
        places = locate(self.spectra[k].discs, discs)
        if places is None:
            raise _unjoined(k)
        return places


def _unjoined(k: int) -> NotCertified:
    detail = f"the eigenvalues of matrix {k} could not be enclosed tightly enough to join them to the path"
    return NotCertified("no-join", detail, "Give the entries with smaller radii, or ask for more digits.")
