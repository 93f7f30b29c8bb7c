"""The regions of inputs that a rule tells apart, which diff and lint share."""
