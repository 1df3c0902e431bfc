"""The experiments of the group-sparsity paper, run on a project's own site."""
