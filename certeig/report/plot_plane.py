"""Discs and regions in the complex plane, on scales that are chosen from the data."""

from collections.abc import Sequence
from fractions import Fraction
from typing import Any

import numpy as np

from ..arith.decimals import floor_log10
from ..certify.regions import Circle, HalfPlane, Region
from ..certify.spectrum import Disc
from ..errors import InputError

Window = tuple[Fraction, Fraction, Fraction, Fraction]
"""Left, right, bottom and top."""

STYLES = {"simple": ("o", "C0"), "multiple": ("D", "C2"), "cluster": ("s", "C3")}
_MOST_LABELS = 25
_SPREAD = 300  # If the largest is so many times the lower quartile, a linear axis shows a quarter as one dot.
_OUTLYING = 8  # And so many times the upper quartile squashes the bulk into a corner.
_LEAST, _MOST = (
    1e-250,
    Fraction(10**30),
)  # In units. Whatever lies beyond is drawn at these, which matplotlib can hold.
_PLAIN_POWERS = 4  # Axes keep their own units up to this power of ten, or on the user's axes up to the next.
_DOUBLE_POWERS = 25
_RIM = np.exp(2j * np.pi * np.linspace(0, 1, 200))


def marker_area(discs: Sequence[Disc]) -> float:
    return 28 if len(discs) <= 60 else 8


