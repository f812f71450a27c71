"""Classical identities with all their parameters."""


def _three_terms(polynomial, leading, middle, last):
    """leading·P(n+2) = middle·P(n+1) - last·P(n), with the sum written out for each P."""
    first, second, third = (polynomial.replace("N", f"(n+{i})") for i in (2, 1, 0))
    return f"{leading}*{first} = {middle}*{second} - {last}*{third}"


IDENTITIES = {
    "binomial theorem": "sum(C(n,k)*a^(n-k)*b^k, k=0..n) = (a+b)^n",
    "Vandermonde": "sum(C(a,k)*C(b,n-k), k=0..n) = C(a+b,n)",
    "Dixon": "sum((-1)^k*C(n+b,n+k)*C(b+c,b+k)*C(c+n,c+k), k=-n..n) = (n+b+c)!/(n!*b!*c!)",
    "Pfaff–Saalschütz": "hypergeom([a,b,-n],[c,1+a+b-c-n],1)"
    " = Pochhammer(c-a,n)*Pochhammer(c-b,n)/(Pochhammer(c,n)*Pochhammer(c-a-b,n))",
    "Legendre": _three_terms(
        "sum(C(N,k)*C(N+k,k)*((x-1)/2)^k, k=0..N)", "(n+2)", "(2n+3)*x", "(n+1)"
    ),
    "Laguerre": _three_terms(
        "sum((-1)^k*C(N+a,N-k)*x^k/k!, k=0..N)", "(n+2)", "(2n+3+a-x)", "(n+1+a)"
    ),
    "Jacobi": _three_terms(
        "sum(C(N+a,N-k)*C(N+b,k)*((x-1)/2)^k*((x+1)/2)^(N-k), k=0..N)",
        "2*(n+2)*(n+2+a+b)*(2n+2+a+b)",
        "(2n+3+a+b)*((2n+4+a+b)*(2n+2+a+b)*x+a^2-b^2)",
        "2*(n+1+a)*(n+1+b)*(2n+4+a+b)",
    ),
}
