"""Algorithms 1 to 4 of Hu et al. in plain dense NumPy, with none of the package's code.

Each is a generator of the plans after every iteration. `first_weight` is λ or μ before any dual
exists, and `draw(p_star)` returns the sampled set as a boolean matrix.
"""

import itertools

import numpy as np


def cost_matrix(points):
    distances = np.linalg.norm(points[:, None] - points[None], axis=2)
    return np.divide(1, distances, out=np.zeros_like(distances), where=distances > 0)


def gradient(plans, i, costs, masses, beta=1.0):
    """(3.2) for problem (5.4)."""
    others = sum((plan for j, plan in enumerate(plans) if j != i), np.zeros_like(costs))
    inverse = 1 / masses[:, None]
    return (
        costs + beta * np.diag(1 / masses) + inverse * others @ costs + beta * inverse**2 * others
    )


def weight(dual, first_weight):
    """(5.5)."""
    return first_weight if dual is None else np.ptp(dual) / (20 * np.log(len(dual)))


def sinkhorn(log_kernel, masses, dual, regularization):
    """(3.6) from a warm start. Returns the plan's logarithm and the new dual."""
    warm = np.zeros(len(masses)) if dual is None else dual / regularization
    log_kernel = log_kernel + warm
    log_kernel -= log_kernel.max(axis=1, keepdims=True)
    kernel = np.exp(log_kernel)
    row_sums = kernel.sum(axis=1)
    for _ in range(20):
        u = masses / row_sums
        v = masses / (kernel.T @ u)
        row_sums = kernel @ v
        if np.abs(u * row_sums - masses).max() < 1e-6:
            break
    return log_kernel + np.log(u)[:, None] + np.log(v), regularization * (warm + np.log(v))


def log_sampling_factor(plan, masses, samples, draw, gamma=0.99):
    """The logarithm of what (3.9) multiplies a kernel by, with the probabilities of (3.8)."""
    roots = np.sqrt(np.outer(masses, masses))
    p_star = np.minimum(
        1, samples * (gamma * plan / plan.sum() + (1 - gamma) * roots / roots.sum())
    )
    return np.where(draw(p_star), -np.log(p_star), -np.inf)


def eralm(points, masses, start, first_weight, samples=None, draw=None):
    """Algorithm 1, or with `draw` Algorithm 2."""
    costs, plans, duals = cost_matrix(points), list(start), [None] * len(start)
    for t in itertools.count():
        for i in range(len(plans)):
            lam, alpha = weight(duals[i], first_weight), 1 / (t + 1) ** 0.75
            log_kernel = -gradient(plans, i, costs, masses) / lam
            if draw:
                log_kernel += log_sampling_factor(plans[i], masses, samples, draw)
            log_target, duals[i] = sinkhorn(log_kernel, masses, duals[i], lam)
            plans[i] = (1 - alpha) * plans[i] + alpha * np.exp(log_target)
        yield np.array(plans)


def klalm(
    points, masses, start, first_weight, samples=None, draw=None, t_hat=0, once=False, duals=None
):
    """Algorithm 3, or with `draw` Algorithm 4."""
    costs, plans, duals = cost_matrix(points), list(start), list(duals or [None] * len(start))
    with np.errstate(divide="ignore"):
        logs = [np.log(plan) for plan in plans]
    factors = [None] * len(plans)
    for t in itertools.count():
        for i in range(len(plans)):
            mu = weight(duals[i], first_weight)
            log_kernel = logs[i] - gradient(plans, i, costs, masses) / mu
            if draw and t == t_hat:
                factors[i] = log_sampling_factor(plans[i], masses, samples, draw)
            if draw and (t == t_hat if once else t >= t_hat):
                log_kernel += factors[i]
            logs[i], duals[i] = sinkhorn(log_kernel, masses, duals[i], mu)
            plans[i] = np.exp(logs[i])
        yield np.array(plans)
