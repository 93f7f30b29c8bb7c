"""The regions of inputs that rules tell apart, and what a rule gives in each.

This is what lets the diff and lint speak of all inputs at once, without trying any. Each module
builds on those before it:

- `canonical` gives one spelling to values and formulas that mean the same;
- `scales` finds what each name can be, and cuts that into pieces at the thresholds;
- `names` gathers this for all the names that two texts read;
- `space` combines the scales into regions, and cuts a region by a condition or a table's keys;
- `leaves` walks a text through the space, and says what it gives in each region.
"""
