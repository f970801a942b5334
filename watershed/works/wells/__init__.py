"""A pumping test and a field of wells, each as a whole. The formulas are in subsurface/."""
