"""Operators as they are typed or printed. One grammar serves them all, in these steps:

size.py       a quick count, which spares all the rest for a text that is too long
spelling.py   other spellings of signs, numbers and strings, into ours
bullets.py    a list's bullets, told from minus signs
captions.py   the words and marks beside an operator, into names
framing.py    the titles and names around an operator
tokens.py     text into numbers, Pauli factors and punctuation
items.py      tokens into signed numbers, whole Pauli strings and brackets
brackets.py   items parted between one operator and the next
lists.py      items into terms, where each string has its coefficient after it or in a second list
sums.py       items into terms, where each coefficient comes first
"""
