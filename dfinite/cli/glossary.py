"""What a FORMULA and a MODEL are, for the help of each command that takes one."""

FORMULA = """\
A FORMULA defines a sequence, or says something about one. Write it in quotes as
you would in a paper or in the OEIS, in plain text or LaTeX; or give @FILE to
read it from a file. Any further letter in it is a parameter.

\b
  a closed form          "a(n) = binomial(2n,n)/(n+1)"
  a sum                  "a(n) = sum(C(n,k)^3, k=0..n)"
  a recurrence           "a(n) = n*a(n-1) + (-1)^n, a(0) = 1"
  a generating function  "G.f.: (1-sqrt(1-4x))/(2x)"
"""

MODEL = """\
A MODEL is a counting problem, whose counts are the sequence. It is given by
options, in one of three ways.

\b
  --faces 3,4
      Plane bipolar orientations whose inner faces have these degrees, by
      their edges. They are counted as walks in the quadrant, with one step
      fewer than there are edges. Lengths that no walk can have are skipped.
  --constant-term "x + 1/x + y + 1/y"
      The constant term of the n-th power of this expression.
  --diagonal "1/(1-x-y)"
      The coefficient of x^n*y^n in this rational function.
"""

BOTH = f"{FORMULA}\n{MODEL}"
