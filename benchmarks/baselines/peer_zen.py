"""Designated Sponsor quote check in GoRules zen-engine: decision table + expression.

Prices are floats (EUR); zen turns them into decimals. No input validation.
"""

import zen

FIELDS = ("liquidity_class", "reference_price", "bid", "ask", "bid_size", "ask_size")
INPUTS = ("liquidity_class", "reference_price")
OUTPUTS = ("unit", "limit", "mqv", "cap")
ROWS = [  # the first hit wins
    ("1, 4", ">= 8", "'%'", "2", "10000", "4000"),
    ("2", ">= 8", "'%'", "3", "7500", "3000"),
    ("3", ">= 8", "'%'", "4", "5000", "2000"),
    ("1, 4", ">= 1.60", "'EUR'", "0.16", "10000", "4000"),
    ("2", ">= 2.40", "'EUR'", "0.24", "7500", "3000"),
    ("3", ">= 3.20", "'EUR'", "0.32", "5000", "2000"),
    ("1, 4", ">= 1", "'%'", "10", "10000", "4000"),
    ("2", ">= 1", "'%'", "10", "7500", "3000"),
    ("3", ">= 1", "'%'", "10", "5000", "2000"),
    ("1, 4", "< 1", "'EUR'", "0.10", "10000", "4000"),
    ("2", "< 1", "'EUR'", "0.10", "7500", "3000"),
    ("3", "< 1", "'EUR'", "0.10", "5000", "2000"),
]
VALID = (
    "(unit == '%' ? (ask / bid - 1) * 100 : ask - bid) <= limit"
    " and min([bid_size, ask_size]) >= min([ceil(mqv / reference_price), cap])"
    " and abs(ask_size - bid_size) / max([ask_size, bid_size]) <= 0.5"
)
TABLE = {
    "hitPolicy": "first",
    "passThrough": True,
    "inputs": [{"id": f, "name": f, "field": f} for f in INPUTS],
    "outputs": [{"id": f, "name": f, "field": f} for f in OUTPUTS],
    "rules": [{"_id": str(i), **dict(zip(INPUTS + OUTPUTS, r, strict=False))} for i, r in enumerate(ROWS)],
}
VERDICT = {"expressions": [{"id": "valid", "key": "valid", "value": VALID}]}
GRAPH = {
    "nodes": [
        {"id": "in", "name": "in", "type": "inputNode"},
        {"id": "limits", "name": "limits", "type": "decisionTableNode", "content": TABLE},
        {"id": "verdict", "name": "verdict", "type": "expressionNode", "content": VERDICT},
        {"id": "out", "name": "out", "type": "outputNode"},
    ],
    "edges": [
        {"id": a, "sourceId": a, "targetId": b}
        for a, b in [("in", "limits"), ("limits", "verdict"), ("verdict", "out")]
    ],
}
# A static loader: create_decision(...).evaluate was over ten times slower per call in 2.1.3.
ENGINE = zen.ZenEngine({"loader": {"type": "static", "content": {"quote": GRAPH}}})


def check(liquidity_class, reference_price, bid, ask, bid_size, ask_size):
    """Return True if the quote is valid."""
    row = (liquidity_class, reference_price, bid, ask, bid_size, ask_size)
    return ENGINE.evaluate("quote", dict(zip(FIELDS, row, strict=False)))["result"]["valid"]


def check_batch(rows):
    """Judge a list of argument tuples through zen's batch API."""
    requests = [{"key": "quote", "context": dict(zip(FIELDS, row, strict=False))} for row in rows]
    return [r["data"]["result"]["valid"] for r in ENGINE.evaluate_batch(requests)]