class Plane:
    """`is_borrowed` says that the axes are the user's, who will draw in the units of the eigenvalues."""

    def __init__(self, axes: Any, discs: Sequence[Disc], window: Window | None, is_borrowed: bool) -> None:
        if window is not None and not (window[0] < window[1] and window[2] < window[3]):
            raise InputError("a window is (left, right, bottom, top), with left < right and bottom < top")
        self._axes, self._window = axes, window
        self._discs = [disc for disc in discs if window is None or _meets(disc, window)]
        sizes = (max(abs(disc.re), abs(disc.im)) + disc.radius for disc in discs)
        extent = max(sizes if window is None else map(abs, window), default=Fraction(0))
        power = floor_log10(extent) if extent else 0
        self._power = power if abs(power) > _DOUBLE_POWERS else 0
        self._centres = np.array([complex(*map(self._float, (d.re, d.im))) for d in self._discs], complex)
        if abs(power) > _PLAIN_POWERS and not (self._power or is_borrowed or any(self._spreads())):
            self._power, self._centres = power, self._centres / 10.0**power

    def _float(self, x: Fraction) -> float:
        return float(max(-_MOST, min(_MOST, x / Fraction(10) ** self._power)))

    def _quartiles(self) -> np.ndarray:
        """The least modulus that is not 0, and the lower and upper quartiles of those."""
        return np.quantile(np.abs(self._centres[self._centres != 0]), (0, 0.25, 0.75), method="lower")

    def _spreads(self) -> list[bool]:
        """For each axis, whether it needs a logarithmic scale. A window is always linear."""
        if self._window is not None or not self._centres.any():
            return [False, False]
        _, lower, upper = self._quartiles()
        limit = min(_SPREAD * lower, _OUTLYING * upper if len(self._centres) >= _OUTLYING else np.inf)
        return [np.abs(part).max() > limit for part in (self._centres.real, self._centres.imag)]

    def draw(self, fences: Sequence[HalfPlane], region: Region | None) -> None:
        axes = self._axes
        self._set_scales()
        self._draw_discs()
        if isinstance(region, Circle):
            self._outline(region, color="C1", alpha=0.15, label="the statement's region")
        self._frame(region)
        if region is not None and not isinstance(region, Circle):
            self._shade(region)
        for k, fence in enumerate(fences):
            line = axes.axvline if fence.on_real_part else axes.axhline
            line(
                self._float(fence.at), color="C3", linestyle="--", linewidth=1, label="proved bound" * (not k)
            )
        for line in (axes.axvline, axes.axhline):
            line(0, color="0.3", linewidth=0.7, zorder=1)
        suffix = f" / 1e{self._power}" if self._power else ""
        axes.set(xlabel=f"Re λ{suffix}", ylabel=f"Im λ{suffix}")
        axes.grid(alpha=0.25)
        if axes.get_legend_handles_labels()[0]:
            axes.legend(fontsize="small")

    def _set_scales(self) -> None:
        """Logarithmic, but linear round 0 over a stretch that is as long as its share of the points."""
        for name, part, is_spread in zip(
            "xy", (self._centres.real, self._centres.imag), self._spreads(), strict=True
        ):
            if is_spread:
                least, lower, upper = self._quartiles()
                linear = 10.0 ** np.round(np.log10(upper if upper < _SPREAD * lower else max(_LEAST, least)))
                decades, share = np.log10(np.abs(part).max() / linear), np.mean(np.abs(part) <= linear)
                length = max(1, decades * np.clip(share / max(1 - share, 0.1), 0.2, 2))
                getattr(self._axes, f"set_{name}scale")("symlog", linthresh=linear, linscale=length)
                getattr(self._axes, f"{name}axis").get_major_locator().set_params(numticks=8)

    def _draw_discs(self) -> None:
        labelled = sum(disc.count > 1 for disc in self._discs) <= _MOST_LABELS
        for kind, (marker, colour) in STYLES.items():
            chosen = [
                (disc, z) for disc, z in zip(self._discs, self._centres, strict=True) if disc.kind == kind
            ]
            if chosen:
                points = np.array([z for _, z in chosen])
                area = marker_area(self._discs)
                self._axes.scatter(
                    points.real, points.imag, area, colour, marker=marker, label=kind, zorder=3
                )
            for disc, z in chosen:
                if self._float(disc.radius) > 1e-6 * abs(z):  # A smaller one hides behind its marker.
                    self._outline(disc, color=colour, alpha=0.25)
                if disc.count > 1 and labelled:
                    place = {"xytext": (3, 6), "textcoords": "offset points"}
                    self._axes.annotate(f"×{disc.count}", (z.real, z.imag), color=colour, **place)

    def _outline(self, disc: Disc | Circle, **look: Any) -> None:
        """A polygon, since a logarithmic scale bends a circle."""
        rim = complex(self._float(disc.re), self._float(disc.im)) + self._float(disc.radius) * _RIM
        self._axes.fill(rim.real, rim.imag, **look)

    def _frame(self, region: Region | None) -> None:
        """Fixes the limits, so that the lines and the shading drawn later do not move them."""
        axes = self._axes
        if self._window is not None:
            left, right, bottom, top = map(self._float, self._window)
            axes.set(xlim=(left, right), ylim=(bottom, top))
            return
        if isinstance(region, HalfPlane):
            at = self._float(region.at)
            axes.update_datalim([(at, at)], region.on_real_part, not region.on_real_part)
        axes.autoscale_view()
        (left, right), (bottom, top) = axes.get_xlim(), axes.get_ylim()
        if not any(self._spreads()):  # One scale for both parts, so that discs are round.
            half = max(right - left, top - bottom) / 2
            left, right = (left + right) / 2 + np.array([-half, half])
            bottom, top = (bottom + top) / 2 + np.array([-half, half])
            axes.set_box_aspect(1)
        axes.set(xlim=(left, right), ylim=(bottom, top))

    def _shade(self, region: Any) -> None:
        """A half-plane, or the strip above an interval."""
        on_real_part = not isinstance(region, HalfPlane) or region.on_real_part
        if isinstance(region, HalfPlane):
            ends = (None, region.at) if region.side in ("left", "lower") else (region.at, None)
        else:
            ends = region.low, region.high
        limits = self._axes.get_xlim() if on_real_part else self._axes.get_ylim()
        low, high = (
            limit if end is None else self._float(end) for end, limit in zip(ends, limits, strict=True)
        )
        span = self._axes.axvspan if on_real_part else self._axes.axhspan
        span(low, high, color="C1", alpha=0.15, zorder=0, label="the statement's region")


def _meets(disc: Disc, window: Window) -> bool:
    left, right, bottom, top = window
    return max(left - disc.re, disc.re - right, bottom - disc.im, disc.im - top) <= disc.radius
