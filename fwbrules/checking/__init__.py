"""Judging a table by one rule: a row each, under the rules of the row's own day.

`open_questions` turns a file into questions, and a `Judge` answers them from one book. To compare
two books, open the file for both and put each question to a judge of each.

>>> import fwbrules
>>> book = fwbrules.load("xetra")
>>> path = getfixture("tmp_path") / "classes.csv"
>>> _ = path.write_text("date,liquidity_class,reference_price\\n2021-01-08,2,21.50\\n")
>>> with open_questions(path, [book], "max_spread") as questions:
...     for question in questions:
...         answer = Judge(book, "max_spread").answer(question)
...         print(question.line, answer.text, answer.outcome)
2 3 % answered
"""

from fwbrules.checking.questions import Judge, Question, Questions, open_questions

__all__ = ["Judge", "Question", "Questions", "open_questions"]
