"""The words around a formula. Each phrase is obeyed, or known to change nothing, or refused.

A phrase is blanked out, so that all else keeps its place, and what it means is put in its stead as
signs and marks such as §gf. A word that no rule knows stays, and is then a stray symbol.
"""

import re
from collections.abc import Callable

from dfinite import budget
from dfinite.printable import GUESSED
from dfinite.syntax.estimate import estimate_signs
from dfinite.syntax.place import Place
from dfinite.syntax.vocabulary import CLASSICAL, NAMED, is_tex

_Match = re.Match[str]

_OUR_OWN = re.compile(
    rf"""
    \A\s* (?:%[FN]\ A[0-9]+\ +)? (?: \w+\ *:= )?                          # Maple's rec := …
  | (?<=\w)_(?=\])                                                        # Mathematica's a[n_]
  | \({re.escape(GUESSED)}\)
  | \n\r?\n (?:Proved\ for\ every|Guessed\ from)\ (?s:.*)                  # our own remarks
  | (?m:^) (?:It\ is\ not\ claimed\ where|In\ the\ limits\ of\ a\ sum,)\ .*   # and provisos
  | A\ line\ that\ ends\ with\ \$\\backslash\$\ breaks\ an\ integer:\ its\ digits\ go\ on
    """,
    re.VERBOSE,
)
_TEX_COMMENT = re.compile(r"(?<!\\)%.*")
_WORDS = re.compile(r"\\(?:text(?:it|rm|bf)?|mbox)\s*\{([^{}]*[\s.:][^{}]*|odd|even|otherwise)\}")

_CLAUSE = r"(?:\A|(?<=[,;.:\n]))\s*+"
_DATE = r"[A-Z][a-z]{2,8}\.? [0-9]{1,2},? [0-9]{4}"
_PERSON = r"(?:_[^_\n]+_|[A-Z][^\s,()=]*(?: [^\s,()=]+){0,4})(?: \([^()]*\))?"
_PEOPLE = rf"{_PERSON}(?:(?:,| and|, and) {_PERSON})*"
_NUMBER = r"A[0-9]{6}"
_GF = (
    r"(?:(?P<kind>[oeld])\.? ?|(?P<adjective>ordinary|exp(?:onential|\.)|logarithmic|Dirichlet) +)?"
    r"(?:g\. ?f\b\.?|gf(?=:)|generating +function)"
)
_NAME = r"(?P<name>[A-Za-z][A-Za-z0-9]*)(?:\((?P<index>[a-z])\)|_(?P<low>[a-z]))?"
_CLASSICAL = "|".join(CLASSICAL)
_LABEL = (
    r"conjectur\w+|recur[rs]\w+|order [0-9]+|[DP]-(?:finite|recursive)|holonomic"
    r"|empirical(?:ly)?|asymptotic(?:s|ally)?|also|alternative(?:ly)?|formulae?|equivalently|hence"
    r"|thus|therefore|apparently|it (?:appears|seems|follows) that|we have|closed[- ]form|notation"
    r"|hypergeometric +function|identity|theorem|corollary|approximation"
)
_FILLER = (
    r"with(?= rec)|of|an|another|the|shorter|simpler|explicit|exact|linear|homogeneous|relation|in"
    r"|Maple|Mathematica|Gauss(?:ian|')?|(?:of )?(?:minimal )?order [0-9]+|\w+-(?:order|term)"
)
# A sentence with one of these words may say where or how a formula holds.
_WEIGHTY = re.compile(
    r"\b(?:offset|except|only|unless|non-?zero|zeros?|ignor|apart|omit|prepend|shift|ind(?:ex|ices)"
    r"|valid|hold|true|false|wrong|incorrect|fail|start|begin|initial|first term|even\b|odd\b"
    r"|absolute|(?:un)?sign(?:ed|s)?\b|aerat|alternat(?:e|ing)|mod\b|divid|multipl|without|leading"
    r"|up to|if\b|when|where|provided|assum|for +[a-z]\b|n\b)|[=<>≤≥]",
    re.IGNORECASE,
)
# A citation has a year or a signature, or else only names, numbers and these words.
_CITATION = re.compile(
    r"\b(?:1[6-9]|20)[0-9]{2}\b|_\w.*_|\A(?:[^\w]|(?:[A-Z0-9]\w*(?<!ed)(?<!ly)|[a-z]|and|by|et|al"
    r"|from|in|of|the|to|see|cf|eqn?|equation|pp|page|link|paper|ref|reference|section|theorem|due"
    r"|article|book|thesis|preprint|chapter|lemma|table"
    r"|formula|proof|(?i:correct|edit|simplifi|prov|add|conjectur)ed|van|von|de|der)\b)*+\Z"
)
# What is known to be a formula and is not read.
_UNREAD = {
    r"continued +fraction|\\cfrac.{0,500}dots"
    r"|\b(?P<f>[A-Z])\(0\)(?! *=).{0,500}\bwhere +(?P=f)\(k\) *=[^=]{0,500}(?P=f)\(k *\+ *1\)"
    r"|/ *(?:\( *[0-9]+ *[-+] *)?(?:\.\.\.|…|\\[cdl]?dots)": "a continued fraction is not read",
    r"\bfor +(?:the +)?non-?zero +terms|\bignoring +(?:the +)?zeros": (
        "a formula for the non-zero terms alone is not read; say at which n it holds"
    ),
    r"\A\s*Given\b|\bhas +(?:the +)?[oe]?\.?g\.f\.": (
        "a generating function is read only after its heading, as in 'G.f.: ...'"
    ),
    r"\bin +powers +of\b": "only an expansion in powers of one letter is read",
    r"\bcongruences?\b|\( *mod\b|\\pmod|≡": "a congruence is not read",
    r"\blim(?: ?sup| ?inf|it)?(?![a-z(])|\\lim(?![a-z])": (
        "a limit is not read; write an estimate with ~"
    ),
    r"\b(?:sum|product)_?\{ *[a-z] *(?:\||divides)": "a sum over divisors is not read",
    r"\b(?:(?:inverse +)?\w+ +transform|(?:first|second) +differences|partial +sums|convolution"
    rf"|bisection|row +sums) +of +{_NUMBER}": (
        "a transform of another sequence is not read in words; write it as a formula"
    ),
    r"\b(?:upper left|top row|M\^n|matrix)\b(?![(\[_])": "a formula with a matrix is not read",
    r"\bElliptic[KE]\(": "systems differ on the argument of this function; write it with hypergeom",
}


