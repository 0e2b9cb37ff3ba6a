"""Makes uses of a macro and runs them: from stated picks, from a sample, or from a pattern.

Lint and the grader are its two clients.
"""
