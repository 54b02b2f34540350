"""One renderer for every figure's CSV, in one style; and circuit diagrams."""
