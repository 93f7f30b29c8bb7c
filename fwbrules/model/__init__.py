"""What a rulebook says, as frozen and typed values: inputs, formulas, rules and changes."""
