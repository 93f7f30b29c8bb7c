"""The regions of inputs that rules tell apart, and what a rule gives in each.

Each module builds on those before it: `canonical`, `reach`, `scales`, `names`, `space`,
`leaves`, `halts`.
"""
