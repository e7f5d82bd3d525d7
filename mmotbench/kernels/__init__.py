"""Numba kernels: arrays in, arrays out.

The folder is flat, and a helper that is shared imports no other: the disk cache watches a kernel's
own file and the files that it imports directly.

A sparse matrix arrives in compressed rows: the entries of row r are those from `starts[r]` to
`starts[r + 1]`, and `columns` ascend within a row. Loops count in unsigned integers, which spares
each access numba's test for a negative index.
"""
