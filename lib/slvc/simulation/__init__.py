"""Simulators: exact runs of both models, and paths of their large-population limits."""

from slvc.simulation.ensemble import simulate
from slvc.simulation.limits import deterministic_path
from slvc.simulation.paths import Trajectory, sample_paths, trajectory
from slvc.simulation.runs import Estimate, Runs
from slvc.simulation.sde import sample_sde

__all__ = [
    "Estimate",
    "Runs",
    "Trajectory",
    "deterministic_path",
    "sample_paths",
    "sample_sde",
    "simulate",
    "trajectory",
]