class Prose:
    """`visible` is the text without its phrases, and `inserted` is what stands in their places.

    `offset` is the index that the formula gives to the first term, if it says so. `series` says
    that it speaks of a function of x, and `is_equation` that it does so with no heading.
    `letter` is that of "in powers of q". The `remarks` are for the verdict.
    """

    def __init__(self, text: str) -> None:
        self.text = self.visible = text
        self.inserted: dict[int, str] = {}
        self.remarks: list[str] = []
        self.offset: int | None = None
        self.offset_place = Place(text, 0)
        self.letter: str | None = None
        self._hidden: list[tuple[int, int]] = []
        self._blank(_OUR_OWN)
        if is_tex(text):  # Elsewhere, % may be a remainder and && a conjunction.
            self._blank(_TEX_COMMENT)
            self.visible = _WORDS.sub(_unwrapped, self.visible).replace("&&", "  ")
        # Numbers and single letters say nothing, and a long formula is little else.
        if re.search(
            r"(?!for\b|with\b|and\b|where\b)\b[^\W\d_]{2}|[fF]\.|[~∼≈≡…]|\.\.|[0-9]F", self.visible
        ):
            names = _own_names(self.visible)
            self._mask(names, shown=False)
            self._credits()
            self._names()
            self._headings()
            self._conditions()
            self._notation()
            self._left_over()
            self._mask(names, shown=True)
        self.is_equation = any("§series" in words for words in self.inserted.values())
        self.series = any(
            re.search("§(?:.?gf|series|reversion|d/d)|'", x) for x in self.inserted.values()
        )
        self.series |= bool(re.search(r"[\w)] ?['’′″]|\\prime", self.visible))

    def _mask(self, spans: list[tuple[int, int]], *, shown: bool) -> None:
        """Hide names from the rules, or show them again."""
        letters = list(self.visible)
        for i in (i for span in spans for i in range(*span) if letters[i] != " "):
            letters[i] = self.text[i] if shown else "j"
        self.visible = "".join(letters)

    def _blank(self, pattern: re.Pattern[str]) -> None:
        self.visible = pattern.sub(lambda match: " " * len(match[0]), self.visible)

    def _rule(
        self, pattern: str, meaning: str | Callable[[_Match], str | None] = "", flags: int = re.I
    ) -> None:
        """Replace each match by its meaning, unless that is None."""

        def replace(match: _Match) -> str:
            budget.require_time()
            if (
                text := match.expand(meaning) if isinstance(meaning, str) else meaning(match)
            ) is None:
                return match[0]
            if text:
                start = match.start() + len(match[0]) - len(match[0].lstrip())
                self._insert(min(start, match.end() - 1), text)
            return re.sub(r"[^\n]", " ", match[0])

        self.visible = re.sub(pattern, replace, self.visible, flags=flags)
        budget.require_time()
        while self._hidden:
            start, end = self._hidden.pop()
            blank = re.sub(r"[^\n]", " ", self.visible[start:end])
            self.visible = self.visible[:start] + blank + self.visible[end:]

    def _insert(self, place: int, text: str) -> None:
        self.inserted[place] = f"{self.inserted.get(place, '')} {text} "

    def _aside(self, match: _Match) -> str | None:
        return None if _WEIGHTY.search(match[0]) else ""

    def _citation(self, match: _Match) -> str | None:
        return self._aside(match) if _CITATION.search(match[0]) else None

    def _credits(self) -> None:
        """Signatures, citations and cross-references."""
        self._rule(rf"\bFrom {_PEOPLE},? {_DATE}:?", "", 0)
        self._rule(rf"(?:(?<=[\s.])[-–] *|(?<=\. )(?=_)){_PEOPLE},? {_DATE}\.?", "§.", 0)
        self._rule(r"\((?:Start|End|conjectur\w+|empirical|proved)\.?\)\.?")
        self._rule(rf"\b(?:Cf\.?|See(?: also)?) {_NUMBER}(?:(?:,| and|, and) {_NUMBER})*\.?", "§.")
        self._rule(
            r"(?:(?<=\s)[-–] *|(?<=[\s.]))\[[A-Za-z_][A-Za-z](?:[^][()*^/+]|\([0-9.]+\))*\]"
            r"(?=\.?\s*(?:\Z|[-–\[A-Z]))",
            self._citation,
            0,
        )
        self._rule(rf"(?<=\s)\((?:(?:cf\.|see) )?{_NUMBER}\)(?=\.?\s*\Z)", "", 0)
        self._rule(r"(?<=\s)\([A-Z][a-z]{3,}(?:,? [12][0-9]{3})?\)(?=\.?\s*\Z)", self._citation, 0)
        self._rule(r"(?<=\.)\s+[-–] +[A-Z_][^=\n]*\Z", self._citation, 0)
        self._rule(r"\A\s*\([0-9]+[a-z]?(?:\.[0-9a-z]+)?\) +(?=[A-Za-z](?:\.|\(\w\) *=))")
        self._rule(r"(?<=\.)\s+(?:Remark|Proof):(?:(?!offset).)*\Z", self._left_out, re.DOTALL)

    def _left_out(self, match: _Match) -> str:
        words = " ".join(match[0].split())
        self.remarks.append(f'Not checked: "{words if len(words) < 60 else words[:57] + "..."}"')
        return "§."

    def _names(self) -> None:
        """Words that say what a name stands for."""
        verb = r"(?:is|are|denotes?|stands? +for|being|=)"
        self._rule(
            rf"{_NAME} *= *{_GF} *(?:of +)?\(?{_NUMBER}\)?,? +(?:which|that) +(?=satisf)",
            r"\g<name>",
        )
        self._rule(
            rf"\b(?P<lead>where|with|and) +{_NAME} *(?:{verb}|(?=the )) *(?:the +)?"
            rf"(?P<gf>{_GF} *(?:(?:of|for) +)?)?"
            rf"(?:the +)?(?:[a-z]-?th +)?(?:(?P<family>{_CLASSICAL})(?: +(?:numbers?|sequence"
            r"|coefficients?))?"
            rf"(?: +\(?{_NUMBER}\)?)?|\(?(?P<number>{_NUMBER})\)?"
            rf"(?: +\((?P<called>{_CLASSICAL})(?: +numbers)?\))?)(?=\s*(?:[,;.]|and\b|\Z))",
            _definition,
        )
        self._rule(
            rf"\bwhere +{_NAME} +{verb} +the +{_GF}(?: of (?:this|the) sequence)?(?=\s*"
            r"(?:[,;.]|and\b|\Z))",
            lambda match: f"; {self._heading(match)} {match['name']} §satisfies ;",
        )
        self._rule(
            rf"(?<=\s){verb} +the +golden +(?:ratio|mean|section)\b",
            lambda m: (
                None if "=" in self.visible[: m.start()].rsplit("where")[-1] else "= (1+sqrt(5))/2"
            ),
        )
        self._rule(
            rf"\b(?:where|and) +([IJ])(?:_[a-z0-9])?(?:\([a-z]\))? +{verb} +(?:the +|a +)?"
            r"(modified +)?Bessel +functions?(?: of the first kind)?",
            lambda m: "" if m[1] == "JI"[bool(m[2])] else None,
        )
        self._rule(
            rf"\bwhere +W +{verb} +the +Lambert(?:'s)?[ -]W[ -]function",
            "§where W(x) = LambertW(x)",
        )
        self._rule(
            rf"\bwhere +{_NAME} +{verb} +the +[A-Za-z' -]*?(?:function|polynomials?|constant"
            r"|symbol)(?: of the first kind)?",
            lambda match: (
                "" if match["name"] in NAMED or match["name"] in ("Gamma", "Pi", "e") else None
            ),
        )
        self._rule(
            rf"\bwhere +(?P<name>[A-Z])(?:_[a-z])?(?:\([a-z, ]*\))? +{verb} +(?:the +|an? +)?"
            r"(?:[a-z]-?th +)?(?P<family>Legendre|Laguerre) +polynomials?",
            self._polynomials,
        )
        self._rule(r"\([A-Z] *= *(?:the )?(?:modified )?Bessel function[a-z ]*\)", self._bessel)
        self._rule(
            r"(?<=[0-9.…]) +(?:is|are) +(?:the +|a +)?(?:[a-z]+ +){0,3}(?:root|solution)s? +of"
            r" +(?:[a-z]+ +){0,4}(?:equations?|polynomial)\b"
            r"(?:(?!(?:,| and|\.) +\w+ *= *-?[0-9]+\.[0-9]|\.\s|;).)*",
            self._origin,
        )
        described = rf"(?:the|an?) +(?:{_GF})?[^=,;.()]*"
        self._rule(
            rf"\b(?:is|are|being) +{described}(?:\({_NUMBER}\))?(?=[,;.]|\Z)", self._description
        )
        self._rule(rf"(?<=\s)\( *{described}(?:[,;] *{_NUMBER})?\)", self._description)

    def _origin(self, match: _Match) -> str | None:
        """In "where d = 1.839... is the root of …", the decimal is all that an estimate needs."""
        before = self.visible[max(match.start() - 2000, 0) : match.start()]
        if not re.search(r"\.[0-9]+(?:\.\.\.+|…)?\Z", before):
            return None
        self._left_out(match)
        return ""

    def _polynomials(self, match: _Match) -> str:
        """P_n(x) and P(n, x) become legendre(n, x)."""
        uses = rf"\b{match['name']}(?:_(\w+|\{{[^{{}}]*\}}))?\("
        for use in re.finditer(uses, self.visible[: match.start()]):
            degree = f"{use[1].strip('{}')}," if use[1] else ""
            self._insert(use.start(), f"{match['family'].lower()}({degree}")
            self._hidden.append(use.span())
        return ""

    def _bessel(self, match: _Match) -> str | None:
        modified = "modified" in match[0].lower()
        return "" if match[0][1] == "JI"[modified] and "second" not in match[0] else None

    def _description(self, match: _Match) -> str | None:
        """What follows the equation of a name, as in "where c(x) = … is the g.f. of …"."""
        clause = re.split(
            r"\b(?:where|with|and|[Ll]et)\b",
            self.visible[max(match.start() - 2000, 0) : match.start()],
        )
        defined = len(clause) > 1 and "=" in clause[-1]
        return self._aside(match) if defined and "solution" not in match[0] else None

    def _heading(self, match: _Match) -> str:
        kind = (match["kind"] or match["adjective"] or "o")[0].lower()
        if kind == "d":
            raise Place(self.text, match.start()).error("a Dirichlet series is not read")
        return "§gf" if kind == "o" else f"§{kind}gf"

    def _headings(self) -> None:
        self._rule(
            r"\(?\b(?:with|using|for|assuming|if) +(?:an? +|the +)?offset +(?:of +"
            r"|is +)?(-?[0-9]+)\)?[,:]?",
            self._offset,
        )
        self._rule(
            r"\A\s*a\(n\) (?:is|are) ([^=:]*) in (?:Maple|Mathematica) notation:",
            lambda match: None if _WEIGHTY.search(match[1]) else "",
        )
        self._rule(r"\bi\.e\.,?(?: \(in (?:Maple|Mathematica)\w* ?\w*\))?", ";")
        word = rf"(?:{_LABEL}|{_FILLER})\b(?![(\[_])"
        piece = rf"(?:{word}|\((?:{word} *)+\))"
        self._rule(
            rf"(?:{_CLAUSE}|(?<=[fF]\. )){piece}(?:[ ,:]+{piece})*(?! *[=<>])(?: *[:,])?",
            lambda match: "" if re.search(_LABEL, match[0], re.I) else None,
        )
        if other := re.search(
            rf"{_GF} +(?:for|of) +a\((?!n\))[^()]*\) *(?::|is\b)", self.visible, re.I
        ):
            raise Place(self.text, other.start()).error(
                "write this series as Sum_{n>=0} a(n+1)*x^n = ..."
            )
        self._rule(
            rf"{_CLAUSE}(?:the +|expansion +of +(?:the +)?)?{_GF}(?: +(?:for|of) +(?:a\(n\)|"
            r"(?:this|the) sequence))?"
            r" *(?:\((?:conjectured|empirical)\))? *(?:is +given +by|is\b|equals|=)? *:?",
            self._heading,
        )
        self._rule(rf"{_CLAUSE}expansion +of\b:?", "§gf")
        self._rule(r"\bin +powers +of +([a-z])\b(?! *[-+*/^(])", self._powers)
        self._rule(r"\b(?:If|When|With|Where)(?= +\S)", lambda match: match[0].lower(), 0)
        self._rule(r"\A[\s$]*the +power +series\b", "§gf")
        self._rule(r"\bfor +the +power +series\b", "; §series")
        satisfies = (
            r"(?:satisf(?:ies|ying)|is +(?:given|defined) +by|is +the +(?:power +series +)?"
            r"(?:solution|root) +(?:of|to))"
        )
        self._rule(rf"\b([A-Za-z]) *= *([A-Za-z])\(([a-z])\)(?= +{satisfies})", r"\1(\3)", 0)
        kinds = (
            r"(?: +the +(?:(?:functional|algebraic|differential|quadratic|cubic) +)?"
            r"(?:equation|ODE))?"
        )
        self._rule(rf"\b{satisfies}{kinds} *:?", "§satisfies")
        self._rule(rf"{_CLAUSE}(?:let|set|define|here)\b(?= +[A-Za-z])", "§where")
        self._rule(r"\bthen\b(?![(\[_])[,:]?", "§then")

    def _powers(self, match: _Match) -> str:
        self.letter = match[1]
        return ""

    def _offset(self, match: _Match) -> str:
        if self.offset is not None:
            raise Place(self.text, match.start()).error("this is a second offset; give one")
        self.offset, self.offset_place = int(match[1]), Place(self.text, match.start())
        return ";"

    def _conditions(self) -> None:
        self._rule(
            r"\A\s*for +(?:the +)?non-?zero +terms(?=, *([a-z]\([a-z]\)) *~)", r"for \1 != 0"
        )
        self._rule(r"\\begin\{d?cases\}(.{0,20000}?)\\end\{d?cases\}", self._cases, re.DOTALL)
        self._rule(r"\\(?:begin|end)\{d?cases\}")
        self._rule(
            r"\bfor +(?:all +)?([a-z]) +in +Z\b|\bfor +all +integers? +([a-z])\b", self._integers, 0
        )
        self._rule(
            r"(?<![{(\w])([a-z]) *= *(-?[0-9]+) *(?:, *[0-9]+ *)+,? *(?:\.\.\.?|…"
            r"|\\[cl]?dots)(?! *,? *\w)",
            _counting,
        )
        self._rule(
            r"\b(if|for|when|and) +([a-z]) *(?:==?|≡|\\equiv) *(-?[0-9]+) *"
            r"(?:\( *mod +([0-9]+) *\)|mod +([0-9]+)|\\pmod *\{? *([0-9]+) *\}?)",
            lambda m: f"{m[1].lower()} {m[2]} - ({m[3]}) §mod {m[4] or m[5] or m[6]} = 0",
        )
        self._rule(
            r"\b([a-z]) +in +Z(?=\})|\b([a-z]) *\\in *\\mathbb *(?:\{Z\}|Z)(?=\})",
            lambda m: f"{m[1] or m[2]} = -oo..oo",
            0,
        )
        self._rule(r"(?<=\.\.)inf\b|(?<=-)inf(?=\.\.)", "oo")
        self._rule(r",? *\bfor +\|[xztq]\| *<=? *[0-9/]+(?=\s*(?:[,;.]|\Z))")
        parity = {"even": 0, "odd": 1}
        self._rule(
            r"\b([a-z]) *(>=?) *([0-9]+),? +(?:and +)?(odd|even)\b(?! +[a-z]\b)",
            lambda m: f"{m[1]} {m[2]} {m[3]} and {m[1]} §mod 2 = {parity[m[4]]}",
            0,
        )
        self._rule(
            r"\b(odd|even)(?= +\$?([a-z])\b(?![(\[_]))",
            lambda m: f"{m[2]} §mod 2 = {parity[m[1]]} and",
            0,
        )
        self._rule(
            r"(?<=[a-z])[ $]+(?:is +)?(odd|even)\b(?![(\[_])",
            lambda m: f"§mod 2 = {parity[m[1]]}",
            0,
        )
        self._rule(r"(?<=[\w)]) +mod\b(?![(\[_])|\\bmod\b", "§mod", 0)
        self._rule(r"\b(?:otherwise|else)\b(?![(\[_])", "§otherwise")
        self._rule(r"(?<=\s)or(?=\s)", "§or", 0)
        self._rule(r"\b(?:every|any|each|integers?)\b(?= +[a-z] *[>≥])")

    def _cases(self, match: _Match) -> None:
        """Each row is a value and, after an &, its condition."""
        for sign in re.finditer(r"&(?!\s*(?:if|for|when|otherwise|else)\b)|\\\\", match[1]):
            self._insert(match.start(1) + sign.start(), "if" if sign[0] == "&" else ";")

    def _integers(self, match: _Match) -> str:
        self.remarks.append(
            f"It is claimed for all integers {match[1] or match[2]}, and is checked only where "
            "the sequence has its terms."
        )
        return ""

    def _notation(self) -> None:
        self._rule(r"\belliptic_([ke])\b", r"elliptic\1", 0)
        self._rule(r"(?<=\)) +(?:is|equals)(?= +(?:the +)?coefficient +of)", "=")
        self._rule(
            r"\b(?:the +)?coefficient +of +((?:[ *]*[a-z]\^(?:\w|\([^()]*\)))+(?:/n!)?) +in"
            r"(?: +(?:the +)?expansion +of)?\b",
            r"[\1]",
        )
        self._rule(
            r"(\()?\bd\^([2-9])/d([a-z])\^\2(?(1)\))", lambda m: f"§d/d {m[3]} " * int(m[2]), 0
        )
        self._rule(r"\bis +asymptotic(?:ally +equal)? +to\b", "§~")
        for start, end, is_checked in estimate_signs(self.text, self.visible):
            self._hidden.append((start, end))
            if is_checked:
                self._insert(
                    start + len(self.text[start:end]) - len(self.text[start:end].lstrip()), "§~"
                )
            else:
                self.remarks.append("The asymptotic estimate is not checked.")
        self._rule(r"\b(?:as|for|when) +[a-z] *(?:->|→|\\to) *(?:oo|infinity|∞|\\infty)")
        self._rule(
            r"\b(?:the +)?(?:series[ _]?reversion|compositional +inverse|reversion)(?: +of\b)?"
            r"|\b(?:serreverse|InverseSeries|Revert)(?=[(\[])",
            "§reversion",
        )
        self._rule(
            r"(?<![\w.^])(?:(?:\{\})?_\{?)?([0-9])\}?F_?\{?([0-9])\}?(?=\s*(?:\\!)?\s*"
            r"(?:\\left)?[(\[][^=]{0,500}[,;])",
            r"§pFq \1 \2",
            0,
        )
        self._rule(
            r"\(d/d([a-z])\)|\bd/d([a-z])\b|\\frac *\{(?:d|\\mathrm\{d\})\} *\{(?:d"
            r"|\\mathrm\{d\}) *([a-z])\}",
            lambda m: f"§d/d {m[m.lastindex or 0]}",
            0,
        )
        self._rule(
            r"\bd(?:\^([2-9]))? ?([A-Za-z])/d[a-z](?:\^[2-9])?\b",
            lambda m: m[2] + "'" * int(m[1] or 1),
            0,
        )
        self._rule(
            r"\\frac *\{d(?:\^\{?([2-9])\}?)? ?([A-Za-z])\} *\{d[a-z](?:\^\{?[2-9]\}?)?\}",
            lambda m: m[2] + "'" * int(m[1] or 1),
            0,
        )
        if re.search(r"\b[Ii]ntegral\b(?!\()|Integral[_(]|\\int(?![a-z])|∫", self.visible):
            self._rule(r"(?:(?<![A-Za-z\\])d|\\mathrm\{d\} ?)([a-z])\b", r"§d \1", 0)
        self._rule(
            r"(?<=[\w)]) *, *\.\.\.? *, *|(?<=[\w)])\.\.\.(?=[\w(])|(?<=[0-9]) +to +(?=[\w(])",
            "..",
            0,
        )

    def _left_over(self) -> None:
        for pattern, cause in _UNREAD.items():
            if match := re.search(pattern, self.visible, re.IGNORECASE):
                raise Place(self.text, match.start()).error(cause)
        sentence = r"(?<=\.)\s+[A-Z][a-z]+(?:[ ,]+[A-Za-z][\w'-]*){3,}\.?\s*\Z"
        self._rule(sentence, lambda m: None if _WEIGHTY.search(m[0]) else self._left_out(m), 0)


