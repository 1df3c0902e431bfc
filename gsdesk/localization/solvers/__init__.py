"""Compiled solvers of the convex problems, and their readable twins in cvxpy."""
