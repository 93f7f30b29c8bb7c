"""From a book to an answer: the rules in force on a day, their evaluation and its result."""
