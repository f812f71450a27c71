"""The monomial changes of variables that fix a Laurent polynomial."""

from collections.abc import Iterator, Mapping

from flint import fmpq, fmpq_mat, fmpz_mat

from dfinite.rings.laurent import Exponent, dot

Matrix = tuple[Exponent, ...]


def symmetries(terms: Mapping[Exponent, fmpq], variables: int) -> tuple[Matrix, ...]:
    """Each G ≠ 1 in GL(Z) with c(Gα) = c(α), if the support spans the space; otherwise none.

    G is fixed by the images of a basis within the support. It keeps the form ⟨α,β⟩ = αᵀQ⁻¹β with
    Q = Σ ααᵀ, which prunes the search (Plesken and Souvignier, 1997).
    """
    support = sorted(alpha for alpha in terms if any(alpha))
    basis: list[Exponent] = []
    for alpha in support:
        if fmpz_mat([*map(list, basis), list(alpha)]).rank() > len(basis):
            basis.append(alpha)
    if len(basis) < variables:
        return ()
    rows = fmpq_mat([list(alpha) for alpha in support])
    duals, _ = (rows * (rows.transpose() * rows).inv()).numer_denom()
    dual = {a: tuple(map(int, row)) for a, row in zip(support, duals.tolist(), strict=True)}

    def images(chosen: list[Exponent]) -> Iterator[list[Exponent]]:
        if len(chosen) == variables:
            yield chosen
            return
        alpha = basis[len(chosen)]
        wanted = [dot(dual[alpha], beta) for beta in basis[: len(chosen) + 1]]
        for image in support:
            products = [dot(dual[image], beta) for beta in [*chosen, image]]
            if terms[image] == terms[alpha] and products == wanted:
                yield from images([*chosen, image])

    inverse = fmpq_mat([list(alpha) for alpha in basis]).inv()
    found = []
    for chosen in images([]):
        matrix, denominator = (inverse * fmpq_mat([list(a) for a in chosen])).numer_denom()
        g = tuple(tuple(map(int, row)) for row in matrix.transpose().tolist())
        fixes = (terms.get(tuple(dot(row, a) for row in g)) == terms[a] for a in support)
        if chosen != basis and denominator == 1 and all(fixes):
            found.append(g)
    return tuple(found)
