# The trading day that is assumed when no phases are given. Each phase lasts until the next.
# These are the nominal times; a real call ends at a random moment shortly after its own.
"08:50": opening_auction
"09:00": continuous
"13:00": intraday_auction
"13:02": continuous
"17:30": closing_auction
"17:35": closed
