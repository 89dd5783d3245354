"""What results say. A finding is a frozen value with its numbers as fields and its wording beside them.

`report.py` lists the findings of a study, and `blocks.py` has the headings, tables and sentences in which they are
laid out for a terminal or a page.
"""
