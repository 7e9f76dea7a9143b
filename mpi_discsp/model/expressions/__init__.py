"""Integer expressions: their meaning, simplification and wording. Internal."""
