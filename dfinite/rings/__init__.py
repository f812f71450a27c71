"""Coefficients: numbers, polynomials, rational functions, Laurent polynomials and number fields."""
