"""Files in; positions, static reports and rejects out.

`sources` finds the files, `read` turns one into Arrow batches, and `load` stores them.
"""
