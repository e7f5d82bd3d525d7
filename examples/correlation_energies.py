"""Correlation energies that interpolate between MP2 and the strong-interaction limit.

It needs PySCF: pip install -e ".[pyscf]". The formulas are those of Seidl, Perdew and Kurth (ISI),
and of Seidl, Perdew and Levy (SPL).
"""

import numpy as np

import mmotbench


def isi(exchange: float, second_order: float, w_infinity: float, w_prime: float) -> float:
    z, x = exchange - w_infinity, -4 * second_order
    big_x, big_y, big_z = (
        x * w_prime**2 / z**2,
        (x * w_prime / z**2) ** 2,
        x * w_prime**2 / z**3 - 1,
    )
    root = np.sqrt(1 + big_y)
    return -z + 2 * big_x / big_y * (root - 1 - big_z * np.log((root + big_z) / (1 + big_z)))


def spl(exchange: float, second_order: float, w_infinity: float) -> float:
    z = exchange - w_infinity
    c = -2 * second_order / z
    return z * (np.sqrt(1 + 2 * c) - 1 - c) / c


if __name__ == "__main__":
    from pyscf import gto

    helium = gto.M(atom="He", basis="aug-cc-pVQZ", verbose=0).RHF().run()
    matrix, mp2 = helium.make_rdm1(), helium.MP2().run().e_corr
    exchange = -np.vdot(matrix, helium.get_k(dm=matrix)) / 4
    found = mmotbench.extrapolate(mmotbench.from_pyscf(helium))
    print(f"W∞ = {found.w_infinity:.4f} and W′∞ = {found.w_prime_infinity:.4f} hartree")
    print(f"MP2 {mp2:.4f}")
    print(f"ISI {isi(exchange, mp2, found.w_infinity, found.w_prime_infinity):.4f}")
    print(f"SPL {spl(exchange, mp2, found.w_infinity):.4f}")
