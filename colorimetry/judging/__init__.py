"""Terms, their checks and decision rule, and the verdicts that they give."""
