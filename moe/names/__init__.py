"""The one analysis of names: what a text defines and what each part uses, as the parser saw it."""
