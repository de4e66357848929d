"""The order of a build's steps: from stored positions to audited, published tracks."""
