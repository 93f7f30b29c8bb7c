"""Rules in words, for the terminal, a memo and the site alike.

`sentences` turns formulas into English, with the names that `terms` supplies and in the spelling
of a `voice`. `presentation` has tables and labels, and `document` the blocks of a whole text.
"""