def _own_names(text: str) -> list[tuple[int, int]]:
    """The places of the names in one of our own exports, which may be words such as "odd"."""
    spans = [match.span(1) for match in re.finditer(r"\\mathit\{(\w+)\}", text)]
    if start := re.search(r"\nfor (\w+) >= -?[0-9]+\b", text):
        terms = re.findall(rf"\b(\w+)\({start[1]}(?:\+[0-9]+)?\)", text)
        words = [word for word in {start[1], *terms[:1]} if terms and len(word) > 1]
        spans += [m.span() for word in words for m in re.finditer(rf"\b{word}\b", text)]
    return spans


def _unwrapped(match: _Match) -> str:
    """The words of a \\text, in their places."""
    return " " * (match.start(1) - match.start()) + match[1] + " "


def _definition(match: _Match) -> str:
    """As in "where C(n) is the n-th Catalan number", or "where M(x) is the g.f. of A001006"."""
    family = (name := match["family"] or match["called"]) and next(
        f for words, f in CLASSICAL.items() if re.fullmatch(words, name, re.I)
    )
    term = family or f"{match['number']}(n)"
    if not match["gf"]:
        return f"§where {match['name']}(n) = {term}"
    weight = "/n!" if (match["kind"] or match["adjective"] or "o")[0].lower() == "e" else ""
    head = f"{match['name']}(x)" if match["index"] else match["name"]
    return f"§where {head} = sum(({term})*x^n{weight}, n=0..oo)"


def _counting(match: _Match) -> str | None:
    """n = 0, 1, 2, … is a range, if it counts by ones."""
    numbers = list(map(int, re.findall(r"-?[0-9]+", match[0])))
    steady = numbers == list(range(numbers[0], numbers[0] + len(numbers)))
    return f"{match[1]} >= {match[2]}" if steady else None
