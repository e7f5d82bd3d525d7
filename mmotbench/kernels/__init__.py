"""Numba kernels: arrays in, arrays out.

No kernel calls one in another file, because numba's disk cache would miss a change there.

A sparse matrix arrives in compressed rows: the entries of row r are those from `starts[r]` to
`starts[r + 1]`, and `columns` ascend within a row. Loops count in unsigned integers, which spares
each access numba's test for a negative index.
"""
